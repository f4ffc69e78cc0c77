"""The worker's duty for browsing."""

from apps.browse import following
from apps.jobs.registry import Duty

DUTIES = (Duty("browse lists", following.follow_all, every=5, on_change=True),)
