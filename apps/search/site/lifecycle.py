"""Decides whether the site has an index of all its repositories, and on which engine."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from apps.jobs import leases
from apps.repositories.models import Repository
from apps.search.models import SiteIndex
from engines.analysis import tokens
from engines.errors import EngineError, IndexMissing

LOCK = "index:site"


def usable() -> QuerySet[SiteIndex]:
    """At most one."""
    return SiteIndex.objects.filter(in_use=True, version=tokens.VERSION, engine__in=list(settings.ENGINES))


def current() -> SiteIndex | None:
    return usable().first()


def plan() -> SiteIndex | None:
    """Like `current`, after starting an index if one is wanted. A site of one repository needs none.

    It lives on an engine that some repository uses, so every machine that serves the site can reach it.
    """
    used = set(chain.from_iterable(Repository.objects.values_list("engines", flat=True).distinct()))
    engines = [name for name in settings.ENGINES if name in used]
    if index := SiteIndex.objects.filter(in_use=True).first():
        if index.version == tokens.VERSION and index.engine in engines:
            return index
        retire(index)
    if not engines or Repository.objects.count() < 2:
        return None
    name = f"{settings.INDEX_PREFIX}-whole_site-{secrets.token_hex(5)}"
    with suppress(IntegrityError), transaction.atomic():  # Another process has just started one.
        SiteIndex.objects.create(engine=engines[0], name=name, version=tokens.VERSION)
    return current()


def retire(index: SiteIndex) -> None:
    """The repositories' own indexes answer until the worker has filled another."""
    SiteIndex.objects.filter(pk=index.pk).update(in_use=None)


def drop_retired() -> None:
    for index in SiteIndex.objects.filter(in_use=None):
        with leases.lock(LOCK) as held, suppress(EngineError):  # It is tried again on the next round.
            if held:
                if index.engine in settings.ENGINES:
                    index.adapter.drop(index.name)
                index.delete()


@contextmanager
def noting_failure(index: SiteIndex) -> Iterator[None]:
    """Retire an index that turns out to be lost. Record any other failure of its engine, and pass that on."""
    try:
        yield
    except IndexMissing:
        retire(index)
    except EngineError as error:
        SiteIndex.objects.filter(pk=index.pk).update(error=str(error))
        raise
    else:
        if index.error:
            SiteIndex.objects.filter(pk=index.pk).update(error="")
