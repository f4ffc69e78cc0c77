"""Queues one-off jobs and runs them."""

import logging
import time
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.common.errors import Invalid, explained
from apps.jobs import leases, registry
from apps.jobs.models import Job
from apps.repositories.policy import Access

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 5


def enqueue(access: Access, kind: str, **arguments: Any) -> Job:
    """Queue a job that the caller has authorised, unless the same one is already waiting."""
    waiting = access.repository.jobs.filter(kind=kind, actor=access.actor, state=Job.State.OPEN, attempts=0)
    for job in waiting:
        if job.arguments == arguments:
            return job
    return access.repository.jobs.create(kind=kind, actor=access.actor, arguments=arguments)


def run_next() -> bool:
    """Run the oldest job that no living process has claimed."""
    for job in Job.objects.filter(state=Job.State.OPEN).order_by("pk"):
        with leases.lock(f"job:{job.pk}") as held:
            if held:
                job.refresh_from_db()
                if job.state == Job.State.OPEN:
                    _run(job)
                    return True
    return False


def _run(job: Job) -> None:
    row = Job.objects.filter(pk=job.pk)
    row.update(attempts=job.attempts + 1)
    saved = 0.0

    def report(done: int, total: int | None) -> None:
        nonlocal saved
        if time.monotonic() - saved > 0.5 or done == total:
            saved = time.monotonic()
            row.update(done=done, total=total)

    try:
        if job.attempts >= MAX_ATTEMPTS:
            raise Invalid(_("This job was interrupted too many times. Start it again."))
        result = registry.handlers()[job.kind](job, report)
    except Exception as error:
        known = explained(error)
        logger.error("Job %s (%s) failed: %s", job.pk, job.kind, known or error, exc_info=known is None)
        cause = str(known) if known else _("Something went wrong. The server's log has the details.")
        row.update(state=Job.State.FAILED, error=cause, finished=timezone.now())
    else:
        row.update(state=Job.State.DONE, result=dict(result or {}), finished=timezone.now())
