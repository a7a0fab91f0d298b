"""Local search on tours and release plans, around one large archive."""
