"""The health check."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from apps.jobs import leases


@require_safe
def health(request: HttpRequest) -> JsonResponse:
    """200 while the database answers. The site serves without a worker or an engine, so neither fails it."""
    return JsonResponse({"status": "ok", "worker": leases.worker_running()})
