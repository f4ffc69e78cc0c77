"""Brings the database up to this version of Pressmark."""

import sqlite3
from contextlib import closing, nullcontext
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from filelock import FileLock

from apps.common import machines
from apps.common.errors import Invalid
from apps.common.page_cache import roomy_cache


def ensure_current() -> None:
    """Migrate if need be, after copying a SQLite database. Refuse one that a newer version has migrated."""
    if not _state()[1]:
        return
    with FileLock(settings.DATA_DIR / "tmp" / "migrate.lock"), machines.alone():
        has_data, behind = _state()
        if behind:
            if has_data and connection.vendor == "sqlite":
                _copy_sqlite()
            _migrate()


def exists() -> bool:
    """Whether Pressmark has ever been set up in this database."""
    return _state()[0]


def _migrate() -> None:
    # On SQLite, an upgrade that is cut short leaves the database as the earlier version had it.
    with roomy_cache(), getattr(connection, "migrating_as_one", nullcontext)():
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _state() -> tuple[bool, bool]:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    replaced = {key for migration in loader.replacements.values() for key in migration.replaces}
    # django-allauth's tables stay behind when a site stops using its sign-on file.
    applied = {key for key in loader.applied_migrations if key[0] not in ("account", "socialaccount")}
    if unknown := sorted(applied - set(loader.disk_migrations) - replaced):
        raise Invalid(
            f"This site's data is from a newer version of Pressmark (it has the migration {'.'.join(unknown[0])}). "
            "Upgrade Pressmark, or restore a backup made by this version."
        )
    return bool(loader.applied_migrations), bool(executor.migration_plan(loader.graph.leaf_nodes()))


def _copy_sqlite() -> None:
    folder: Path = settings.DATA_DIR / "before-upgrade"
    folder.mkdir(exist_ok=True)
    draft = folder / "incomplete"
    draft.unlink(missing_ok=True)
    with closing(sqlite3.connect(draft)) as copy:
        connection.connection.backup(copy)
    draft.replace(folder / f"{timezone.now():%Y%m%d-%H%M%S}.sqlite3")
