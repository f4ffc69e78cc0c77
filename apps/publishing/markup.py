"""Writes XML and addresses that stay valid whatever the text holds."""

import datetime
import re
from urllib.parse import quote

from django.http import HttpResponse

XSI = "http://www.w3.org/2001/XMLSchema-instance"

_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_UNSAFE = re.compile('[&<>"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]')
_WEB = re.compile(r"(https?://[a-z0-9][a-z0-9.-]*(?::[0-9]{1,5})?)([/?][^#\s]*)?(?:#(\S*))?", re.I | re.A)
_LONE_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")


class Xml(str):
    """Markup, as opposed to text that is yet to be escaped."""


Content = str | list["Content"]


def _escaped(text: str) -> str:
    return _UNSAFE.sub(lambda found: _ESCAPES.get(found[0], ""), text)


def _written(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Xml) else _escaped(content)
    return "".join(map(_written, content))


def element(name: str, content: Content = "", attributes: dict[str, str] | None = None) -> Xml:
    """An element, without those of its attributes that are empty.

    It is written as text because a tree library would hoist a record's namespace declarations into the envelope, and
    harvesters that cut records out would lose them.
    """
    given = "".join(f' {key}="{_escaped(value)}"' for key, value in attributes.items() if value) if attributes else ""
    return Xml(f"<{name}{given}>{_written(content)}</{name}>")


def each(name: str, *values: str, attributes: dict[str, str] | None = None) -> Xml:
    """One element for each value that is not empty."""
    return Xml("".join([element(name, value, attributes) for value in values if value]))


def stamp(moment: datetime.datetime) -> str:
    return moment.astimezone(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def response(root: Xml, content_type: str = "application/xml") -> HttpResponse:
    body = f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'
    return HttpResponse(body, content_type=f"{content_type}; charset=utf-8")


def web_address(text: str) -> str:
    """The text as a well-formed http or https URI, or "" if it is none."""
    if not (found := _WEB.fullmatch(text)):
        return ""
    rest, fragment = (quote(_LONE_PERCENT.sub("%25", part or ""), "/?:@!$&'()*+,;=%") for part in found.groups()[1:])
    return found[1] + rest + (f"#{fragment}" if fragment else "")
