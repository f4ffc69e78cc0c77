"""Django's MySQL backend on PyMySQL, comparing text exactly as SQLite and PostgreSQL do.

MariaDB's usual collations hold "Rene", "rené" and "rene " to be one value, and likewise は and ば.
"""

import pymysql

pymysql.install_as_MySQLdb()

from django.db.backends.mysql import base, operations, schema  # noqa: E402 - imports MySQLdb

CASELESS = ("iexact", "icontains", "istartswith", "iendswith")


class DatabaseSchemaEditor(schema.DatabaseSchemaEditor):
    sql_create_table = (
        "CREATE TABLE %(table)s (%(definition)s) ENGINE=InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_nopad_bin"
    )


class DatabaseOperations(operations.DatabaseOperations):
    def lookup_cast(self, lookup_type: str, internal_type: str | None = None) -> str:
        # Django leaves these lookups to the collation, and a binary one heeds case.
        column = super().lookup_cast(lookup_type, internal_type)
        return f"UPPER({column})" if lookup_type in CASELESS else column


class DatabaseWrapper(base.DatabaseWrapper):
    SchemaEditorClass = DatabaseSchemaEditor
    ops_class = DatabaseOperations
    operators = base.DatabaseWrapper.operators | dict.fromkeys(CASELESS, "LIKE UPPER(%s)")
    pattern_ops = base.DatabaseWrapper.pattern_ops | {
        "icontains": "LIKE CONCAT('%%', UPPER({}), '%%')",
        "istartswith": "LIKE CONCAT(UPPER({}), '%%')",
        "iendswith": "LIKE CONCAT('%%', UPPER({}))",
    }
