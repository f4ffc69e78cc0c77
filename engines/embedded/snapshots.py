"""Keeps indexes open between searches, and closes the small ones that nobody is using.

tantivy runs a thread for each open index, which reads its list of segments twice a second whatever the reader's policy.
With hundreds of repositories, those threads would be most of an idle site's work.
"""

import threading
import time
from dataclasses import dataclass, field

from tantivy import Searcher

from engines.contract import Answer, Request
from engines.embedded import segments

ALWAYS_OPEN = 4
"""So many of the small indexes stay open: those that were used last."""
UNUSED_SECONDS = 3
LARGE = 10_000
"""An index of this many records stays open. A smaller one opens again in about a millisecond."""


@dataclass(frozen=True, slots=True)
class Snapshot:
    meta: bytes
    stamps: segments.Stamps
    searcher: Searcher
    answers: dict[Request, Answer] = field(default_factory=dict)
    """A cache of the answers with many matches, such as a front page's. Each commit starts a new snapshot."""


class OpenIndexes:
    """Each index's latest snapshot, by name. A search that is under way keeps its own, even after it is closed."""

    def __init__(self) -> None:
        self._snapshots: dict[str, Snapshot] = {}
        self._used: dict[str, float] = {}
        self._closer = threading.Thread()

    def names(self) -> list[str]:
        return list(self._snapshots)

    def get(self, index: str) -> Snapshot | None:
        self._used[index] = time.monotonic()
        return self._snapshots.get(index)

    def put(self, index: str, snapshot: Snapshot) -> None:
        """One thread at a time may call this."""
        self._snapshots[index] = snapshot
        if len(self._snapshots) > ALWAYS_OPEN and not self._closer.is_alive():
            self._closer = threading.Thread(target=self._close_unused, name="unused indexes", daemon=True)
            self._closer.start()

    def close(self, index: str) -> None:
        self._snapshots.pop(index, None)
        self._used.pop(index, None)

    def _close_unused(self) -> None:
        while spare := self._spare():
            time.sleep(UNUSED_SECONDS)
            for index in spare:
                if time.monotonic() - self._used.get(index, 0) >= UNUSED_SECONDS:
                    self.close(index)

    def _spare(self) -> list[str]:
        small = [index for index, each in self._snapshots.copy().items() if each.searcher.num_docs < LARGE]
        return sorted(small, key=lambda index: self._used.get(index, 0), reverse=True)[ALWAYS_OPEN:]
