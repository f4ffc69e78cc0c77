"""The admin's overview of a repository."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.documents import quotas
from apps.ingest.importer import held
from apps.ingest.watch import actions as watch_actions
from apps.jobs import leases
from apps.preservation.verify import runner as verify_runner
from apps.repositories.decorators import in_repository
from apps.repositories.policy import Access
from apps.search.index import health
from apps.web import overview

UNREAD_SHOWN = 10
FAILURES_SHOWN = 10


@require_safe
@in_repository
def show(request: HttpRequest, access: Access) -> HttpResponse:
    unread = overview.unread_files(access)
    context = {
        "figures": overview.figures(access),
        "room": quotas.room(access),
        "has_worker": leases.worker_running(),
        "held_up": overview.held_up(access)[:FAILURES_SHOWN],
        "held_up_count": overview.count_held_up(access),
        "engines": health.engine_states(access.repository),
        "reindexing": overview.latest_job(access, "reindex"),
        "check": verify_runner.last_run(access.repository),
        "verifying": overview.latest_job(access, "verify"),
        "held_imports": held.recent(access),
        "watches": watch_actions.states(access),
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
