"""The copy that runs from a USB stick, and the feed that keeps it current. See docs/details/offline.md."""
