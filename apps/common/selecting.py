"""Runs a SELECT that is written out, for the few that come with every request."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState

M = TypeVar("M", bound=models.Model)


def select(model: type[M], sql: str, parameters: Sequence[object]) -> list[M]:
    """As `Manager.raw`, which spends longer preparing than the database does answering.

    The statement gives each of the model's columns. Any other becomes an attribute.
    """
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


@cache
def _converters(model: type[models.Model]) -> list[tuple[str, Callable[..., Any], Any]]:
    connection, meta = connections[DEFAULT_DB_ALIAS], model._meta
    columns = {field.attname: field.get_col(meta.db_table) for field in meta.concrete_fields}
    return [
        (name, convert, column)
        for name, column in columns.items()
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection)
    ]
