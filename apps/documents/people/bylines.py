"""Gives each name on a document with the person whom it points at."""

from collections.abc import Collection, Iterable
from typing import Any

from apps.documents.models import Document
from apps.documents.models.people import credits_of
from apps.documents.people.identities import AUTHOR, SUPERVISOR, Credited, first_identity

ROLES = (AUTHOR, SUPERVISOR)


def printed_names(document: Any, role: str) -> list[str]:
    """`document` is a Document, or a row with its `authors` and `extra`."""
    return document.authors if role == AUTHOR else document.extra.get(SUPERVISOR, [])


def of(document: Document, role: str = AUTHOR) -> list[Credited]:
    """One for each name, in order. The caller checks that the field of supervisors is not private."""
    return matched(document, role, document.stored_credits) if printed_names(document, role) else []


def matched(document: Any, role: str, stored: Iterable[Credited]) -> list[Credited]:
    """A name that was edited between the two queries stands for itself."""
    linked = {(each.position, each.printed): each for each in stored if each.role == role}
    return [
        linked.get((position, name)) or Credited(role, position, name, "", None, first_identity(name))
        for position, name in enumerate(printed_names(document, role))
    ]


def attach(documents: Collection[Document]) -> None:
    """Fetch the credits of many documents in one query."""
    naming = [document.pk for document in documents if document.authors or SUPERVISOR in document.extra]
    stored = credits_of(naming)
    for document in documents:
        document.stored_credits = stored.get(document.pk, [])
