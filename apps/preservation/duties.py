"""The worker's duties for preservation."""

from apps.common.commands import Progress
from apps.jobs.models import Job
from apps.jobs.registry import Duty
from apps.preservation import checks, keeping


def _verify(job: Job, progress: Progress) -> dict[str, int]:
    run = checks.verify(job.repository, repair=bool(job.arguments.get("repair")), progress=progress)
    return {"files": run.files, "problems": run.problems, "mended": run.mended}


DUTIES = (
    Duty("sidecars", keeping.follow_all, every=5, on_change=True),
    Duty("checksums", checks.continue_due, every=600),
)
JOBS = {"verify": _verify}
