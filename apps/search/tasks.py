"""The worker's duties for search. Each engine has its own, so that one that hangs delays no other."""

import time
from contextlib import suppress
from functools import partial

from django.conf import settings

from apps.common.commands import Progress
from apps.documents import log
from apps.jobs import followers
from apps.jobs.models import Job
from apps.jobs.registry import Duty
from apps.search.index import empty_search, integrity
from apps.search.index import updates as index_updates
from apps.search.index.followers import BuildFollower, IndexFollower, chose
from apps.search.models import Index
from apps.search.site.follower import SiteFollower, Upkeep
from engines.errors import EngineError

RETRY_SECONDS = 2
COUNT_SECONDS = 60
CHECKED_AT_ONCE = 3
"""Indexes take turns to be checked, so that an idle site costs the same however many repositories it has."""

_turns: dict[str, int] = {}
"""For each round of checks, the id of the index after which it goes on."""
_failed: dict[str, float] = {}
_counted: dict[str, float] = {}


def follow_logs(engine: str) -> bool:
    """One batch for each live index that is behind."""
    return followers.run_once(IndexFollower(engine, RETRY_SECONDS))


def build_indexes(engine: str) -> bool:
    """Start the indexes that are wanted, fill them by one batch, and drop those that are not wanted."""
    return followers.run_once(BuildFollower(engine, RETRY_SECONDS))


def check_indexes(engine: str) -> bool:
    """Notice an engine that has gone away, or come back without what it had, even while nobody writes.

    It also renews the kept answer to the empty search, where that is out of date.
    """
    counts = time.monotonic() - _counted.get(engine, -COUNT_SECONDS) >= COUNT_SECONDS
    indexes = _next_in_turn(engine, "counts" if counts else "looks")
    if counts and indexes:
        _counted[engine] = time.monotonic()
    for index in indexes:
        if time.monotonic() - _failed.get(index.name, -RETRY_SECONDS) >= RETRY_SECONDS:
            try:
                _check(index, counts)
                empty_search.store_if_outdated(index)
            except EngineError:  # It has been recorded on the index.
                _failed[index.name] = time.monotonic()
    return False


def _next_in_turn(engine: str, kind: str) -> list[Index]:
    turn = f"{engine} {kind}"
    live = Index.objects.filter(chose(engine, "repository__"), engine=engine, role=Index.Role.LIVE, lost=False)
    indexes = list(live.filter(pk__gt=_turns.get(turn, 0)).order_by("pk")[: CHECKED_AT_ONCE + 1])
    _turns[turn] = indexes[CHECKED_AT_ONCE - 1].pk if len(indexes) > CHECKED_AT_ONCE else 0
    return indexes[:CHECKED_AT_ONCE]


def _check(index: Index, counts: bool) -> None:
    """A look finds an index that is gone or old. A count, which costs more, also finds one that is damaged."""
    if not (counts or index.error):
        # A failure is confirmed and recorded under the lock, which a sound index is spared.
        with suppress(EngineError):
            integrity.require_current(index)
            return
    with index_updates.holding(index, wait=False) as held:
        if held and index.is_usable:
            integrity.require_whole(index)
            if index.cursor >= log.head(index.repository):  # Otherwise it is writing that has to work again.
                index.change(error="")


def _reindex(job: Job, progress: Progress) -> None:
    index_updates.reindex(job.repository, progress)


def _followers() -> list[followers.Follower]:
    own = [kind(engine, RETRY_SECONDS) for engine in settings.ENGINES for kind in (IndexFollower, BuildFollower)]
    return [*own, SiteFollower()]


FOLLOWERS = _followers
DUTIES = (
    *(Duty(f"{engine} checks", partial(check_indexes, engine), every=3) for engine in settings.ENGINES),
    Duty("site index", Upkeep(), every=3),
)
JOBS = {"reindex": _reindex}
