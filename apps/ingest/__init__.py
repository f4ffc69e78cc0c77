"""Bringing documents in from folders, spreadsheets and other systems."""
