"""Keeps what was typed when a form is sent after its sign-in has expired."""

import json
from typing import Any

from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.common.addresses import origin

_SALT = "resume"
_LIFE = 24 * 3600


def offer(request: HttpRequest) -> HttpResponse:
    """Refuse the form, and offer to send it again: at once if signed in, otherwise after signing in."""
    # Only a form of our own is carried on. Another site's must stay refused.
    ours = request.headers.get("Origin") == origin(request) or request.headers.get("Sec-Fetch-Site") == "same-origin"
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken" and "password" not in name
    ]
    typed = {"action": request.get_full_path(), "fields": fields, "had_files": bool(request.FILES)}
    context = {"typed": typed, "resume": signing.dumps(typed, salt=_SALT, compress=True)} if ours else {}
    return render(request, "accounts/resume.html", context, status=403)


def after_sign_in(request: HttpRequest) -> HttpResponse | None:
    """The page that sends the interrupted form, if the sign-in carried one."""
    try:
        typed: dict[str, Any] = signing.loads(request.POST.get("resume", ""), salt=_SALT, max_age=_LIFE)
    except (signing.BadSignature, json.JSONDecodeError):
        return None
    return render(request, "accounts/resume.html", {"typed": typed})
