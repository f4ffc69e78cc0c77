"""Querysets that the ORM compiles once, for the few queries that nearly every page makes.

Building and compiling a queryset takes several times as long as the database needs to fetch a few rows by key. That
was a third of a visitor's page. Everywhere else, use the ORM as usual.

    @prepared.objects
    def files_of(document_ids: Placeholder) -> QuerySet[File]:
        return File.objects.filter(document__in=document_ids)

    files_of(["a", "b"])  # A list of File

A positional argument is a string or a number, or a list of them for `__in`. The function is given a placeholder for it.
A keyword argument reaches the function as it is, and the queryset is compiled once for each of its values.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Model, QuerySet
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=Model)
Placeholder = Any
"""An expression, which may stand wherever a filter takes a value."""

_MARK = re.compile("%[s%]")


def objects(build: Callable[..., QuerySet[M]]) -> Callable[..., list[M]]:
    """Fetch model instances, through `Manager.raw`. `only` and `annotate` work, but `select_related` does not."""

    @wraps(build)
    def fetch(*values: Any, **fixed: Any) -> list[M]:
        query = _compile(build, len(values), **fixed)
        if query is None or [] in values:
            return []
        return list(query.model._default_manager.raw(*query.bind(values)))

    return fetch


def rows(build: Callable[..., QuerySet[Any, Any]]) -> Callable[..., Sequence[tuple[Any, ...]]]:
    """Fetch the tuples of a `values_list`, as the database gives them: take only text and integers.

    A slice cannot be a placeholder, so the caller passes it as `window`.
    """

    @wraps(build)
    def fetch(*values: Any, window: slice | None = None, **fixed: Any) -> Sequence[tuple[Any, ...]]:
        query = _compile(build, len(values), **fixed)
        if query is None or [] in values:
            return []
        sql, parameters = query.bind(values)
        if window:
            sql, parameters = f"{sql} LIMIT %s OFFSET %s", [*parameters, window.stop - window.start, window.start]
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            return cursor.fetchall()

    return fetch


@dataclass(frozen=True)
class _Argument:
    """Stands among a query's parameters for the caller's argument at this position."""

    position: int


@dataclass(frozen=True)
class _Query:
    model: Any
    sql: str
    parameters: Sequence[Any]

    def bind(self, values: Sequence[Any]) -> tuple[str, list[Any]]:
        """Return the SQL and its parameters. A list gets one `%s` for each of its items."""
        given = (values[each.position] if isinstance(each, _Argument) else each for each in self.parameters)
        lists = [each if isinstance(each, list) else [each] for each in given]
        marks = (", ".join(["%s"] * len(items)) for items in lists)
        sql = _MARK.sub(lambda found: next(marks) if found[0] == "%s" else found[0], self.sql)
        return sql, [item for items in lists for item in items]


@lru_cache(maxsize=1_000)
def _compile(build: Callable[..., QuerySet[Any, Any]], arguments: int, **fixed: Any) -> _Query | None:
    """None if the queryset can match nothing."""
    queryset = build(*(RawSQL("%s", [_Argument(position)]) for position in range(arguments)), **fixed)
    try:
        return _Query(queryset.model, *queryset.query.sql_with_params())
    except EmptyResultSet:
        return None
