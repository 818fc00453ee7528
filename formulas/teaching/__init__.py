"""Exercises, and the forms in which a teacher hands out work."""
