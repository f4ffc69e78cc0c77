"""Documents, their files and collections, the change log and every write action."""
