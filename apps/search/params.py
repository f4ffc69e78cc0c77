"""The state of a search, as a URL holds it."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.common import text, validators
from apps.common.errors import Invalid
from apps.search.labels import EXTRA
from engines.registry import ADAPTERS

MAX_QUERY = 2_000
MAX_PER_PAGE = 100
MAX_PAGE = 10**9
MAX_FILTER_VALUES = 100
MAX_EXTRA_FILTERS = 9

SORTS = {
    "relevance": gettext_lazy("Best match"),
    "newest": gettext_lazy("Newest additions"),
    "oldest": gettext_lazy("Oldest additions"),
    "title": gettext_lazy("Title"),
    "-year": gettext_lazy("Year, latest first"),
    "year": gettext_lazy("Year, earliest first"),
}
MATCHES = {
    "auto": gettext_lazy("All words if possible"),
    "all": gettext_lazy("All words"),
    "any": gettext_lazy("Any word"),
}


def clean_query(typed: str) -> str:
    """Line breaks stay, because a word pasted from a PDF may be hyphenated at one."""
    if len(typed) > MAX_QUERY:
        refusal = _("A query may have at most %(limit)s characters. Shorten it.") % {"limit": f"{MAX_QUERY:,}"}
        raise Invalid(refusal, fields={"q": refusal})
    return text.paragraphs(typed.replace("\0", " "))


def _is_yes(typed: str) -> bool:
    return typed.lower() not in ("0", "false", "no", "off")


def _values(query: QueryDict, name: str) -> tuple[str, ...]:
    values = tuple(dict.fromkeys(filter(None, map(text.line, query.getlist(name)))))
    if len(values) > MAX_FILTER_VALUES:
        raise Invalid(fields={text.line(name): _("Choose at most %(limit)s.") % {"limit": MAX_FILTER_VALUES}})
    return values


_CLEANERS = {
    "match": lambda value: validators.one_of(value, MATCHES),
    "collection": lambda value: "/".join(filter(None, map(text.line, value.split("/")))),
    "year_from": lambda value: validators.whole_number(value, -9999, 9999),
    "year_to": lambda value: validators.whole_number(value, -9999, 9999),
    "sort": lambda value: validators.one_of(value, SORTS),
    "page": lambda value: validators.whole_number(value, 1, MAX_PAGE),
    "per_page": lambda value: validators.whole_number(value, 1, MAX_PER_PAGE),
    "engine": lambda value: validators.one_of(value, ADAPTERS),
    "mine": _is_yes,
    "has_text": _is_yes,
}
_REPEATABLE = ("category", "author", "keyword", "language", "repository")
_NO_FILTERS: dict[str, Any] = dict.fromkeys((*_REPEATABLE, "extra"), ()) | {"collection": "", "mine": False}
_NO_FILTERS |= dict.fromkeys(("year_from", "year_to", "has_text"))


@dataclass(frozen=True)
class SearchParams:
    q: str = ""
    match: str = "auto"
    category: tuple[str, ...] = ()
    author: tuple[str, ...] = ()
    collection: str = ""
    year_from: int | None = None
    year_to: int | None = None
    sort: str = ""
    page: int = 1
    per_page: int = 20
    engine: str = ""
    mine: bool = False
    preferred: tuple[int, str] = (20, "")
    """The reader's own `per_page` and `engine`, which a URL need not repeat."""
    keyword: tuple[str, ...] = ()
    language: tuple[str, ...] = ()
    has_text: bool | None = None
    extra: tuple[tuple[str, str], ...] = ()
    """Each parameter `extra.NAME`, with one of its values."""
    repository: tuple[str, ...] = ()
    """Slugs. Only a search of the whole site heeds them."""

    @classmethod
    def parse(cls, query: QueryDict, *, per_page: int = 20, engine: str = "") -> Self:
        """A parameter that is absent or empty takes its default, as forms send them."""
        given = {name: value for name in _CLEANERS if (value := str(query.get(name, "")).strip())}
        values: dict[str, Any] = {"per_page": per_page, "engine": engine} | validators.fields(given, _CLEANERS)
        values |= {name: _values(query, name) for name in _REPEATABLE}
        extra = [(text.line(name), each) for name in query if name.startswith(EXTRA) for each in _values(query, name)]
        if len(dict(extra)) > MAX_EXTRA_FILTERS:
            raise Invalid(_("Filter by at most %(limit)s extra fields at once.") % {"limit": MAX_EXTRA_FILTERS})
        values["extra"] = tuple(extra)
        return cls(q=clean_query(str(query.get("q", ""))), preferred=(per_page, engine), **values)

    def url(self, **changes: Any) -> str:
        """The query string of this search with some changes. Any change but of `page` goes back to the first page."""
        if changes:
            changes.setdefault("page", 1)
        parts = self._parts | {name: self._part(name, value) for name, value in changes.items()}
        return "?" + "&".join(filter(None, parts.values()))

    @cached_property
    def _parts(self) -> dict[str, str]:
        """Each parameter, encoded. It is cached because a page has a hundred links that each change only one or two."""
        return {name: self._part(name, getattr(self, name)) for name in _DEFAULTS}

    def _part(self, name: str, value: Any) -> str:
        usual = {"per_page": self.preferred[0], "engine": self.preferred[1]}.get(name, _DEFAULTS[name])
        if value in (usual, None, ""):
            return ""
        if name == "extra":
            return urlencode(value)
        return urlencode({name: int(value) if isinstance(value, bool) else value}, doseq=True)

    @property
    def is_filtered(self) -> bool:
        return any(getattr(self, name) != nothing for name, nothing in _NO_FILTERS.items())

    def unfiltered_url(self) -> str:
        return self.url(**_NO_FILTERS)


_DEFAULTS = {field.name: field.default for field in fields(SearchParams) if field.name != "preferred"}
