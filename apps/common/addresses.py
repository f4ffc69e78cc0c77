"""Where the site is, as readers see it, and where a request came from."""

import ipaddress
import os
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.urls import get_script_prefix, reverse

_ANY_ID = "0" * 16
_LISTENING = "_PRESSMARK_LISTENING"


def _last_served() -> Path:
    return settings.DATA_DIR / "address"


def announce(host: str, port: int) -> str:
    """Tell the web processes and later commands where `serve` listens, and return the address to open."""
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    os.environ[_LISTENING] = "*" if host in ("0.0.0.0", "::") else shown
    address = f"http://{shown}:{port}"
    if site_url() != address and not settings.PUBLIC_URL:
        _last_served().write_text(address)
    return site_url()


def site_url() -> str:
    """The site's address with any sub-path and no closing slash, for code that has no request."""
    if settings.PUBLIC_URL:
        return settings.PUBLIC_URL
    return (_last_served().exists() and _last_served().read_text()) or "http://127.0.0.1:8000"


def origin(request: HttpRequest | None) -> str:
    """What to put before a path from `reverse` to make it absolute."""
    if request is not None and not settings.PUBLIC_URL:
        return request.build_absolute_uri("/").removesuffix("/")
    parts = urlsplit(site_url())
    return f"{parts.scheme}://{parts.netloc}"


def route(name: str, *arguments: str) -> str:
    """Like `reverse`, but remembered. It is for the dozen addresses of a repository that each of its pages has."""
    return _reversed(get_script_prefix(), name, arguments)


@lru_cache(maxsize=10_000)
def _reversed(_script_prefix: str, name: str, arguments: tuple[str, ...]) -> str:
    return reverse(name, args=arguments)


def document_route(name: str, slug: str, document_id: str, *more: str) -> str:
    """Like `route`, for an address with a document's id after the slug. One answer is remembered for all documents."""
    before, _id, after = route(name, slug, _ANY_ID, *more).rpartition(_ANY_ID)
    return before + document_id + after


def absolute(request: HttpRequest | None, path: str) -> str:
    return origin(request) + path


def client_address(request: HttpRequest) -> str | None:
    """The reader's IP address. Only a proxy on the site's own network is believed about it."""
    peer = request.META.get("REMOTE_ADDR")
    try:
        if settings.PUBLIC_URL and ipaddress.ip_address(peer or "").is_private:
            return str(ipaddress.ip_address(request.headers.get("X-Forwarded-For", "").rsplit(",")[-1].strip()))
    except ValueError:
        pass
    return peer


def behind_proxy(application: WSGIApplication) -> WSGIApplication:
    """Make requests look as they did to the reader, whether or not the proxy strips the sub-path."""
    prefix = settings.FORCE_SCRIPT_NAME
    if not settings.PUBLIC_URL and (host := os.environ.get(_LISTENING)):
        settings.ALLOWED_HOSTS.append(host)

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if prefix and (environ["PATH_INFO"] + "/").startswith(prefix + "/"):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix)
        if settings.HTTPS and environ.get("HTTP_X_FORWARDED_PROTO") != "http":
            environ["wsgi.url_scheme"] = "https"
        return application(environ, start_response)

    return wrapped


def moved_to(request: HttpRequest, path: str) -> HttpResponse:
    """A redirect from a former address, which keeps the request's parameters."""
    query = request.GET.urlencode()
    return HttpResponsePermanentRedirect(f"{path}?{query}" if query else path)
