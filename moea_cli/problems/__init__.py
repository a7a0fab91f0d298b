"""Problem families, one per file."""
