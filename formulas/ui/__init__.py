"""The explorer, and the servers that show it and the lessons."""
