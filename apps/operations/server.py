"""Runs the web server and the background worker as one family of processes."""

import errno
import gc
import logging
import multiprocessing
import socket
import sys
import threading
import time
from contextlib import nullcontext

from django.db import connections
from django.urls import get_resolver
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from apps.common.errors import Invalid
from apps.operations import children, worker
from apps.web import load_shedding

logger = logging.getLogger(__name__)

RESTART_SECONDS = 2
STOP_SECONDS = 10


def free_address(host: str, port: int) -> str:
    """The IP address to listen on. Granian would share a busy port with another Granian, and say nothing."""
    try:
        choices = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, _kind, _protocol, _name, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
        socket.create_server(address[:2], family=family).close()
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            raise Invalid(f"Port {port} is in use. Stop what is using it, or add --port {port % 65535 + 1}.") from None
        if number == errno.EACCES:
            raise Invalid(f"This account may not use port {port}. Choose another, such as --port 8000.") from None
        raise Invalid(f"“{host}” is not an address of this machine. Use --host 127.0.0.1 or --host 0.0.0.0.") from None
    return str(address[0])


def serve(address: str, port: int, processes: int, *, with_worker: bool) -> None:
    """Return after SIGTERM or SIGINT."""
    server = Granian(
        "pressmark",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        websockets=False,
        workers=processes,
        blocking_threads=load_shedding.THREADS,
        backpressure=1024,
        respawn_failed_workers=True,
        workers_kill_timeout=STOP_SECONDS,
        log_level=LogLevels.error,
        log_dictconfig={"loggers": {"_granian": {"handlers": [], "propagate": True}}},
    )
    # Load the views before forking, so that the children share that memory. `gc.freeze` keeps it shared.
    get_resolver().url_patterns  # noqa: B018
    connections.close_all()
    gc.freeze()
    with _Supervisor() if with_worker else nullcontext():
        server.serve(target_loader=children.web if with_worker else children.web_without_worker, wrap_loader=False)


class _Supervisor:
    """Keeps one worker process running."""

    def __enter__(self) -> None:
        self.mutex, self.stopping = threading.Lock(), False
        self._start()
        threading.Thread(target=self._watch, daemon=True).start()

    def __exit__(self, *error: object) -> None:
        with self.mutex:
            self.stopping = True
        self.process.terminate()
        self.process.join(worker.GRACE_SECONDS + 2)
        self.process.kill()

    def _start(self) -> None:
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.process = context.Process(target=children.worker, name="worker")  # type: ignore[attr-defined]
        self.process.start()

    def _watch(self) -> None:
        while not self.stopping:
            time.sleep(RESTART_SECONDS)
            with self.mutex:
                if not self.stopping and not self.process.is_alive():
                    logger.error("The worker ended with status %s, and is started again.", self.process.exitcode)
                    self._start()
