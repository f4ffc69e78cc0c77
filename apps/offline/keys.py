"""Issues, checks and revokes the keys of a members-only repository's copies."""

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from apps.common import checking
from apps.common.errors import NotFound
from apps.offline.models import Key
from apps.repositories import policy
from apps.repositories.models import Repository
from apps.repositories.policy import Access


def issue(access: Access, name: str) -> Key:
    """The key of this name, which is made if there is none."""
    access.require_manage()
    cleaned = checking.fields({"key": name}, {"key": lambda value: checking.required(checking.line(value, 100))})
    return Key.objects.get_or_create(repository=access.repository, name=cleaned["key"])[0]


def issued(access: Access) -> QuerySet[Key]:
    access.require_manage()
    return access.repository.offline_keys.all()


def revoke(access: Access, key_id: int) -> None:
    if not issued(access).filter(pk=key_id).delete()[0]:
        raise NotFound(_("There is no such key."))


def admit(slug: str, secret: str) -> Repository:
    """The repository whose updates the bearer may have. Without a good key, the bearer is a visitor."""
    for key in Key.objects.filter(repository__slug=slug).select_related("repository") if secret else ():
        if constant_time_compare(key.secret, secret):
            if key.last_used != (today := timezone.localdate()):
                Key.objects.filter(pk=key.pk).update(last_used=today)
            return key.repository
    return policy.enter(None, slug).repository
