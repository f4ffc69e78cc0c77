"""The followers that keep an engine's indexes up to the change log, and build new ones."""

from collections.abc import Collection, Iterable

from django.conf import settings
from django.db.models import Exists, F, OuterRef, Q, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import Contains
from django.utils.functional import lazy
from django.utils.translation import gettext as _

from apps.common.errors import Unavailable
from apps.documents import extraction_queue
from apps.documents.actions.texts import announce_again
from apps.jobs import failures
from apps.jobs.followers import Follower, Stage
from apps.repositories.models import Repository
from apps.search import rows
from apps.search.index import empty_search, indexer, lifecycle, updates
from apps.search.models import Index, Rejected
from engines.analysis import tokens


def chose(engine: str, prefix: str = "") -> Q:
    """Selects the repositories that have enabled the engine. SQLite can search only the text of a JSON list."""
    return Q(Contains(Cast(f"{prefix}engines", TextField()), f'"{engine}"'))


class IndexFollower(Follower):
    """Feeds the live indexes of one engine. Each engine has its own, so that one that hangs delays no other."""

    every = 2
    order = 30

    def __init__(self, engine: str, first_wait: float = failures.FIRST_WAIT_SECONDS) -> None:
        self.engine, self.first_wait = engine, first_wait
        self.name = indexer.work_name(engine)
        self.label = lazy(lambda: _("Indexing on %(engine)s") % {"engine": engine}, str)()

    def behind(self) -> Iterable[int]:
        # Only the default engine stamps documents. That is the first of a repository's engines that this site has.
        may_be_default = Q()
        for other in settings.ENGINES.keys() - {self.engine}:
            may_be_default &= ~Q(repository__engines__0=other)
        waiting = Q(cursor__lt=F("repository__log__head")) | (Q(stamped__lt=F("cursor")) & may_be_default)
        live = Index.objects.filter(engine=self.engine, role=Index.Role.LIVE, lost=False)
        return live.filter(waiting, chose(self.engine, "repository__")).values_list("repository", flat=True)

    def advance(self, repository: Repository) -> bool:
        index, _building = lifecycle.current(repository, self.engine)
        if index is None or self.engine not in repository.engines:
            return False
        before = index.cursor
        updates.follow(index, repository, wait=False)
        return index.cursor != before

    def retry(self, repository: Repository, items: Collection[str]) -> None:
        """The documents get new entries in the log, because a server ignores a record whose sequence it has seen."""
        rejected = Rejected.objects.filter(index__engine=self.engine, index__role__isnull=False, document__in=items)
        waiting = set(rejected.values_list("document", flat=True))
        failures.settle(self.name, repository, set(items) - waiting, {})
        announce_again(repository, waiting)

    def catch_up(self, repository: Repository, stage: Stage) -> None:
        # One call covers every engine, since a command succeeds if any of them answers.
        if self.engine != next(iter(settings.ENGINES)):
            return
        unread = None
        try:
            with stage(f"Reading the files of {repository.slug}") as progress:
                extraction_queue.read_all(repository, progress)
        except Unavailable as error:  # The files that were read are indexed all the same.
            unread = error
        with stage(f"Indexing {repository.slug}") as progress:
            updates.catch_up(repository, progress)
            for index in rows.live_indexes(repository):
                if index.engine in lifecycle.enabled_engines(repository):
                    empty_search.store_if_outdated(index)
        if unread:
            raise unread


class BuildFollower(Follower):
    """Starts the indexes that are wanted on one engine, fills them, and drops those that are not."""

    every = 2

    def __init__(self, engine: str, first_wait: float = failures.FIRST_WAIT_SECONDS) -> None:
        self.engine, self.first_wait = engine, first_wait
        self.name = f"rebuild:{engine}"
        self.label = lazy(lambda: _("Building a new index on %(engine)s") % {"engine": engine}, str)()

    def behind(self) -> Iterable[int]:
        own = Index.objects.filter(repository=OuterRef("pk"), engine=self.engine)
        suits = Q(role=Index.Role.LIVE, lost=False, version=tokens.VERSION, language=OuterRef("language"))
        unsettled = ~Exists(own.filter(suits)) | Exists(own.exclude(role=Index.Role.LIVE))
        wanted = chose(self.engine)
        return Repository.objects.filter((wanted & unsettled) | (~wanted & Exists(own))).values_list("pk", flat=True)

    def advance(self, repository: Repository) -> bool:
        moved = False
        if self.engine not in repository.engines:
            lifecycle.retire_all(repository, self.engine)
        elif building := lifecycle.plan(repository, self.engine)[1]:
            before = (building.cursor, building.role)
            updates.build(building, repository, wait=False)
            moved = (building.cursor, building.role) != before
        # An old index that cannot be dropped must not hold up the filling of its successor.
        if not moved:
            lifecycle.drop_retired(repository, self.engine)
        return moved
