"""Sends a search to an engine that answers."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from typing import TypeVar

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.common.errors import Unavailable
from apps.documents import related
from apps.documents.models import Document
from apps.repositories.models import Repository
from apps.repositories.policy import Access
from apps.search import rows
from apps.search.index import empty_search, integrity, lifecycle
from apps.search.index import updates as index_updates
from apps.search.lag import Lag
from apps.search.models import Index
from engines import registry
from engines.contract import SEARCH_TIMEOUT, Answer, Request
from engines.errors import EngineError, IndexMissing
from engines.query import request as query_request
from engines.query.builder import Query
from engines.query.request import Filters, Found, Question
from engines.query.tree import Bool, Range
from engines.records import field_name
from engines.schema import Number

logger = logging.getLogger(__name__)
T = TypeVar("T")

SHUNNED_SECONDS = 5
"""For this long after it fails, an engine is tried last, so that not every reader waits for its time-out."""
_BY_AUDIENCE = ("", "file")
"""The fields of a query whose matches depend on which files the reader may read. The first is running text."""
_FIRST_INDEX_TIME = timedelta(seconds=10)

_failed: dict[str, float] = {}


def read_query(repository: Repository, typed: str, language: str = "") -> Query:
    extra = [field_name(field["name"]) for field in repository.fields]
    return Query(typed, language or repository.language, extra)


class Asker:
    """Searches one index on behalf of one reader. `index` is None while a new repository has none, and nothing is
    found.
    """

    def __init__(self, access: Access, engine: str, index: Index | None) -> None:
        self.access, self.engine, self.index = access, engine, index

    def query(self, typed: str) -> Query:
        return read_query(self.access.repository, typed, self.index.language if self.index else "")

    def find(self, question: Question) -> Found:
        if self.index is None:
            return Found(Answer(0))
        by_audience = {*_BY_AUDIENCE, *map(field_name, self.access.repository.private_fields)}
        reads_text = bool(question.filters.labels) or any(
            choice.typed.field in by_audience for each in question.query.conditions for choice in each.choices
        )
        question = replace(question, filters=self._without_withdrawn(question.filters, reads_text=reads_text))
        if answer := empty_search.stored(self.index, question):
            return Found(answer)
        return query_request.find(self.index.adapter, self.index.name, question)

    def ask(self, in_open: Bool, in_closed: Bool | None = None, *, limit: int) -> Answer:
        """Search with a tree that Pressmark built, such as for similar documents, under the reader's access."""
        filters = self._without_withdrawn(Filters(), reads_text=True)
        tree = query_request.restrict(in_open, in_closed, self.access.visibility, filters)
        if self.index is None or tree is None:
            return Answer(0)
        return self.index.adapter.search(self.index.name, Request(tree, limit=limit))

    def documents(self, numbers: Sequence[int], *, for_display: bool = True) -> list[Document]:
        """The hits in order, less any that the database says the reader may not see."""
        found = list(filter(self.access.may_view, rows.numbered(numbers)))
        if for_display:
            rows.complete(found, self.access.repository)
        return found

    def brief_documents(self, numbers: Sequence[int]) -> list[Document]:
        """Like `documents`, with their files, but with only the fields that a list shows or a snippet may quote."""
        found = list(filter(self.access.may_view, rows.numbered(numbers, brief=True)))
        for document in found:
            document.repository = self.access.repository
        related.attach_files(found)
        return found

    def require_current(self) -> None:
        if self.index:
            integrity.require_current(self.index)

    def _without_withdrawn(self, filters: Filters, *, reads_text: bool) -> Filters:
        return self._lag.without_withdrawn(filters, reads_text=reads_text) if self._lag else filters

    @cached_property
    def _lag(self) -> Lag | None:
        if (index := self.index) is None:
            return None
        return Lag(self.access, cursor=index.cursor, settled=index.settled, head=index.head)  # type: ignore[attr-defined]


def answered(access: Access, work: Callable[[Asker], T], preferred: str = "") -> T:
    """Do the work on the preferred engine, or else on the next that answers. Raises Unavailable if none does."""
    repository, started = access.repository, time.monotonic()
    enabled = lifecycle.enabled_engines(repository)
    if not enabled:
        raise index_updates.no_engine(repository)
    tried: set[int] = set()
    is_down = False
    # The indexes are read again after each failure, because a rebuild may just have replaced the one that failed.
    while time.monotonic() - started < 1.5 * SEARCH_TIMEOUT:
        indexes = _live_indexes(repository, enabled, preferred)
        index = next((index for index in indexes if index.pk not in tried and not index.lost), None)
        if index is None:
            if not indexes and _is_just_starting(repository, enabled[0]):
                return work(Asker(access, enabled[0], None))
            break
        tried.add(index.pk)
        try:
            return work(Asker(access, index.engine, index))
        except IndexMissing as error:
            logger.warning("%s: %s", index.engine, error)
            integrity.give_up(index, error)
        except EngineError as error:
            logger.warning("%s: %s", index.engine, error)
            _failed[settings.ENGINES[index.engine]], is_down = time.monotonic(), True
    if is_down or repository.indexes.filter(role=Index.Role.BUILDING).exclude(error="").exists():
        raise _down()
    raise Unavailable(_("The search index is being built. Try again in a few minutes."))


def _down() -> Unavailable:
    return Unavailable(_("Search is unavailable because its engine is not answering. Try again in a few minutes."))


def _live_indexes(repository: Repository, enabled: list[str], preferred: str) -> list[Index]:
    def order(index: Index) -> tuple[bool, bool, int]:
        since_failure = time.monotonic() - _failed.get(settings.ENGINES[index.engine], -SHUNNED_SECONDS)
        return since_failure < SHUNNED_SECONDS, index.engine != preferred, enabled.index(index.engine)

    return sorted((index for index in rows.live_indexes(repository) if index.engine in enabled), key=order)


def _is_just_starting(repository: Repository, engine: str) -> bool:
    """Whether the repository is so new that "no hits" is a fair answer, although its first index is not ready."""
    older = repository.documents.filter(state=Document.State.LIVE, created__lt=timezone.now() - _FIRST_INDEX_TIME)
    if older.exists():
        return False
    try:
        adapter = registry.connect(engine, settings.ENGINES[engine])
        adapter.search(f"{settings.INDEX_PREFIX}-absent", Request(Range(Number.ID, 0), limit=0))
    except IndexMissing:
        pass
    except EngineError as error:
        raise _down() from error
    return True
