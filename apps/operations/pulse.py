"""One query whose answer changes whenever the worker may have something new to do."""

from dataclasses import dataclass

from django.db import connection

from apps.browse.models import Bookmark
from apps.documents.models import Log
from apps.jobs.models import Failure, Job
from apps.repositories.models import Revision
from apps.review.models import Mail
from apps.search.models import Index, SiteIndex

# Plain SQL, because building it several times a second would be most of an idle site's work.
_PULSE = f"""
    SELECT (SELECT SUM(head) FROM {Log._meta.db_table}),
        (SELECT MAX(id) FROM {Job._meta.db_table}),
        (SELECT MAX(number) FROM {Revision._meta.db_table}),
        (SELECT MAX(id) FROM {Failure._meta.db_table}),
        (SELECT COUNT(*) FROM {Mail._meta.db_table} WHERE NOT refused),
        (SELECT SUM(followed) FROM {Bookmark._meta.db_table}),
        (SELECT MAX(id) FROM {Index._meta.db_table}),
        (SELECT COUNT(*) FROM {Index._meta.db_table} i WHERE i.role = '{Index.Role.LIVE.value}'),
        (SELECT SUM(i.id + i.cursor) FROM {Index._meta.db_table} i
            WHERE i.role IS NOT NULL AND NOT i.lost AND i.error = ''),
        (SELECT MAX(id) FROM {SiteIndex._meta.db_table} WHERE in_use AND error = '')
""".strip()


@dataclass(frozen=True)
class Pulse:
    writes: tuple[object, ...]
    """Changes when a log grows or a job is queued."""
    circumstances: tuple[object, ...]
    """Changes with what else gives a follower work: settings, failures, mail, and the state of lists and indexes."""


def take() -> Pulse:
    with connection.cursor() as cursor:
        cursor.execute(_PULSE)
        heads, last_job, *others = cursor.fetchone()
    return Pulse((heads, last_job), tuple(others))
