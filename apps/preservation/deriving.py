"""Does at once what the worker would, so that a command returns when its documents are searchable."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from apps.browse import following as browse
from apps.common.commands import Progress
from apps.documents import reading
from apps.preservation import keeping
from apps.repositories.models import Repository
from apps.search import indexing

Stage = Callable[[str], AbstractContextManager[Progress]]
"""Shows the progress of the work that it is given the name of."""


def catch_up(repository: Repository, stage: Stage) -> None:
    with stage(f"Writing the sidecars of {repository.slug}") as progress:
        keeping.catch_up(repository, progress)
    browse.catch_up(repository)
    with stage(f"Reading the files of {repository.slug}") as progress:
        reading.read_all(repository, progress)
    with stage(f"Indexing {repository.slug}") as progress:
        indexing.catch_up(repository, progress)
