"""Inserts the large batches of an import faster than the ORM can. `python -m benchmarks.inserting` compares the two."""

import json
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

BULK_ROWS = 100
"""Fewer rows than this, as a deposit or an edit writes, go through the ORM."""

_AS_THEY_ARE = (models.CharField, models.TextField, models.IntegerField, models.BooleanField, models.ForeignKey)


def insert(rows: Sequence[models.Model]) -> None:
    """As `bulk_create`, except that the caller cannot count on generated keys being fetched."""
    if len(rows) >= BULK_ROWS:
        _insert_with_sql(rows)
    elif rows:
        type(rows[0])._default_manager.bulk_create(rows)


def _insert_with_sql(rows: Sequence[models.Model]) -> None:
    connection, meta = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    columns = [[vars(row)[field.attname] for row in rows] for field in fields]
    for at, field in enumerate(fields):
        if not isinstance(field, _AS_THEY_ARE):
            columns[at] = list(map(_preparer(field, connection), columns[at]))
    names = ", ".join(connection.ops.quote_name(field.column or "") for field in fields)
    statement = f"INSERT INTO {meta.db_table} ({names}) VALUES ({', '.join(['%s'] * len(fields))})"
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*columns, strict=True)))
    for row in rows:
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def _preparer(field: "models.Field[Any, Any]", connection: Any) -> Callable[[Any], Any]:
    prepare = partial(field.get_db_prep_save, connection=connection)
    if isinstance(field, models.JSONField):
        return prepare if connection.vendor == "postgresql" else _as_json
    return lru_cache(prepare)  # The rows of a batch share their times.


def _as_json(value: Any) -> str | None:
    """None is SQL's NULL, as it is for the ORM. Most of a document's lists are empty."""
    if value is None:
        return None
    return "[]" if value == [] else json.dumps(value)
