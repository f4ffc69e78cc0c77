"""The manual, as pages of the site, so that a form can link to its help with no other server."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString, mark_safe
from django.views.decorators.http import require_safe
from markdown_it import MarkdownIt

_LINK_UPWARDS = re.compile(r"\[(?P<words>[^]]+)\]\((?P<target>\.\./[^)]*)\)")
_PICTURE_TYPES = {".png": "image/png", ".svg": "image/svg+xml"}
_CONTENTS = {
    "For readers": "searching reading browsing",
    "For students and other depositors": "handing-in depositing cataloguing formats",
    "For reviewers and admins": "reviewing administering people importing publishing dois offline",
    "For the site's operator": "deploying migrating sign-on growing preservation security performance",
    "Reference": "settings commands api details/searching details/formats details/importing details/publishing "
    "details/dois details/offline",
    "For engineers": "architecture indexes python adding-an-engine adding-a-reader",
}


@require_safe
def contents(request: HttpRequest) -> HttpResponse:
    groups = {
        heading: [(f"{name}.md", _title(_files()[f"{name}.md"])) for name in names.split()]
        for heading, names in _CONTENTS.items()
    }
    return render(request, "web/manual_contents.html", {"groups": groups})


@require_safe
def show(request: HttpRequest, page: str) -> HttpResponse:
    """Addresses end as the files' names do, so the manual's own links work unchanged."""
    if (path := _files().get(page)) is None:
        raise Http404
    if path.suffix in _PICTURE_TYPES:
        return HttpResponse(path.read_bytes(), content_type=_PICTURE_TYPES[path.suffix])
    return render(request, "web/manual.html", {"title": _title(path), "html": _rendered(path)})


@cache
def _files() -> dict[str, Path]:
    folder: Path = settings.MANUAL_DIR
    found = (path for path in folder.rglob("*") if path.suffix in (".md", *_PICTURE_TYPES))
    return {path.relative_to(folder).as_posix(): path for path in found}


@cache
def _title(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].removeprefix("# ")


@cache
def _rendered(path: Path) -> SafeString:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(_without_links_to_the_source(path))
    for opening, content in pairwise(tokens):
        if opening.type == "heading_open":  # The anchor that GitHub would give it.
            opening.attrSet("id", re.sub(r"[^\w -]", "", content.content.lower()).replace(" ", "-"))
    return mark_safe(markdown.renderer.render(tokens, markdown.options, {}))


def _without_links_to_the_source(path: Path) -> str:
    """The page's text. The site serves nothing outside the manual, so a link that leaves it becomes plain words."""

    def kept(link: re.Match[str]) -> str:
        is_inside = (path.parent / link["target"]).resolve().is_relative_to(settings.MANUAL_DIR.resolve())
        return link[0] if is_inside else link["words"]

    return _LINK_UPWARDS.sub(kept, path.read_text("utf-8"))
