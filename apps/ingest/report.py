"""What an import did, or would do."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

from django.utils.translation import gettext_lazy as _


class Verb(StrEnum):
    ADDED = "added"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    REMOVED = "removed"
    REFUSED = "refused"
    WAITING = "waiting"
    NOTED = "noted"


LABELS = {
    Verb.ADDED: _("New"),
    Verb.UPDATED: _("Changed"),
    Verb.UNCHANGED: _("Unchanged"),
    Verb.REMOVED: _("Removed"),
    Verb.REFUSED: _("Refused"),
}


@dataclass(frozen=True)
class Event:
    verb: Verb
    where: str
    text: str = ""
    """The title, or the cause."""
    public: bool = False


@dataclass
class Report:
    listener: Callable[[Event], object] = bool
    counts: Counter[Verb] = field(default_factory=Counter)
    columns: dict[str, str] = field(default_factory=dict)
    lacks_files: bool = False

    def tell(self, verb: Verb, where: str, text: str = "", *, public: bool = False) -> None:
        self.counts[verb] += 1
        if verb != Verb.UNCHANGED:
            # A name on a disk need not be Unicode.
            self.listener(Event(verb, where.encode(errors="backslashreplace").decode(), text, public))

    @property
    def handled(self) -> int:
        return self.counts.total() - self.counts[Verb.NOTED]
