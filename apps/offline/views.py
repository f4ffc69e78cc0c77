"""The admin's page about offline copies."""

from django.http import HttpRequest, HttpResponse


def manage(request: HttpRequest, slug: str) -> HttpResponse:
    return HttpResponse(status=501)
