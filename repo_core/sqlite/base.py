"""Django's SQLite backend, with quicker migrations. A site cannot serve while they run."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.backends.sqlite3 import base, schema


class DatabaseSchemaEditor(schema.DatabaseSchemaEditor):
    def add_field(self, model: Any, field: Any) -> None:
        """Django copies the whole table for a column with a default, because SQLite cannot drop the default afterwards.

        A constant `db_default` is meant to stay, so such a column can be added in place.
        """
        if isinstance(field.db_default, str | int) and not (field.unique or field.is_relation):
            BaseDatabaseSchemaEditor.add_field(self, model, field)
        else:
            super().add_field(model, field)


class DatabaseWrapper(base.DatabaseWrapper):
    SchemaEditorClass = DatabaseSchemaEditor
    _checks_later = False

    @contextmanager
    def migrating_as_one(self) -> Iterator[None]:
        """Commit all the migrations that run inside, or none.

        Foreign keys are checked once, at the end. Django would read the whole database after each migration.
        """
        with self.constraint_checks_disabled(), transaction.atomic(self.alias):
            self._checks_later = True
            try:
                yield
            finally:
                self._checks_later = False
            self.check_constraints()

    def check_constraints(self, table_names: Iterable[str] | None = None) -> None:
        if not self._checks_later:
            super().check_constraints(table_names)
