"""Has a crowd's requests answered a few at a time, in the order in which they came.

Python runs one thread at a time, so running them all together would finish none sooner. It would only leave a signed-in
person's request, or a refusal, a fortieth of the process.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

AT_ONCE = 3
TURN_SECONDS = 1.0
"""A request that takes longer goes on, but holds up no other. It may be waiting for an engine or a renderer."""


class Turns:
    def __init__(self) -> None:
        self._mutex = threading.Lock()
        self._waiting: deque[threading.Event] = deque()
        self._began: dict[threading.Event, float] = {}

    @contextmanager
    def take(self) -> Iterator[None]:
        turn = threading.Event()
        with self._mutex:
            self._waiting.append(turn)
            self._call_next()
        while not turn.wait(TURN_SECONDS):
            with self._mutex:
                self._call_next()
        try:
            yield
        finally:
            with self._mutex:
                self._began.pop(turn, None)
                self._call_next()

    def _call_next(self) -> None:
        now = time.monotonic()
        self._began = {turn: began for turn, began in self._began.items() if now - began < TURN_SECONDS}
        while self._waiting and len(self._began) < AT_ONCE:
            turn = self._waiting.popleft()
            self._began[turn] = now
            turn.set()
