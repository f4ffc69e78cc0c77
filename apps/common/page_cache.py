"""Gives SQLite more memory for a while."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection


@contextmanager
def roomy_cache() -> Iterator[None]:
    """Lets SQLite keep a batch's pages in memory. In its usual 2 MB it would write many of them several times."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        usual = cursor.execute("PRAGMA cache_size").fetchone()[0]
        cursor.execute("PRAGMA cache_size = -32000")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA cache_size = {usual}")
