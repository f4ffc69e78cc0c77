"""Gives and takes roles, directly or by invitation."""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.common import checking, secrets
from apps.common.errors import Invalid, NotFound
from apps.repositories.models import Invitation, Membership, Repository, Role
from apps.repositories.policy import Access

INVITATION_LIFE = timedelta(days=7)


def _role(value: str) -> str:
    return checking.fields({"role": value}, {"role": lambda role: checking.one_of(role, Role.values)})["role"]


def set_role(access: Access, user: User, role: str | None) -> None:
    """Give a role, or with None take it away."""
    access.require_manage()
    role = None if role is None else _role(role)
    with transaction.atomic():
        # The lock stops two admins from each removing the other.
        repository = Repository.objects.select_for_update().get(pk=access.repository.pk)
        admins = repository.memberships.filter(role=Role.ADMIN, user__is_active=True)
        if role != Role.ADMIN and list(admins.values_list("user", flat=True)) == [user.pk]:
            raise Invalid(
                _("%(name)s is the last admin of this repository. Make someone else an admin first.")
                % {"name": user.username}
            )
        if role is None:
            repository.memberships.filter(user=user).delete()
        else:
            repository.memberships.update_or_create(user=user, defaults={"role": role})


def invite(access: Access, role: str, note: str = "") -> tuple[Invitation, str]:
    """Return the invitation and the path of its link, which cannot be shown again."""
    access.require_manage()
    assert access.actor is not None
    secret = secrets.generate()
    invitation = access.repository.invitations.create(
        role=_role(role),
        note=checking.line(note, 254),
        digest=secrets.digest(secret),
        inviter=access.actor,
        expires=timezone.now() + INVITATION_LIFE,
    )
    return invitation, reverse("repositories:invitation", args=[secret])


def open_invitations(access: Access) -> QuerySet[Invitation]:
    access.require_manage()
    return access.repository.invitations.filter(expires__gt=timezone.now()).order_by("pk")


def withdraw(access: Access, invitation_id: int) -> None:
    if not open_invitations(access).filter(pk=invitation_id).delete()[0]:
        raise _spent()


def invitation_for(secret: str) -> Invitation:
    unexpired = Invitation.objects.select_related("repository", "inviter").filter(expires__gt=timezone.now())
    invitation = unexpired.filter(digest=secrets.digest(secret)).first()
    # An admin who was removed must not come back through a link that they kept.
    if invitation is None or not Access.of(invitation.inviter, invitation.repository).may_manage:
        raise _spent()
    return invitation


def accept(invitation: Invitation, user: User) -> None:
    """Use the invitation up. It never lowers a role that the user already has."""
    with transaction.atomic():
        if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
            raise _spent()
        membership, _created = Membership.objects.get_or_create(
            repository=invitation.repository, user=user, defaults={"role": invitation.role}
        )
        membership.role = max(membership.role, invitation.role, key=Role.values.index)
        membership.save()


def _spent() -> NotFound:
    return NotFound(_("This invitation has been used, has expired or was withdrawn. Ask for a new one."))
