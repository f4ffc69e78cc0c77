"""The background worker: a thread for each duty, woken by its timer or by a change in the database."""

import logging
import signal
import threading
import time

from django.db import DatabaseError, InterfaceError, connection

from apps.common.errors import explained
from apps.jobs import leases, registry
from apps.jobs.registry import Duty
from apps.operations import pulse

logger = logging.getLogger(__name__)

PULSE_SECONDS, IDLE_PULSE_SECONDS = 0.1, 0.3
_LIVELY_SECONDS = 5
"""The site is quiet once its pulse has not changed for this long."""
REST_SECONDS = 300
"""A resting duty still looks this often, for what the pulse cannot show, such as a row that was edited by hand."""
RETRY_SECONDS = 3
GRACE_SECONDS = 5
"""How long a duty may go on after a request to stop. Cutting it short loses nothing, as its work is in the database."""


class Runner(threading.Thread):
    def __init__(self, duty: Duty, stopping: threading.Event, quiet: threading.Event | None = None) -> None:
        super().__init__(name=duty.name, daemon=True)
        self.duty, self.stopping, self.quiet = duty, stopping, quiet
        self.woken = threading.Event()
        self.last_failure = ""

    def run(self) -> None:
        while not self.stopping.is_set():
            self.woken.clear()
            try:
                busy = self.duty.run()
                pause = 0 if busy else self._pause()
            except Exception as error:
                self._report(error)
                connection.close()
                self.stopping.wait(RETRY_SECONDS)
                continue
            self.last_failure = ""
            if not busy:
                if self.duty.every >= 10 and not self.duty.on_change:
                    connection.close()  # A database server has few connections to spare.
                self.woken.wait(pause)
        connection.close()

    def _pause(self) -> float:
        """On a quiet site, a duty that has nothing waiting rests until the pulse changes."""
        may_rest = self.quiet and self.quiet.is_set() and self.duty.is_settled and self.duty.is_settled()
        return max(self.duty.every, REST_SECONDS) if may_rest else self.duty.every

    def _report(self, error: Exception) -> None:
        """A failure that repeats is logged once."""
        if repr(error) != self.last_failure:
            self.last_failure = repr(error)
            logger.error(
                "The duty “%s” failed, and will be tried again: %s", self.name, error, exc_info=not explained(error)
            )


def work() -> None:
    """Run every duty until SIGTERM or SIGINT."""
    stopping, quiet = threading.Event(), threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopping.set())
    with leases.lease(is_worker=True):
        runners = [Runner(duty, stopping, quiet) for duty in registry.duties()]
        for runner in runners:
            runner.start()
        watch(runners, stopping, quiet)
        _wake(runners)
        deadline = time.monotonic() + GRACE_SECONDS
        for runner in runners:
            runner.join(max(0, deadline - time.monotonic()))


def watch(runners: list[Runner], stopping: threading.Event, quiet: threading.Event) -> None:
    """Take the pulse until `stopping` is set, and wake the duties that a change concerns."""
    seen, since = None, time.monotonic()
    while not stopping.is_set():
        time.sleep(IDLE_PULSE_SECONDS if quiet.is_set() else PULSE_SECONDS)
        if (taken := _pulse()) is None or taken != seen:
            if quiet.is_set():
                quiet.clear()
                _wake([runner for runner in runners if runner.duty.is_settled])
            if taken and (seen is None or taken.writes != seen.writes):
                _wake([runner for runner in runners if runner.duty.on_change])
            seen, since = taken, time.monotonic()
        elif time.monotonic() - since >= _LIVELY_SECONDS:
            quiet.set()


def _wake(runners: list[Runner]) -> None:
    for runner in runners:
        runner.woken.set()


def _pulse() -> pulse.Pulse | None:
    """None while the database is away."""
    try:
        return pulse.take()
    except (DatabaseError, InterfaceError):
        connection.close()
        time.sleep(1)
        return None
