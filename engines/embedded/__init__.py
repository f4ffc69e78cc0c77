"""The embedded engine: tantivy, in this process, on a folder."""

from engines.embedded.engine import EmbeddedEngine

__all__ = ["EmbeddedEngine"]
