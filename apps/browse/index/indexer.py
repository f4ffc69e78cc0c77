"""Keeps the browse index in step with the change log.

Filing a document compares what it needs with its card, so it can be repeated or done out of turn. That one step
serves for new changes, for a loss of access that cannot wait, and for old documents after a change of rules.
"""

import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

from django.db import OperationalError, connection, transaction
from django.db.models import Exists, F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy

from apps.browse import fields
from apps.browse.index import blocks, entries, keys
from apps.browse.models import Block, Bookmark, Card, Line
from apps.common import prepared
from apps.common.prepared import Placeholder
from apps.documents.models import Document, Log
from apps.documents.models.people import credits_of
from apps.jobs import failures, followers, leases
from apps.repositories.models import Repository

BATCH = 4_000
SMALL_BACKLOG = 200
"""A page files this many changes itself, even beside a worker."""
PATIENCE_SECONDS = 2.0
"""How long a page goes on filing where no worker runs."""
_SHARE_AT_ONCE = 16
"""A command files a sixteenth of the repository in one transaction."""
_MOST_BATCHES_AT_ONCE = 15

_FILED_FIELDS = (
    *("state", "public", "registerer_id", "sequence", "narrowed", "position", "language"),
    *("title", "other_titles", "authors", "year", "category", "keywords", "extra"),
)


class BrowseFollower(followers.Follower):
    name = "browse"
    label = gettext_lazy("Updating the browse lists")
    order = 20

    def behind(self) -> Iterator[int]:
        started = Bookmark.objects.filter(repository=OuterRef("pk"), followed__gt=0)
        rows = Repository.objects.filter(log__head__gt=0).values_list(
            "pk",
            "fields",
            Subquery(started.values("rules")),
            Exists(started.filter(followed__gte=OuterRef("log__head"), refiled=None)),
        )
        for pk, extra_fields, rules, is_level in rows:
            if not is_level or rules != _rules_for(extra_fields):
                yield pk

    def advance(self, repository: Repository) -> bool:
        mark, head = _status(repository)
        if is_behind := _owes(repository, mark, head):
            _step(repository, mark, head)
        return is_behind

    def retry(self, repository: Repository, items: Collection[str]) -> None:
        mark, _head = _status(repository)
        _file(repository, mark, _rows(repository.documents.filter(pk__in=items)))

    def catch_up(self, repository: Repository, stage: followers.Stage) -> None:
        catch_up(repository)


def catch_up(repository: Repository) -> None:
    """Return once every change so far can be browsed."""
    goal = _status(repository)[1]
    while True:
        mark, head = _status(repository)
        if not _owes(repository, mark, goal):
            return
        _step(repository, mark, head, _batches_at_once(head))


def follow_all() -> bool:
    """One batch for each repository that needs it."""
    return followers.run_once(BrowseFollower())


def freshen(repository: Repository) -> bool:
    """Get ready to show a page: file what is quickly filed, and every loss of access. False if more remains."""
    mark, head = _status(repository)
    if not _owes(repository, mark, head):
        return True
    goal, deadline = head, time.monotonic() + PATIENCE_SECONDS
    with suppress(OperationalError):  # With a full disk, a list that lacks the newest is better than none.
        while _owes(repository, mark, goal) and time.monotonic() < deadline and not _left_to_worker(mark, goal):
            _step(repository, mark, head)
            mark, head = _status(repository)
    while mark.narrowed < goal and (urgent := _batch(repository, "narrowed", mark.narrowed, goal)):
        _file(repository, mark, urgent, narrowed=urgent[-1].narrowed)
        mark = _status(repository)[0]
    return not _owes(repository, mark, goal)


def is_current(repository: Repository) -> bool:
    return not _owes(repository, *_status(repository))


def rebuild(repository: Repository) -> None:
    """Throw the index away and make it again. Pages say meanwhile that their lists are incomplete."""
    with transaction.atomic():
        Bookmark.objects.select_for_update().get_or_create(repository=repository)
        for model in (Line, Block, Card):
            model.objects.filter(repository=repository).delete()
        Bookmark.objects.filter(pk=repository.pk).update(followed=0, narrowed=0, refiled=None, turn=F("turn") + 1)
    catch_up(repository)


def _status(repository: Repository) -> tuple[Bookmark, int]:
    """The bookmark and the log's head."""
    if marks := _bookmark_with_head(repository.pk):
        return marks[0], marks[0].head  # type: ignore[attr-defined]
    head = Log.objects.filter(repository=repository).values_list("head", flat=True)
    return Bookmark(repository=repository), head.first() or 0


@prepared.objects
def _bookmark_with_head(repository: Placeholder) -> QuerySet[Bookmark]:
    return Bookmark.objects.filter(repository=repository).annotate(head=Coalesce("repository__log__head", 0))


def _rules(repository: Repository) -> dict[str, Any]:
    return _rules_for(repository.fields)


def _rules_for(extra_fields: list[dict[str, Any]]) -> dict[str, Any]:
    return {"version": keys.VERSION, "fields": fields.with_values_among(extra_fields)}


def _outdated(repository: Repository, mark: Bookmark) -> bool:
    if not mark.followed or mark.rules == _rules(repository):
        return False
    # A long command holds the settings that it started with, and must not bring them back.
    repository.refresh_from_db(fields=["fields"])
    return mark.rules != _rules(repository)


def _owes(repository: Repository, mark: Bookmark, goal: int) -> bool:
    return mark.followed < goal or mark.refiled is not None or _outdated(repository, mark)


def _left_to_worker(mark: Bookmark, goal: int) -> bool:
    backlog = goal - mark.followed if mark.followed < goal else goal - (mark.refiled or 0)
    return backlog > SMALL_BACKLOG and leases.worker_running()


def _batches_at_once(head: int) -> int:
    """New lines fall all over the index, so in a large one a single batch rewrites a page or two for each line.

    Many batches share those pages. They keep other writers waiting for seconds, so a running site takes one at a time.
    """
    if connection.vendor != "sqlite" or leases.worker_running():
        return 1
    return min(1 + head // (_SHARE_AT_ONCE * BATCH), _MOST_BATCHES_AT_ONCE)


def _step(repository: Repository, mark: Bookmark, head: int, batches: int = 1) -> None:
    if _outdated(repository, mark):
        _file(repository, mark, [], refiled=0)
    elif mark.followed < head:
        update, reached = _Update(repository, mark), mark.followed
        for _ in range(batches):
            update.add(documents := _batch(repository, "sequence", reached, head))
            reached = documents[-1].sequence if len(documents) == BATCH else head
            if reached == head:
                break
        update.save(followed=reached, narrowed=_safe_until(repository, mark, reached))
    else:
        documents = _batch(repository, "sequence", mark.refiled or 0, head)
        _file(repository, mark, documents, refiled=documents[-1].sequence if len(documents) == BATCH else None)


def _safe_until(repository: Repository, mark: Bookmark, reached: int) -> int:
    """A document that lost access before `reached`, and has changed again since, is still to be filed."""
    lost = repository.documents.filter(narrowed__range=(mark.narrowed + 1, reached)).order_by("narrowed")
    waiting = (narrowed - 1 for narrowed, sequence in lost.values_list("narrowed", "sequence") if sequence > reached)
    return next(waiting, max(reached, mark.narrowed))


def _batch(repository: Repository, stamp: str, after: int, until: int) -> list[Any]:
    documents: QuerySet[Document] = repository.documents.filter(**{f"{stamp}__range": (after + 1, until)})
    return _rows(documents.order_by(stamp))


def _rows(documents: QuerySet[Document]) -> list[Any]:
    """Rows with a document's attributes, which cost a third of what model instances do."""
    return list(documents.values_list("pk", "collection__path", *_FILED_FIELDS, named=True)[:BATCH])


def _file(repository: Repository, mark: Bookmark, documents: list[Any], **advance: int | None) -> None:
    update = _Update(repository, mark)
    update.add(documents)
    update.save(**advance)


class _Update:
    """The changes to the index that are written in one transaction."""

    def __init__(self, repository: Repository, mark: Bookmark) -> None:
        self.repository, self.mark, self.rules = repository, mark, _rules(repository)
        self.changes = entries.Changes()
        self.ids: list[str] = []
        self.errors: dict[str, Exception] = {}

    def add(self, documents: list[Any]) -> None:
        ids = [each.pk for each in documents]
        cards, stored = entries.filed(ids), credits_of(ids)
        for document in documents:
            try:
                path = document.collection__path or ""
                wanted = entries.wanted(document, self.rules["fields"], path, stored.get(document.pk, ()))
            except Exception as error:
                # It leaves the lists for now, since its old lines may show more than they should.
                wanted, self.errors[document.pk] = None, error
            self.changes.refile(document.pk, cards.get(document.pk), wanted)
        self.ids += ids

    def save(self, **advance: int | None) -> None:
        """Write the changes and move the bookmark, unless another follower has moved it since it was read."""
        repository, mark = self.repository, self.mark
        if mark.followed and mark.rules != self.rules:
            advance["refiled"] = 0
        with blocks.roomy_cache(), transaction.atomic():
            if not mark.turn:
                Bookmark.objects.get_or_create(repository=repository)
            unmoved = Bookmark.objects.filter(pk=repository.pk, turn=mark.turn)
            if unmoved.update(turn=mark.turn + 1, rules=self.rules, **advance):
                blocks.store(repository.pk, self.changes)
                failures.settle(BrowseFollower.name, repository, self.ids, self.errors)
