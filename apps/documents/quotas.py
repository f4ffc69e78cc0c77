"""Refuses uploads that would take a repository, or one depositor in it, past its quota of storage."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet, Sum
from django.template.defaultfilters import filesizeformat
from django.utils.translation import gettext as _

from apps.common.errors import TooLarge
from apps.documents.models import File
from apps.documents.uploads import Upload
from apps.repositories.policy import Access

_MEGABYTE = 1024 * 1024


@dataclass(frozen=True)
class Room:
    """How much of a quota is left, in bytes."""

    left: int
    quota: int
    is_own: bool
    """It is the depositor's own quota, and not the repository's."""

    @property
    def is_nearly_full(self) -> bool:
        return self.left < self.quota / 10


def room(access: Access) -> Room | None:
    """Under the tighter of the quotas that bind this actor. None if there is no quota."""
    repository, rooms = access.repository, []
    files = File.objects.filter(document__repository=repository)
    if repository.quota_mb is not None:
        rooms.append(_room_beside(files, repository.quota_mb, is_own=False))
    if repository.depositor_quota_mb is not None and not access.may_manage:
        own = files.filter(document__registerer=access.actor)
        rooms.append(_room_beside(own, repository.depositor_quota_mb, is_own=True))
    return min(rooms, key=lambda each: each.left, default=None)


def _room_beside(files: QuerySet[File], megabytes: int, *, is_own: bool) -> Room:
    quota, used = megabytes * _MEGABYTE, files.aggregate(used=Sum("size", default=0))["used"]
    return Room(max(0, quota - used), quota, is_own)


def require_room(access: Access, uploads: Iterable[Upload]) -> None:
    """Call it before anything is stored. Uploads that arrive at the same moment can together pass the quota."""
    needed = sum(upload.size for upload in uploads)
    if not needed or (free := room(access)) is None or needed <= free.left:
        return
    if free.is_own:
        refusal = _("This needs %(needed)s, and you have %(left)s left of %(quota)s.")
    else:
        refusal = _("This needs %(needed)s, and the repository has %(left)s left of %(quota)s.")
    if free.is_own or access.may_manage:
        advice = _("Earlier versions and the trash count too. Erase some, or ask for a larger quota.")
    else:
        advice = _("Ask an admin of the repository to make room.")
    sizes = {"needed": filesizeformat(needed), "left": filesizeformat(free.left), "quota": filesizeformat(free.quota)}
    raise TooLarge(f"{refusal % sizes} {advice}")
