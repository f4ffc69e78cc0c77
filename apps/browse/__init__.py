"""Ordered lists of documents and values, and the pages of collections."""
