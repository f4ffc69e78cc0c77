"""Works out the lines that a document needs, and how they differ from those that it has."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from apps.browse.index import keys, tallies
from apps.browse.models import Card
from apps.documents.actions.collections import lineage
from apps.documents.models import Document
from apps.documents.people.identities import Credited

CARD_COLUMNS = ("audience", "title", "terms", "spelling", "collection", "position")
_lineage = lru_cache(maxsize=2_000)(lineage)


@dataclass(frozen=True, slots=True)
class Filing:
    """Where one document is listed: the columns of its card.

    It keeps the keys and not the fields that they came from, so old lines can be found after the rules change.
    """

    audience: int
    title: str
    terms: str
    """The places of its values, one a line."""
    spelling: int
    """A checksum of the labels, which tells when only a letter's case was corrected."""
    collection: str
    position: int | None
    labels: tuple[str, ...] = field(default=(), compare=False)
    """The label of each term. A card does not store them."""

    @property
    def in_collection(self) -> str:
        return keys.documents_of(keys.collection(self.collection)) + keys.position(self.position) + self.title

    def own_places(self) -> list[str]:
        under_values = [keys.documents_of(term) + self.title for term in self.terms.splitlines()]
        return [keys.TITLES + self.title, *under_values, *([self.in_collection] if self.collection else [])]

    def shared_places(self) -> list[str]:
        return self.terms.splitlines() + [keys.collection(path) for path in _lineage(self.collection)]


def wanted(document: Document, names: Iterable[str], collection: str, stored: Sequence[Credited] = ()) -> Filing | None:
    if document.state != Document.State.LIVE:
        return None
    terms = {place: label for name in names for place, label in keys.terms(document, name, stored).items()}
    audience = tallies.PUBLIC if document.public else document.registerer_id
    labels = tuple(terms.values())
    spelling = zlib.crc32("\n".join(labels).encode())
    return Filing(audience, keys.title(document), "\n".join(terms), spelling, collection, document.position, labels)


def filed(document_ids: Iterable[str]) -> dict[str, Filing]:
    cards = Card.objects.filter(pk__in=document_ids).values_list("pk", *CARD_COLUMNS)
    return {card[0]: Filing(*card[1:]) for card in cards}


class Changes:
    """Collects the changes to the lines and cards of a batch of documents. Places are grouped by audience for speed."""

    def __init__(self) -> None:
        self.cards: dict[str, tuple[Filing | None, Filing | None]] = {}
        self.own: dict[tuple[int | None, int | None], list[str]] = defaultdict(list)
        """Documents' own lines, by their audience before and after; None where there is no line."""
        self.gone: dict[int, Counter[str]] = defaultdict(Counter)
        """How many documents leave the line of each value or collection."""
        self.come: dict[int, Counter[str]] = defaultdict(Counter)
        self.labels: dict[str, str] = {}
        self.public_labels: dict[str, str] = {}

    def refile(self, document_id: str, before: Filing | None, after: Filing | None) -> None:
        if before == after:
            return
        self.cards[document_id] = before, after
        kept = set(before.own_places()).intersection(after.own_places()) if before and after else set()
        if before:
            self.own[before.audience, None] += [place for place in before.own_places() if place not in kept]
            self.gone[before.audience].update(before.shared_places())
        if after:
            self.own[None, after.audience] += [place for place in after.own_places() if place not in kept]
            places = after.shared_places()
            self.come[after.audience].update(places)
            labels = self.public_labels if after.audience == tallies.PUBLIC else self.labels
            labels.update(zip(places, [*after.labels, *_lineage(after.collection)], strict=True))
        if before and after and before.audience != after.audience:
            self.own[before.audience, after.audience] += kept
