"""The admin's overview of a repository."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.ingest import watching
from apps.jobs import leases
from apps.preservation import checks
from apps.repositories.policy import Access
from apps.repositories.routing import in_repository
from apps.search import health
from apps.web import overview

UNREAD_SHOWN = 10


@require_safe
@in_repository
def show(request: HttpRequest, access: Access) -> HttpResponse:
    unread = overview.unread_files(access)
    context = {
        "figures": overview.figures(access),
        "has_worker": leases.worker_running(),
        "engines": health.engine_states(access.repository),
        "reindexing": overview.latest_job(access, "reindex"),
        "check": checks.last_run(access.repository),
        "verifying": overview.latest_job(access, "verify"),
        "watches": watching.states(access),
        "unread": unread[:UNREAD_SHOWN],
        "unread_count": unread.count(),
        "changes": overview.recent_changes(access),
    }
    return render(request, "web/dashboard.html", context)


@require_POST
@in_repository
def repair(request: HttpRequest, access: Access) -> HttpResponse:
    overview.repair(access, request.POST.get("repair", ""))
    messages.success(request, _("It has started, and goes on in the background."))
    return redirect("dashboard", access.repository.slug)
