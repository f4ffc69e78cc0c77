"""Claims that end by themselves when the process that made them dies."""

import logging
import os
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.db import DatabaseError, IntegrityError, InterfaceError, connection, transaction
from django.db.models.functions import Now

from apps.common import machines
from apps.jobs.models import Lease, Lock

logger = logging.getLogger(__name__)

RENEW_SECONDS = 5
LIFE = timedelta(seconds=30)


class _ProcessLease:
    """The one lease of this process, kept while any of its threads needs it."""

    def __init__(self) -> None:
        self.mutex = threading.Lock()
        self.users = 0
        self.lease = Lease()
        self.released = threading.Event()
        self.abandoned: set[str] = set()

    def acquire(self, is_worker: bool) -> Lease:
        with self.mutex:
            if self.users == 0:
                reap()
                # The database's clock is the only one that all machines share.
                self.lease = Lease.objects.create(
                    id=uuid.uuid4().hex,
                    machine=machines.host(),
                    pid=os.getpid(),
                    is_worker=is_worker,
                    expires=Now() + LIFE,
                )
                self.released = threading.Event()
                # Inside a transaction nobody else can see the lease, so it cannot lapse.
                if not connection.in_atomic_block:
                    threading.Thread(target=self._renew, args=(self.lease, self.released), daemon=True).start()
            self.users += 1
            return self.lease

    def release(self) -> None:
        with self.mutex:
            self.users -= 1
            if self.users == 0:
                self.released.set()
                with suppress(DatabaseError, InterfaceError):  # It lapses anyway.
                    Lease.objects.filter(pk=self.lease.pk).delete()

    def _renew(self, lease: Lease, released: threading.Event) -> None:
        while not released.wait(RENEW_SECONDS):
            try:
                with self.mutex:
                    if not released.is_set():
                        lease.save()  # Inserts it again if it lapsed while the database was away.
                for name in list(self.abandoned):
                    Lock.objects.filter(name=name, lease=lease).delete()
                    self.abandoned.discard(name)
            except (DatabaseError, InterfaceError) as error:
                logger.warning("Could not renew this process's lease: %s", error)
                connection.close()
        connection.close()


_process = _ProcessLease()


@contextmanager
def lease(*, is_worker: bool = False) -> Iterator[Lease]:
    """This process's lease. Claim a row by pointing a `SET_NULL` foreign key at it."""
    held = _process.acquire(is_worker)
    try:
        yield held
    finally:
        _process.release()


def reap() -> bool:
    """Free what dead processes held: at once on this machine, and when their leases lapse on others."""
    dead = list(Lease.objects.filter(expires__lt=Now()).values_list("pk", flat=True))
    dead += [
        pk
        for pk, pid in Lease.objects.filter(machine=machines.host()).values_list("pk", "pid")
        if not machines.running(pid)
    ]
    return bool(dead) and bool(Lease.objects.filter(pk__in=dead).delete()[0])


def worker_running() -> bool:
    return Lease.objects.filter(is_worker=True, expires__gte=Now()).exists()


@contextmanager
def lock(name: str, *, wait: bool = False) -> Iterator[bool]:
    """Hold a name against every other thread, process and machine. Yields False if it is taken, unless `wait`."""
    with lease() as held:
        while not (taken := _take(name, held)) and wait:
            time.sleep(0.05)
            reap()
        try:
            yield taken
        finally:
            if taken:
                try:
                    Lock.objects.filter(name=name, lease=held).delete()
                except (DatabaseError, InterfaceError):
                    _process.abandoned.add(name)


def _take(name: str, held: Lease) -> bool:
    if Lock.objects.filter(name=name).exists():
        return False
    try:
        with transaction.atomic():
            Lock.objects.create(name=name, lease=held)
    except IntegrityError:
        return False
    return True
