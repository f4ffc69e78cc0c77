"""Keeping files readable without Pressmark: sidecars, verify, export, backup and restore."""
