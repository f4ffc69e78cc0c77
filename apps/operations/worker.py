"""The background worker: a thread for each duty, woken by its timer or by a change in the database."""

import logging
import signal
import threading
import time

from django.db import DatabaseError, InterfaceError, connection

from apps.common.errors import explained
from apps.documents.models import Log
from apps.jobs import leases, registry
from apps.jobs.models import Job
from apps.jobs.registry import Duty

logger = logging.getLogger(__name__)

PULSE_SECONDS, IDLE_PULSE_SECONDS = 0.1, 0.3
_LIVELY_SECONDS = 5
RETRY_SECONDS = 3
GRACE_SECONDS = 5
"""How long a duty may go on after a request to stop. Cutting it short loses nothing, as its work is in the database."""

# Plain SQL, because building it ten times a second would be most of an idle site's work.
_PULSE = f"SELECT (SELECT SUM(head) FROM {Log._meta.db_table}), (SELECT MAX(id) FROM {Job._meta.db_table})"


class Runner(threading.Thread):
    def __init__(self, duty: Duty, stopping: threading.Event) -> None:
        super().__init__(name=duty.name, daemon=True)
        self.duty, self.stopping = duty, stopping
        self.woken = threading.Event()
        self.last_failure = ""

    def run(self) -> None:
        while not self.stopping.is_set():
            self.woken.clear()
            try:
                busy = self.duty.run()
            except Exception as error:
                self._report(error)
                connection.close()
                self.stopping.wait(RETRY_SECONDS)
                continue
            self.last_failure = ""
            if not busy:
                if self.duty.every >= 10 and not self.duty.on_change:
                    connection.close()  # A database server has few connections to spare.
                self.woken.wait(self.duty.every)
        connection.close()

    def _report(self, error: Exception) -> None:
        """A failure that repeats is logged once."""
        if repr(error) != self.last_failure:
            self.last_failure = repr(error)
            logger.error(
                "The duty “%s” failed, and will be tried again: %s", self.name, error, exc_info=not explained(error)
            )


def work() -> None:
    """Run every duty until SIGTERM or SIGINT."""
    stopping = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopping.set())
    with leases.lease(is_worker=True):
        runners = [Runner(duty, stopping) for duty in registry.duties()]
        for runner in runners:
            runner.start()
        seen, since = None, 0.0
        while not stopping.is_set():
            time.sleep(PULSE_SECONDS if time.monotonic() - since < _LIVELY_SECONDS else IDLE_PULSE_SECONDS)
            if (pulse := _pulse()) != seen:
                seen, since = pulse, time.monotonic()
                _wake([runner for runner in runners if runner.duty.on_change])
        _wake(runners)
        deadline = time.monotonic() + GRACE_SECONDS
        for runner in runners:
            runner.join(max(0, deadline - time.monotonic()))


def _wake(runners: list[Runner]) -> None:
    for runner in runners:
        runner.woken.set()


def _pulse() -> tuple[int, int] | None:
    """Changes whenever a log grows or a job is queued."""
    try:
        with connection.cursor() as cursor:
            cursor.execute(_PULSE)
            return cursor.fetchone()
    except (DatabaseError, InterfaceError):
        connection.close()
        time.sleep(1)
        return None
