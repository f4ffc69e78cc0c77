"""Knows whether this site spans several data folders, and lets one machine at a time change what they share."""

import os
import socket
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import psutil
from django.conf import settings
from django.db import connection
from django.db.models.functions import Now
from filelock import FileLock

from apps.common.models import Machine

SILENCE = timedelta(seconds=30)
"""A machine not heard from for this long has stopped."""

_LOCKS = {
    "postgresql": (
        "SELECT pg_advisory_lock(hashtext('pressmark'))",
        "SELECT pg_advisory_unlock(hashtext('pressmark'))",
    ),
    "mysql": ("SELECT GET_LOCK(DATABASE(), 86400)", "SELECT RELEASE_LOCK(DATABASE())"),
}


def host() -> str:
    """Names the space in which this process's id means something. Containers can share a host name, but not this."""
    namespace = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()} {namespace.readlink() if namespace.exists() else ''}"[:255]


def folder_id() -> str:
    """The same for every process that shares the data folder, wherever it is mounted."""
    path = settings.DATA_DIR / "folder.id"
    with FileLock(settings.DATA_DIR / "tmp" / "folder.lock"):
        if not path.exists() or not path.read_text():
            path.write_text(uuid.uuid4().hex)
        return path.read_text()


def others() -> list[Machine]:
    """The other servers and workers that are running. A SQLite database is never shared between data folders."""
    if connection.vendor == "sqlite":
        return []
    here = host()
    return [
        machine
        for machine in Machine.objects.filter(seen__gte=Now() - SILENCE)
        if machine.host != here or (machine.pid != os.getpid() and running(machine.pid))
    ]


def bucket() -> str:
    """Where in S3 this machine keeps files. Empty if they are in its data folder."""
    options = settings.STORAGES["default"].get("OPTIONS", {})
    return f"{options['bucket_name']}/{options['location']}" if "bucket_name" in options else ""


def storage_fault(others: list[Machine]) -> str:
    """The repair, if a file stored by this process would be lost to the others."""
    if all(machine.bucket == bucket() and (bucket() or machine.folder == folder_id()) for machine in others):
        return ""
    return (
        "It does not keep files where this one does: set PRESSMARK_DATA to its data folder, "
        "or PRESSMARK_STORAGE_URL to the same s3:// URL everywhere."
    )


def refusal(others: list[Machine], faults: list[str]) -> str:
    """What to say of the ways in which this process differs from the others."""
    hosts = ", ".join(sorted({machine.host.split()[0] for machine in others})[:5])
    waiting = f"If it has stopped, wait {SILENCE.seconds} seconds."
    return " ".join([f"Pressmark is running on {hosts} with this database.", *faults, waiting])


def usable_engines() -> list[str]:
    """The engines that a repository may take up. The embedded one keeps its indexes in a single data folder."""
    spread = any(machine.folder != folder_id() for machine in others())
    return [name for name in settings.ENGINES if not (spread and name == "embedded")]


@contextmanager
def alone() -> Iterator[None]:
    """Holds a lock of the database server's own, which needs no table and so can guard a migration."""
    if connection.vendor not in _LOCKS:
        yield
        return
    take, release = _LOCKS[connection.vendor]
    with connection.cursor() as cursor:
        cursor.execute(take)
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute(release)


def running(pid: int) -> bool:
    """Whether a process of this machine is alive."""
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.AccessDenied)
