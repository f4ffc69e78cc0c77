"""Turns visitors away quickly when there are more than the site can serve, so that those who work here get through."""

import re
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import nullcontext
from typing import cast

from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse, StreamingHttpResponse
from django.utils.translation import gettext as _

from apps.accounts import tokens
from apps.common.errors import BadToken
from apps.common.middleware import View
from apps.web import turns

THREADS = 48 if connection.vendor == "sqlite" else 12
"""Of one web process. A slow upload or download holds one, and each may hold a connection to a database server."""
BUSY = min(8, THREADS // 2)
"""With this many requests under way in one process, it takes no more of visitors' costly ones."""
FULL = THREADS * 3 // 4
"""With this many, downloads included, it takes none of theirs. The other threads are for those who are signed in."""
BURST_SECONDS = 1
"""A crowd is served in turn for this long before `FULL` applies, as a few browsers can ask for that many pictures."""
RETRY_SECONDS = 10

_DEEP_PAGE = 10
_STACKED_FILTERS = 3
_LARGE_DOWNLOAD = 1_000_000
_NOT_FILTERS = {"q", "page", "per_page", "sort", "match", "engine", "year_to"}
_ALWAYS_SERVED = ("/healthz", "/sign-in/")
_PICTURE = re.compile(r"/read/[0-9]+/pictures/([0-9]+)/$")


class Visitors:
    """Counts the requests that this process is answering, and the large downloads that it is sending."""

    def __init__(self) -> None:
        self.count = 0
        self.downloads = 0
        self.calm_at = 0.0
        """When a request last found the process less than half full."""
        self._mutex = threading.RLock()  # The garbage collector may end a download while its thread holds this.

    def admit(self, *, is_costly: bool) -> bool:
        with self._mutex:
            now, load = time.monotonic(), self.count + self.downloads
            if load < FULL / 2:
                self.calm_at = now
            is_full = load >= FULL and now - self.calm_at >= BURST_SECONDS
            if is_full or (is_costly and self.count >= BUSY):
                return False
            self.count += 1
            return True

    def leave(self) -> None:
        with self._mutex:
            self.count -= 1

    def begin_download(self) -> bool:
        """Downloads are allowed no burst, because slow ones would keep every thread."""
        with self._mutex:
            if self.downloads >= FULL:
                return False
            self.downloads += 1
            return True

    def end_download(self) -> None:
        with self._mutex:
            self.downloads -= 1


visitors = Visitors()
_turns = turns.Turns()


class _Download:
    """A response's content, which counts as a download until the server closes or drops it."""

    def __init__(self, content: Iterator[bytes]) -> None:
        self.content = content
        self.close = weakref.finalize(self, visitors.end_download)

    def __iter__(self) -> Iterator[bytes]:
        yield from self.content


def shed_load(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.method not in ("GET", "HEAD") or request.path_info.startswith(_ALWAYS_SERVED):
            return get_response(request)
        if not visitors.admit(is_costly=_is_costly(request)):
            return get_response(request) if _is_signed_in(request) else _refusal(request)
        try:
            goes_first = visitors.count > turns.AT_ONCE and _is_signed_in(request)
            with nullcontext() if goes_first else _turns.take():
                response = get_response(request)
        finally:
            visitors.leave()
        return _counted(request, response) if isinstance(response, StreamingHttpResponse) else response

    return middleware


def _counted(request: HttpRequest, response: StreamingHttpResponse) -> HttpResponseBase:
    """A large download holds its thread long after its view has returned."""
    if request.method == "HEAD" or int(response.get("Content-Length", "0")) < _LARGE_DOWNLOAD:
        return response
    if visitors.begin_download():
        response.streaming_content = _Download(cast(Iterator[bytes], response.streaming_content))
    elif not _is_signed_in(request):
        response.close()
        return _refusal(request)
    return response


def _is_costly(request: HttpRequest) -> bool:
    """Crawlers get lost in deep pages, of lists and of files, and in combinations of facets. People seldom go there."""
    picture = _PICTURE.search(request.path_info)
    page = picture[1] if picture else request.GET.get("page", "")
    filters = sum(bool(value) for name, values in request.GET.lists() if name not in _NOT_FILTERS for value in values)
    is_deep = page.isdecimal() and int(page[:10]) > _DEEP_PAGE
    return is_deep or (filters >= _STACKED_FILTERS and "verb" not in request.GET)


def _is_signed_in(request: HttpRequest) -> bool:
    try:
        return tokens.actor(request) is not None
    except (BadToken, OperationalError, InterfaceError):  # Only in the view do these become an error page.
        return False


def _refusal(request: HttpRequest) -> HttpResponse:
    """It uses no template and no query, so that refusing costs far less than answering."""
    message = _("The site is busy. Try again in a few seconds.")
    headers = {"Retry-After": str(RETRY_SECONDS)}
    if request.path_info.startswith("/api/"):
        response: HttpResponse = JsonResponse({"detail": message}, status=503, headers=headers)
    else:
        response = HttpResponse(message, "text/plain; charset=utf-8", status=503, headers=headers)
    response._has_been_logged = True  # type: ignore[attr-defined]  # Django would log each of thousands as an error.
    return response
