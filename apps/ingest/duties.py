"""The worker's duties for imports and watched folders."""

from apps.ingest import imports, listening
from apps.jobs.registry import Duty

DUTIES = (
    Duty("watched folders", listening.supervise, every=1),
    Duty("old imports", imports.clear, every=3600),
)
JOBS = {imports.KIND: imports.run}
