"""Keeps only the titles and authors that are worth suggesting."""
