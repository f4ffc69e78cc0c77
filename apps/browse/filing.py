"""Works out the lines that a document needs, and how they differ from those that it has."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from apps.browse import fields, keys, tallies
from apps.browse.models import Card
from apps.browse.tallies import Tally
from apps.documents.actions.collections import lineage
from apps.documents.models import Document

CARD_COLUMNS = ("audience", "title", "terms", "spelling", "collection", "position")


@dataclass(frozen=True, slots=True)
class Filing:
    """The columns of a card. It keeps keys, and not what they were made from, so it outlives a change of rules."""

    audience: int
    title: str
    terms: str
    """The places of its values, one a line."""
    spelling: int
    """A checksum of the labels, which tells when only a letter's case was corrected."""
    collection: str
    position: int | None
    labels: tuple[str, ...] = field(default=(), compare=False)
    """Of the terms. A card does not keep them."""

    @property
    def in_collection(self) -> str:
        return keys.documents_of(keys.collection(self.collection)) + keys.position(self.position) + self.title

    def own_places(self) -> Iterator[str]:
        yield keys.TITLES + self.title
        for term in self.terms.splitlines():
            yield keys.documents_of(term) + self.title
        if self.collection:
            yield self.in_collection

    def shared_places(self) -> list[str]:
        return self.terms.splitlines() + [keys.collection(path) for path in lineage(self.collection)]


def wanted(document: Document, names: Iterable[str], collection: str) -> Filing | None:
    if document.state != Document.State.LIVE:
        return None
    terms = {
        keys.value(name, label): label
        for name in names
        for label in (each[: keys.LONGEST_VALUE] for each in fields.values_of(document, name))
    }
    audience = tallies.PUBLIC if document.public else document.registerer_id
    labels = tuple(terms.values())
    spelling = zlib.crc32("\n".join(labels).encode())
    return Filing(audience, keys.title(document), "\n".join(terms), spelling, collection, document.position, labels)


def filed(document_ids: Iterable[str]) -> dict[str, Filing]:
    cards = Card.objects.filter(pk__in=document_ids).values_list("pk", *CARD_COLUMNS)
    return {card[0]: Filing(*card[1:]) for card in cards}


@dataclass(slots=True)
class SharedChange:
    """To the line of a value or collection."""

    gone: Tally = field(default_factory=dict)
    come: Tally = field(default_factory=dict)
    label: str = ""


class Changes:
    """To the lines and cards of a batch of documents."""

    def __init__(self) -> None:
        self.cards: dict[str, tuple[Filing | None, Filing | None]] = {}
        self.own: dict[str, tuple[int | None, int | None]] = {}
        """The audience of a document's line before and after; None where there is no line."""
        self.shared: dict[str, SharedChange] = {}

    def refile(self, document_id: str, before: Filing | None, after: Filing | None) -> None:
        if before == after:
            return
        self.cards[document_id] = before, after
        if before:
            counted = tallies.of_document(before.audience)
            self.own.update(dict.fromkeys(before.own_places(), (before.audience, None)))
            for place in before.shared_places():
                tallies.add(self._shared(place).gone, counted)
        if after:
            counted = tallies.of_document(after.audience)
            for place in after.own_places():
                self.own[place] = (before.audience if before and place in self.own else None), after.audience
            for place, label in zip(after.shared_places(), [*after.labels, *lineage(after.collection)], strict=True):
                change = self._shared(place)
                if (tallies.PUBLIC not in change.come and after.audience == tallies.PUBLIC) or not change.label:
                    change.label = label
                tallies.add(change.come, counted)

    def _shared(self, place: str) -> SharedChange:
        return self.shared.get(place) or self.shared.setdefault(place, SharedChange())
