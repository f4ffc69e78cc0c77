"""One reader for each kind of source. Each yields the entries of `apps.ingest.items`."""
