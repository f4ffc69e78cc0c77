"""Puts a second core to work during an import from the command line."""

import gc
import logging
import multiprocessing
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection

from django.db import connection, connections

from apps.documents import extraction_queue, log
from apps.jobs import leases
from apps.repositories.models import Repository
from apps.search.index import updates as index_updates
from apps.search.site import lifecycle as site_index

logger = logging.getLogger(__name__)


@contextmanager
def second_core(repository: Repository) -> Iterator[None]:
    """Where no worker runs, a child reads and indexes meanwhile. `catch_up` does whatever it leaves."""
    with _rarer_collections(), _child_following(repository):
        yield


@contextmanager
def _rarer_collections() -> Iterator[None]:
    """A batch is many objects in no cycles, which the garbage collector would go over several times."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def _child_following(repository: Repository) -> Iterator[None]:
    site_index.plan()  # Started now, it shares the records that are made for the repository's own index.
    may_fork = sys.platform == "linux" and threading.active_count() == 1 and not connection.in_atomic_block
    if not may_fork or extraction_queue.CORES == 1 or leases.worker_running():
        yield
        return
    connections.close_all()
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=_follow, args=(repository, ours, theirs))
    child.start()
    _make_room()
    try:
        yield
    finally:
        ours.close()
        child.join(2)
        child.kill()


def _make_room() -> None:
    """A batch touches pages all over SQLite's indexes. With room for them, each is written once and not twice."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA cache_size=-32000")
            cursor.execute("PRAGMA wal_autocheckpoint=16000")


def _follow(repository: Repository, parents_end: Connection, closed: Connection) -> None:
    """The pipe closes when the parent is done, or is killed."""
    parents_end.close()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _make_room()
    reached = log.head(repository)
    try:
        while not closed.poll(0.05):
            if (head := log.head(repository)) != reached:
                reached = head
                extraction_queue.read_pending(repository)
                index_updates.catch_up(repository)
    except Exception as error:
        logger.debug("Left to the importer, which will meet the same fault and report it: %s", error)
