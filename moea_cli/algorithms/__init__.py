"""Published algorithms, one per file."""
