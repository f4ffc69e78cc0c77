"""Runs readers in child processes, under caps on time and memory, and keeps the children for the next file."""

import contextlib
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from apps.extraction.limits import MEGABYTE, Limits
from apps.extraction.results import Extraction, Reason, Suggestion, UnreadableError
from apps.extraction.sandbox import messages

COMMAND = (sys.executable, "-P", "-m", "apps.extraction.sandbox.child")
POLL_SECONDS = 0.1
BLOATED = 200 * MEGABYTE  # a child that a large file left this big is not kept
# A parser has no use for the site's secrets, so only what Python and Tesseract need is passed on.
_INHERITED = ("PATH", "PYTHON", "LANG", "LC_", "LD_", "DYLD_", "TESSDATA", "SYSTEMROOT", "WINDIR", "TEMP", "TMP")


class Child:
    """One extraction process. A thread moves its answers to a queue, since Windows cannot wait on a pipe."""

    def __init__(self, command: Sequence[str]) -> None:
        environment = {name: value for name, value in os.environ.items() if name.upper().startswith(_INHERITED)}
        roots = [str(Path(__file__).parents[3]), environment.get("PYTHONPATH", "")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, roots))
        # In a session of its own, the child gets no Ctrl-C from the terminal, which would look like a crash.
        self.process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,
        )
        self.answers: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.idle_since = 0.0
        self.memory = 0
        threading.Thread(target=self._pump, name="reader-answers", daemon=True).start()

    def _pump(self) -> None:
        with contextlib.suppress(OSError), self.process as process:
            for answer in process.stdout or ():
                if answer.endswith(b"\n"):
                    self.answers.put(answer)
        self.answers.put(b"")

    def send(self, request: bytes) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError):  # a dead child shows in `receive`
            self.process.stdin.write(request)
            self.process.stdin.flush()

    def receive(self, limits: Limits) -> bytes:
        """The next answer. Time is counted in polls, so that a machine's sleep is not held against the file."""
        on_page = on_file = 0.0
        while True:
            started = time.monotonic()
            try:
                answer = self.answers.get(timeout=POLL_SECONDS)
            except queue.Empty:
                answer = None
            if answer == b"":
                raise UnreadableError(Reason.CRASHED)
            if answer and answer != messages.PROGRESS:
                return answer
            waited = min(time.monotonic() - started, 1)
            on_page = 0 if answer else on_page + waited
            on_file += waited
            if on_page > limits.page_seconds or on_file > limits.file_seconds:
                raise UnreadableError(Reason.TIME)
            if answer is None and self.measure() > limits.memory:
                raise UnreadableError(Reason.MEMORY)

    def measure(self) -> int:
        import psutil

        with contextlib.suppress(psutil.Error):
            process = psutil.Process(self.process.pid)
            # On Windows, a virtual environment's python.exe only launches the real one.
            family = [process, *process.children()] if sys.platform == "win32" else [process]
            self.memory = sum(member.memory_info().rss for member in family)
        return self.memory

    def stop(self) -> None:
        import psutil

        if self.process.poll() is None:
            with contextlib.suppress(psutil.Error):
                for helper in psutil.Process(self.process.pid).children(recursive=True):
                    helper.kill()
            self.process.kill()


class Sandbox:
    """Lends each caller a child of its own, so that no caller waits for another's file."""

    def __init__(
        self, limits: Limits, command: Sequence[str] = COMMAND, idle_seconds: float = messages.IDLE_SECONDS
    ) -> None:
        """`idle_seconds` is how long the process that `command` starts waits for another request."""
        self.limits = limits
        self.command = command
        self.idle_seconds = idle_seconds
        self._idle: queue.LifoQueue[Child] = queue.LifoQueue()

    def run(
        self, task: str, files: Sequence[tuple[Path, str]], language: str = ""
    ) -> Iterator[Extraction | Suggestion]:
        """One result per file, in order. A file that ends its child fails alone, and the rest go to a new one."""
        done = 0
        while done < len(files):
            child = self._borrow()
            used = bool(child.idle_since)
            waiting = [(str(path.absolute()), name) for path, name in files[done:]]
            child.send(messages.line({"task": task, "files": waiting, "language": language, **vars(self.limits)}))
            try:
                for _ in waiting:
                    result = messages.unpack(child.receive(self.limits))
                    done, used = done + 1, True
                    yield result
            except UnreadableError as error:
                child.stop()
                # An earlier file may have caused the crash, so this file is blamed only if the child was new.
                if not used or error.extraction.reason == Reason.TIME:
                    done += 1
                    yield error.extraction
            except BaseException:
                child.stop()
                raise
            else:
                self._give_back(child)

    def ask(self, request: Mapping[str, object]) -> bytes:
        """Return a child's one answer to a request. Raises UnreadableError if it crashes or passes a cap."""
        while True:
            child = self._borrow()
            child.send(messages.line({**request, **vars(self.limits)}))
            try:
                answer = child.receive(self.limits)
            except UnreadableError as error:
                child.stop()
                # As in `run`, only the crash of a new child is blamed on this request.
                if not child.idle_since or error.extraction.reason == Reason.TIME:
                    raise
            except BaseException:
                child.stop()
                raise
            else:
                self._give_back(child)
                return answer

    def stop_idle(self, keep: int) -> None:
        """End the children that have no file to read, except the `keep` that take the least memory."""
        idle = []
        with contextlib.suppress(queue.Empty):
            while True:
                idle.append(self._idle.get_nowait())
        living = [child for child in idle if child.process.poll() is None]
        if len(living) > keep:
            living.sort(key=Child.measure)
        for child in living[keep:]:
            child.stop()
        for child in living[:keep]:
            self._idle.put(child)

    def _borrow(self) -> Child:
        with contextlib.suppress(queue.Empty):
            while True:
                child = self._idle.get_nowait()
                if time.monotonic() - child.idle_since < self.idle_seconds - 1:
                    return child
        return Child(self.command)

    def _give_back(self, child: Child) -> None:
        if child.memory > BLOATED:
            child.stop()
        else:
            child.idle_since = time.monotonic()
            self._idle.put(child)
