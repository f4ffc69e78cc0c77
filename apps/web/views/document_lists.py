"""Lists of the documents that a person may edit, and changes to many at once.

They come from the database and not from an engine, so that they are never behind and work during an outage.
"""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from apps.accounts.models import User
from apps.browse import collections
from apps.common import text, versions
from apps.common.errors import Invalid, Stale
from apps.documents import selection
from apps.documents.actions import bulk, bulk_edits, bulk_job
from apps.documents.models import Document
from apps.publishing import usage
from apps.repositories.decorators import in_repository
from apps.repositories.models import Repository, ReviewStatus, Role
from apps.repositories.policy import Access
from apps.repositories.vocabulary import LICENCES

PER_PAGE = 100


@dataclass(frozen=True)
class _Owner:
    username: str
    full_name: str
    may_deposit: bool

    @property
    def label(self) -> str:
        """The user name tells two people of one name apart."""
        return f"{self.full_name} ({self.username})" if self.full_name else self.username


class _StaleSelection(Stale):
    def __init__(self, ids: list[str]) -> None:
        super().__init__(
            _(
                "Someone else has changed the documents that are still selected, so they were left as they were. "
                "Check them, and apply again."
            )
        )
        self.ids = ids


@require_http_methods(["GET", "HEAD", "POST"])
@in_repository
def mine(request: HttpRequest, access: Access) -> HttpResponse:
    access.require_add()
    assert access.actor is not None
    filters = selection.filters_in(request.GET) | {"owner": access.actor.username}
    return _list(request, access, "web/my_documents.html", filters)


@require_http_methods(["GET", "HEAD", "POST"])
@in_repository
def everything(request: HttpRequest, access: Access) -> HttpResponse:
    access.require_manage()
    return _list(request, access, "web/all_documents.html", selection.filters_in(request.GET))


def _list(request: HttpRequest, access: Access, template: str, filters: dict[str, str]) -> HttpResponse:
    selected = [text.line(each) for each in request.POST.getlist("id")]
    status = 200
    if request.method == "POST":
        try:
            return _act_on_all(request, access, filters) if "all" in request.POST else _act(request, access, selected)
        except _StaleSelection as error:
            messages.error(request, str(error))
            selected, status = error.ids, error.status
        except Invalid as error:
            messages.error(request, str(error))
    opened, documents = timezone.now(), selection.matches(access, filters).for_display()
    pages = Paginator(documents.order_by("-id"), PER_PAGE).get_page(request.GET.get("page"))
    totals = usage.totals(document.pk for document in pages)
    withheld = [] if access.may_manage else ["hand_over", *(["publish", "unpublish"] if access.needs_review else [])]
    context: dict[str, Any] = {
        "pages": pages,
        "rows": [(document, totals[document.pk]) for document in pages],
        "selected": selected,
        "seen": opened.isoformat(),
        "job": bulk_job.latest(access),
        "statuses": ReviewStatus.choices,
        "settable_fields": bulk_edits.settable_fields(access.repository),
        "licences": list(LICENCES),
        "actions": {name: label for name, label in bulk.ACTIONS.items() if name not in withheld},
        "collections": collections.visible(access).values_list("path", flat=True)[:500],
    }
    if access.may_manage:
        context["owners"] = _owners(access.repository)
    return render(request, template, context, status=status)


def _owners(repository: Repository) -> list[_Owner]:
    """Those who may deposit, and others who own documents, such as a superuser or a former member. Ordered by name."""
    depositors = repository.memberships.exclude(role=Role.USER).filter(user__is_active=True)
    may_deposit = Q(pk__in=depositors.values("user"))
    users = User.objects.filter(may_deposit | Q(pk__in=repository.documents.values("registerer")))
    rows = users.annotate(may_deposit=may_deposit).values_list("username", "full_name", "may_deposit")
    return sorted((_Owner(*row) for row in rows), key=lambda owner: text.folded(owner.label))


def _act_on_all(request: HttpRequest, access: Access, filters: dict[str, str]) -> HttpResponse:
    """It always asks first, since the page shows only some of the documents."""
    action, field = request.POST.get("action", ""), request.POST.get("field", "")
    value = text.line(request.POST.get(action, ""))
    seen = _time(request.POST.get("seen", ""))
    if "confirmed" in request.POST:
        bulk_job.start(access, action, value, field, filters, seen=seen)
        return redirect(request.get_full_path())
    bulk.prepare(access, action, value, field)
    matches = selection.matches(access, filters)
    count = matches.count()
    warning = ngettext("This changes %(count)s document.", "This changes all %(count)s matching documents.", count)
    what = [bulk_edits.settable_fields(access.repository).get(field, "") if action == "set_field" else "", value]
    context = {
        "names": [*matches.order_by("-id").values_list("title", flat=True)[:10], *(["…"] if count > 10 else [])],
        "action": ": ".join(filter(None, [str(bulk.ACTIONS.get(action, action)), *what])),
        "warning": warning % {"count": f"{count:,}"},
        "back": request.get_full_path(),
        "hidden": [
            *(("action", action), (action, value), ("field", field)),
            *(("all", "yes"), ("seen", seen.isoformat()), ("confirmed", "yes")),
        ],
    }
    return render(request, "web/confirm.html", context)


def _time(sent: str) -> datetime:
    with suppress(ValueError):
        if (time := datetime.fromisoformat(sent)).tzinfo:
            return time
    return timezone.now()


def _act(request: HttpRequest, access: Access, selected: list[str]) -> HttpResponse:
    action = request.POST.get("action", "")
    seen = {each: versions.parse(request.POST.get(f"version-{each}")) for each in selected}
    if action == "delete" and selected and "confirmed" not in request.POST:
        chosen = Document.objects.filter(access.followed(), pk__in=selected[: bulk.MOST])
        context = {
            "names": chosen.values_list("title", flat=True),
            "action": bulk.ACTIONS[action],
            "warning": _("They leave search and every list at once. You can restore them from the trash for 30 days."),
            "back": request.get_full_path(),
            "hidden": [
                ("action", action),
                ("confirmed", "yes"),
                *(("id", each) for each in selected),
                *((f"version-{each}", version) for each, version in seen.items() if version),
            ],
        }
        return render(request, "web/confirm.html", context)
    value, field = request.POST.get(action, ""), request.POST.get("field", "")
    outcome = bulk.apply(access, action, selected, value, versions=seen, field=field)
    if count := len(outcome.done):
        done = ngettext("Done for %(count)s document.", "Done for %(count)s documents.", count)
        messages.success(request, done % {"count": count})
    for cause in dict.fromkeys(cause for each, cause in outcome.refused.items() if each not in outcome.stale):
        messages.warning(request, _("Some were left as they were: %(cause)s") % {"cause": cause})
    if outcome.stale:
        raise _StaleSelection(outcome.stale)
    return redirect(request.get_full_path())
