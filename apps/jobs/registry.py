"""Finds the background work that each app declares in its `tasks` module, as `DUTIES`, `FOLLOWERS` and `JOBS`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from django.apps import apps

from apps.common.commands import Progress
from apps.jobs.followers import Follower, follow, retry_due
from apps.jobs.models import Failure, Job

Handler = Callable[[Job, Progress], Mapping[str, Any] | None]
"""Does a job, and returns its result if it has one."""


@dataclass(frozen=True)
class Duty:
    """Recurring work, which the worker runs in a thread of its own. Several workers may run it at once."""

    name: str
    run: Callable[[], bool]
    """Does a bounded amount of work. True means that it did some, and is called again at once."""
    every: float
    """Seconds between calls while there is nothing to do."""
    on_change: bool = False
    """Also call it as soon as a change log grows or a job is queued."""
    is_settled: Callable[[], bool] | None = None
    """Whether nothing at all waits for it. If so, it rests on a quiet site until `operations.pulse` changes."""


def _modules() -> list[ModuleType]:
    names = [f"{app.name}.tasks" for app in apps.get_app_configs() if app.name.startswith("apps.")]
    return [import_module(name) for name in names if find_spec(name)]


def duties() -> list[Duty]:
    found = [duty for module in _modules() for duty in getattr(module, "DUTIES", ())]
    for follower in followers():
        found += _duties_of(follower)
    return found


def _duties_of(follower: Follower) -> list[Duty]:
    def is_level() -> bool:
        return not list(follower.behind())

    def has_no_failures() -> bool:
        return not Failure.objects.filter(work=follower.name).exists()

    return [
        Duty(follower.name, partial(follow, follower), every=follower.every, on_change=True, is_settled=is_level),
        Duty(f"{follower.name} retries", partial(retry_due, follower), every=2, is_settled=has_no_failures),
    ]


def followers() -> list[Follower]:
    """An app's `FOLLOWERS` is a sequence, or a function that returns one where it depends on the settings."""
    declared = [getattr(module, "FOLLOWERS", ()) for module in _modules()]
    return [follower for each in declared for follower in (each() if callable(each) else each)]


def handlers() -> dict[str, Handler]:
    return {kind: handler for module in _modules() for kind, handler in getattr(module, "JOBS", {}).items()}
