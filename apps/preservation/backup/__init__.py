"""Backs up the whole site to one file, and restores it into any kind of database and storage."""
