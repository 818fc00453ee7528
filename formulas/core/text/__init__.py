"""Numbers as words, and a small document model with its renderers."""
