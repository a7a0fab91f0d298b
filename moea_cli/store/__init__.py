"""An experiment's folder on disk."""
