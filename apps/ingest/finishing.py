"""Does at once what the worker would do after an import, so that a command returns when it is searchable."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from apps.browse import following as browse
from apps.common.commands import Progress
from apps.documents import reading
from apps.preservation import keeping
from apps.repositories.models import Repository
from apps.search import indexing


def finish(repository: Repository, shown: Callable[[str], AbstractContextManager[Progress]]) -> None:
    with shown("Reading files") as progress:
        reading.read_all(repository, progress)
    with shown("Writing sidecars") as progress:
        keeping.catch_up(repository, progress)
    browse.catch_up(repository)
    with shown("Indexing") as progress:
        indexing.catch_up(repository, progress)
