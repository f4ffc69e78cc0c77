"""Turns a file into pages of text. Only `reasons` imports Django, so that reading processes start quickly."""
