"""Readers and writers of users' files, on one shared text decoder."""
