"""The copy that runs from a USB stick, and the feed that keeps it current. docs/offline.md has the formats."""
