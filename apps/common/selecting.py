"""Fetches rows with SQL that is written out, where the ORM would cost several times what the database does."""

from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState

M = TypeVar("M", bound=models.Model)


def select(model: type[M], sql: str, parameters: Sequence[object]) -> list[M]:
    """As `Manager.raw`. The statement gives each of the model's columns, and any other becomes an attribute."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)  # type: ignore[arg-type]
        names, rows = [column[0] for column in cursor.description], cursor.fetchall()
    converters, found = _converters(model), []
    for row in rows:
        values = dict(zip(names, row, strict=True))
        for name, convert, column in converters:
            values[name] = convert(values[name], column, connection)
        # As an instance is unpickled. No model here has an `__init__` or a signal of its own.
        instance, state = model.__new__(model), ModelState()
        state.adding, state.db = False, DEFAULT_DB_ALIAS
        vars(instance).update(values, _state=state)
        found.append(instance)
    return found


def among(model: type[M], keys: Collection[object], sql: str) -> list[M]:
    """For a statement that ends in IN."""
    return select(model, f"{sql} ({', '.join(['%s'] * len(keys))})", list(keys)) if keys else []


def having(model: type[M], column: str, keys: Collection[object]) -> list[M]:
    """The rows whose column has one of these values, in no order."""
    return among(model, keys, f"SELECT * FROM {model._meta.db_table} WHERE {column} IN")


@cache
def _converters(model: type[models.Model]) -> list[tuple[str, Callable[..., Any], Any]]:
    connection, meta = connections[DEFAULT_DB_ALIAS], model._meta
    columns = {field.attname: field.get_col(meta.db_table) for field in meta.concrete_fields}
    return [
        (name, convert, column)
        for name, column in columns.items()
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection)
    ]
