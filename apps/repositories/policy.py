"""The one access policy: who may do what, as a check, as a database filter and as an engine filter."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Protocol, TypeVar

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.common import prepared
from apps.common.errors import Forbidden, NotFound
from apps.common.prepared import Placeholder
from apps.repositories.audiences import GuardedFile, audience_of
from apps.repositories.audiences import under_embargo as under_embargo
from apps.repositories.models import Membership, Repository, ReviewStatus, Role
from engines.visibility import Audience, Visibility

LIVE = "live"
TRASHED = "trashed"
WITH_OWNER = (ReviewStatus.DRAFT, ReviewStatus.RETURNED)
"""The statuses in which a depositor may change their document, where there is review."""
UNDER_REVIEW = (ReviewStatus.SUBMITTED, ReviewStatus.RETURNED)
"""The statuses in which reviewers and supervisors reach a document."""


class Guarded(Protocol):
    """What the policy needs to know of a document."""

    @property
    def pk(self) -> str: ...
    @property
    def repository_id(self) -> int: ...
    @property
    def registerer_id(self) -> int: ...
    @property
    def state(self) -> str: ...
    @property
    def status(self) -> str: ...
    @property
    def public(self) -> bool: ...
    @property
    def embargo_until(self) -> date | None: ...


FileT = TypeVar("FileT", bound=GuardedFile, covariant=True)


class GuardedWithFiles(Guarded, Protocol[FileT]):
    @property
    def current_files(self) -> Sequence[FileT]: ...


def open_files(document: GuardedWithFiles[FileT]) -> list[FileT]:
    """Those that anyone who may view the document may read. Only these go into harvests and offline copies."""
    return [file for file in document.current_files if audience_of(document, file) is Audience.EVERYONE]


class GuardedWithExtra(Guarded, Protocol):
    @property
    def extra(self) -> dict[str, list[str]]: ...


def open_extra(repository: Repository, extra: dict[str, list[str]]) -> dict[str, list[str]]:
    """The extra fields that are not private. Only these go into harvests, citations and offline copies."""
    return {name: values for name, values in extra.items() if name not in repository.private_fields}


@dataclass(frozen=True)
class Access:
    """An actor in a repository. Every action and query takes one, and nothing is allowed without a rule here."""

    repository: Repository
    actor: User | None
    role: str | None
    reviewer: bool = False
    """The member is flagged as a reviewer."""
    supervises: str = ""
    """The id of the one document that a supervisor's link opens."""

    @classmethod
    def of(cls, actor: User | None, repository: Repository) -> "Access":
        if actor is None or not actor.is_active:
            return cls(repository, None, None)
        if actor.is_superuser:
            return cls(repository, actor, Role.ADMIN)
        roles = Membership.objects.filter(user=actor, repository=repository).values_list("role", "reviewer")
        role, reviewer = roles.first() or (None, False)
        return cls(repository, actor, role, reviewer)

    @classmethod
    def operator(cls, repository: Repository, acting_as: User | None = None) -> "Access":
        """The command line and the worker, which can read the data folder anyway."""
        return cls(repository, acting_as, Role.ADMIN)

    @classmethod
    def any_member(cls, repository: Repository) -> "Access":
        """What every member may see, even of a members-only repository."""
        return cls(repository, None, Role.USER)

    @classmethod
    def supervisor(cls, repository: Repository, document_id: str) -> "Access":
        """Whoever holds a valid link to one submission."""
        return cls(repository, None, None, supervises=document_id)

    # The repository

    @property
    def may_enter(self) -> bool:
        return self.role is not None or not self.repository.members_only

    @property
    def may_add(self) -> bool:
        return self.role in (Role.UADMIN, Role.ADMIN)

    @property
    def may_manage(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def is_reviewer(self) -> bool:
        return self.repository.review and (self.may_manage or self.reviewer)

    @property
    def needs_review(self) -> bool:
        """What this actor adds is a draft, and they can change it only while it is with them."""
        return self.repository.review and not self.may_manage

    def require_reviewer(self) -> None:
        self._require(self.may_manage or self.reviewer, _("Only reviewers and admins of this repository may do that."))

    def require_add(self) -> None:
        self._require(self.may_add, _("Only depositors and admins of this repository may do that."))

    def require_manage(self) -> None:
        self._require(self.may_manage, _("Only an admin of this repository may do that."))

    def _require(self, allowed: bool, refusal: str) -> None:
        if not self.may_enter:
            raise _no_repository()
        if not allowed:
            raise Forbidden(refusal)

    # The three forms of the rules for documents all derive from this.

    @property
    def visibility(self) -> Visibility:
        """The filter for engines."""
        owner = self.actor.pk if self.actor and self.role == Role.UADMIN else None
        return Visibility(everything=self.may_manage, public=self.may_enter, owner=owner, member=self.role is not None)

    # One document

    def _controls(self, document: Guarded) -> bool:
        rule = self.visibility
        mine = rule.owner is not None and document.registerer_id == rule.owner
        return document.repository_id == self.repository.pk and (rule.everything or mine)

    def _unlocked(self, document: Guarded) -> bool:
        return not self.needs_review or document.status in WITH_OWNER

    def owns(self, document: Guarded) -> bool:
        return self.actor is not None and document.registerer_id == self.actor.pk

    def may_follow(self, document: Guarded) -> bool:
        """Its owner and the admins, whatever its status. They list it, search all of it and see its history."""
        return document.state == LIVE and self._controls(document)

    def may_review(self, document: Guarded) -> bool:
        """A reviewer who is not an admin reaches only what is under review. Nobody reviews their own."""
        here = document.repository_id == self.repository.pk and document.state == LIVE
        within_reach = self.may_manage or document.status in UNDER_REVIEW
        return here and self.is_reviewer and within_reach and not self.owns(document)

    def may_inspect(self, document: Guarded) -> bool:
        """All of its record and files, including what is closed to readers."""
        supervised = document.pk == self.supervises and document.state == LIVE and document.status in UNDER_REVIEW
        return self.may_follow(document) or self.may_review(document) or supervised

    def may_edit(self, document: Guarded) -> bool:
        """Change its fields and files, or move it to the trash."""
        return self.may_follow(document) and self._unlocked(document)

    def may_correct(self, document: Guarded) -> bool:
        """Change its fields."""
        return self.may_edit(document) or self.may_review(document)

    def may_restore(self, document: Guarded) -> bool:
        return document.state == TRASHED and self._controls(document) and self._unlocked(document)

    def may_view(self, document: Guarded) -> bool:
        """Its metadata, also in searches and lists. A reviewer searches as their role does; see `may_inspect`."""
        here = document.repository_id == self.repository.pk and document.state == LIVE
        return here and ((self.visibility.public and document.public) or self._controls(document))

    def audience(self, document: Guarded) -> Audience | None:
        """The narrowest audience of this document that the actor belongs to. None if they may not view it."""
        if self.may_inspect(document):
            return Audience.EDITORS
        return self.visibility.audience if self.may_view(document) else None

    def may_read(self, document: Guarded, file: GuardedFile | None = None) -> bool:
        """The file's bytes, text, thumbnail and name. Without a file, the answer is for one with default settings."""
        if file is None:
            needed = Audience.EDITORS if under_embargo(document) else Audience.EVERYONE
        else:
            needed = audience_of(document, file)
        audience = self.audience(document)
        return audience is not None and audience >= needed

    def readable_files(self, document: GuardedWithFiles[FileT]) -> list[FileT]:
        """Every page, answer and export that shows files starts from this list."""
        if (audience := self.audience(document)) is None:
            return []
        return [file for file in document.current_files if audience_of(document, file) <= audience]

    def readable_extra(self, document: GuardedWithExtra) -> dict[str, list[str]]:
        """Every page and answer that shows extra fields starts from these."""
        sees_all = self.may_inspect(document) or self.may_restore(document)
        return document.extra if sees_all else open_extra(self.repository, document.extra)

    def lacks_members_files(self, document: GuardedWithFiles[FileT]) -> bool:
        """Whether a member could read files of this document that the actor cannot."""
        is_outsider = self.audience(document) is Audience.EVERYONE
        return is_outsider and any(audience_of(document, file) is Audience.MEMBERS for file in document.current_files)

    # Filters for querysets. `via` is the path to the document from another model, such as "document__".

    def _controlled(self, via: str) -> Q:
        rule = self.visibility
        if rule.everything:
            return ~_NOTHING
        return _NOTHING if rule.owner is None else _q(via, registerer=rule.owner)

    def _public(self, via: str) -> Q:
        return _q(via, public=True) if self.visibility.public else _NOTHING

    def _here(self, via: str, state: str = LIVE) -> Q:
        return _q(via, repository=self.repository.pk, state=state)

    def _not_locked(self, via: str) -> Q:
        return _q(via, status__in=WITH_OWNER) if self.needs_review else Q()

    def followed(self, via: str = "") -> Q:
        return self._here(via) & self._controlled(via)

    def reviewable(self, via: str = "") -> Q:
        """What is under review, for a reviewer. It includes their own, which they cannot decide on."""
        if not self.is_reviewer:
            return _NOTHING
        others = Q() if self.may_add else ~_q(via, registerer=self.actor)
        return self._here(via) & _q(via, status__in=UNDER_REVIEW) & others

    def editable(self, via: str = "") -> Q:
        return self.followed(via) & self._not_locked(via)

    def restorable(self, via: str = "") -> Q:
        return self._here(via, TRASHED) & self._controlled(via) & self._not_locked(via)

    def viewable(self, via: str = "") -> Q:
        return self._here(via) & (self._public(via) | self._controlled(via))

    def readable(self, via: str = "") -> Q:
        opened = _q(via, embargo_until=None) | _q(via, embargo_until__lte=timezone.localdate())
        return self._here(via) & ((self._public(via) & opened) | self._controlled(via) | self.reviewable(via))


_NOTHING = Q(pk__in=[])


def _q(via: str, **lookups: object) -> Q:
    return Q(**{via + name: value for name, value in lookups.items()})


def viewable_in(accesses: Sequence[Access]) -> Q:
    """Like `Access.viewable`, for many repositories. Those where the actor has the same rights share one clause."""
    groups: dict[Visibility, list[Access]] = {}
    for access in accesses:
        groups.setdefault(access.visibility, []).append(access)
    found = _NOTHING
    for alike in groups.values():
        here = Q(repository__in=[access.repository.pk for access in alike], state=LIVE)
        found |= here & (alike[0]._public("") | alike[0]._controlled(""))
    return found


def _no_repository() -> NotFound:
    return NotFound(_("There is no such repository, or it is for its members only."))


@prepared.objects
def _with_slug(slug: Placeholder) -> QuerySet[Repository]:
    return Repository.objects.filter(slug=slug)


def enter(actor: User | None, slug: str) -> Access:
    """Fetch and authorise together. A repository that the actor may not see is as good as absent."""
    found = _with_slug(slug) if slug.isprintable() else []
    if not found or not (access := Access.of(actor, found[0])).may_enter:
        raise _no_repository()
    return access


def entrances(actor: User | None, *, only: Sequence[str] = ()) -> list[Access]:
    """The actor's access to each repository that they may see, by name. `only` names the fields to fetch."""
    repositories: QuerySet[Repository] = Repository.objects.order_by("name")
    if only:
        repositories = repositories.only("members_only", *only)
    if actor is None or actor.is_superuser or not actor.is_active:
        every = [Access.of(actor, repository) for repository in repositories]
    else:
        rows = actor.memberships.values_list("repository", "role", "reviewer")
        roles = {pk: (role, reviewer) for pk, role, reviewer in rows}
        every = [Access(repository, actor, *roles.get(repository.pk, (None, False))) for repository in repositories]
    return [access for access in every if access.may_enter]
