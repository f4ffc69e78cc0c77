"""Refuses, at start, a set-up that cannot work, alone or beside the machines already running."""

import logging
import os
from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.models.functions import Now
from django.utils.crypto import salted_hmac

from apps.common import machines
from apps.common.errors import Invalid
from apps.common.models import Machine
from apps.jobs.registry import Duty
from apps.repositories.models import Repository
from engines.errors import EngineError
from engines.remote import parse_url

logger = logging.getLogger(__name__)


def check() -> None:
    """Raise Invalid with every fault and its repair, or else count this process among the site's machines."""
    faults = [*_engine_faults(), *_database_faults(), *_bucket_faults()]
    with machines.alone():
        if others := machines.others():
            faults += _disagreements(others)
        if faults:
            raise Invalid(" ".join(faults))
        report()


def report() -> bool:
    """Tell the other machines that this process is running."""
    if connection.vendor != "sqlite":
        identity = {"host": machines.host(), "pid": os.getpid()}
        state = {"folder": machines.folder_id(), "secret": _secret(), "bucket": _bucket(), "seen": Now()}
        if not Machine.objects.filter(**identity).update(**state):
            Machine.objects.filter(seen__lt=Now() - timedelta(hours=1)).delete()
            Machine.objects.create(**identity, **state)
    return False


HEARTBEAT = Duty("heartbeat", report, every=10)


def _engine_faults() -> Iterator[str]:
    """An engine that is merely down is no fault: the site runs without it and catches up."""
    for name, url in settings.ENGINES.items():
        if name in ("solr", "elasticsearch"):
            try:
                parse_url(url, name.title())
            except EngineError as error:
                yield f"PRESSMARK_{name.upper()}_URL: {error}"


def _database_faults() -> Iterator[str]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SHOW server_encoding")
            if (encoding := cursor.fetchone()[0]) != "UTF8":
                yield (
                    f"The database's encoding is {encoding}, which cannot hold all text. "
                    "Make it again with `createdb --encoding UTF8 --template template0`."
                )


def _bucket_faults() -> Iterator[str]:
    if _bucket():
        try:
            default_storage.listdir("start-up-check")
        except OSError as error:
            # An answer means a wrong name or key. Silence may pass, and search works meanwhile.
            if getattr(error.__cause__, "response", None):
                yield f"{error.strerror}. Make the bucket, or correct PRESSMARK_STORAGE_URL."
            else:
                logger.warning("%s", error.strerror)


def _disagreements(others: list[Machine]) -> list[str]:
    elsewhere = [machine for machine in others if machine.folder != machines.folder_id()]
    faults = []
    if any(machine.secret != _secret() for machine in others):
        faults.append(
            "Its secret key differs from this one, so sessions would fail between them: "
            "set PRESSMARK_SECRET_KEY to the same value everywhere."
        )
    if any(machine.bucket != _bucket() for machine in others) or (elsewhere and not _bucket()):
        faults.append(
            "It does not keep files where this one does: set PRESSMARK_STORAGE_URL to the same s3:// URL everywhere."
        )
    users: dict[str, list[str]] = {}
    for slug, engines in Repository.objects.order_by("slug").values_list("slug", "engines"):
        for engine in engines:
            users.setdefault(engine, []).append(slug)
    if elsewhere and "embedded" in users:
        faults.append(
            f"It has another data folder, and the embedded engine cannot span two: in the settings of "
            f"{_some(users['embedded'])}, enable Solr or Elasticsearch and turn the embedded engine off."
        )
    for engine in sorted(set(users) - set(settings.ENGINES)) if elsewhere else ():
        faults.append(f"This one lacks the engine of {_some(users[engine])}: set PRESSMARK_{engine.upper()}_URL.")
    if not faults:
        return []
    hosts = _some(sorted({machine.host.split()[0] for machine in others}))
    seconds = machines.SILENCE.seconds
    return [
        f"Pressmark is running on {hosts} with this database.",
        *faults,
        f"If it has stopped, wait {seconds} seconds.",
    ]


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _secret() -> str:
    return salted_hmac("machines", "", algorithm="sha256").hexdigest()


def _bucket() -> str:
    options = settings.STORAGES["default"].get("OPTIONS", {})
    return f"{options['bucket_name']}/{options['location']}" if "bucket_name" in options else ""
