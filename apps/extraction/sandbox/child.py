"""An extraction process: answers requests on standard input until it is idle or its parent is gone."""

import contextlib
import ctypes
import faulthandler
import json
import os
import queue
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

from apps.extraction import pipeline
from apps.extraction.readers import Source
from apps.extraction.sandbox import messages


def main() -> None:
    answer_requests(_serve, messages.IDLE_SECONDS)


def answer_requests(serve: Callable[[dict[str, Any], BinaryIO], None], idle_seconds: float) -> None:
    """The life of any sandboxed process. `serve` takes one request, and writes its answers."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that a library's stray print cannot corrupt an answer
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    with contextlib.suppress(queue.Empty, OSError):
        while True:
            request = json.loads(requests.get(timeout=idle_seconds))
            _cap_memory(request["memory"])
            serve(request, answers)
            _return_freed_memory()
    os._exit(0)


def _listen(requests: queue.SimpleQueue[bytes]) -> None:
    for request in sys.stdin.buffer:
        requests.put(request)
    os._exit(0)  # the pipe closes however the parent ends, even in the middle of a file


def _serve(request: dict[str, Any], answers: BinaryIO) -> None:
    task = pipeline.TASKS[request["task"]]
    if request["task"] == "recognise":
        _lower_priority()
    last_sent = 0.0

    def send(message: bytes) -> None:
        nonlocal last_sent
        answers.write(message)
        answers.flush()
        last_sent = time.monotonic()

    def arm() -> None:
        # The parent enforces the caps. This timer needs no interpreter lock, so it also ends a stuck orphan.
        faulthandler.dump_traceback_later(request["page_seconds"] + 10, exit=True)

    def progress() -> None:
        if time.monotonic() - last_sent > 0.25:
            send(messages.PROGRESS)
            arm()

    arm()
    for path, name in request["files"]:
        progress()
        send(messages.pack(task(Source(Path(path), name, progress, request["language"]))))
    faulthandler.cancel_dump_traceback_later()


def _cap_memory(cap: int) -> None:
    """Where the system can, refuse an allocation too sudden for the parent's polling to catch."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (2 * cap, resource.getrlimit(resource.RLIMIT_DATA)[1]))


def _return_freed_memory() -> None:
    """The GNU C library would keep what a large file took, which can be half of this process, while it waits."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _lower_priority() -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))


if __name__ == "__main__":
    main()
