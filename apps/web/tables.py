"""A document's fields as text, for a table of results and for its own page."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, urlencode

from django.utils import formats, timezone
from django.utils.translation import gettext as _

from apps.browse import collections
from apps.common.addresses import route
from apps.documents import languages
from apps.documents.models import Document
from apps.documents.people import bylines, names
from apps.documents.people.identities import SUPERVISOR
from apps.repositories import vocabulary
from apps.repositories.policy import Access, open_files
from apps.search.results import Hit
from engines.records import LONGEST_KEYWORD

_WEB_ADDRESS = re.compile(r"https?://[^\s/]+\S*", re.IGNORECASE)
_DOI = re.compile(r"(?:doi:\s*)?(10\.\d{4,9}/\S+)", re.IGNORECASE)
_ON_THE_RECORD = ("category", "date", "subject", "keywords", "language", "rights", "links", "collection", "comments")
_MOST_IN_A_CELL = 6


@dataclass(frozen=True)
class Value:
    text: str
    url: str = ""
    orcid: str = ""


@dataclass(frozen=True)
class Table:
    """The title is always the first column, and is not among these."""

    headings: list[str]
    rows: list[tuple[Hit, list[str]]]

    @property
    def labelled_rows(self) -> list[tuple[Hit, list[tuple[str, str]]]]:
        """Each cell with its heading, which a phone shows beside it."""
        return [(hit, list(zip(self.headings, cells, strict=True))) for hit, cells in self.rows]


def table(access: Access, columns: Sequence[str], hits: Sequence[Hit]) -> Table:
    labels = vocabulary.column_labels(access.repository)
    names = [name for name in columns if name != "title" and name in labels]
    rows = [(hit, ["; ".join(texts(hit.document, name, access)[:_MOST_IN_A_CELL]) for name in names]) for hit in hits]
    return Table([labels[name] for name in names], rows)


def record(access: Access, document: Document) -> list[tuple[str, list[Value]]]:
    """Each field that has a value, but for those that head the page."""
    labels = vocabulary.column_labels(access.repository)

    def built_in(name: str) -> tuple[str, list[Value]]:
        return labels[name], [Value(each, _link(access, document, name, each)) for each in texts(document, name)]

    rows = [built_in(name) for name in (*_ON_THE_RECORD, "registerer", "created", "modified")]
    rows[2:2] = _extra_rows(access, document)
    return [(label, values) for label, values in rows if values]


def people(access: Access, document: Document, role: str) -> list[Value]:
    """Its names as printed. Each leads to its person's page, unless the reader is only here to review."""
    start = route("people:person", access.repository.slug, "0").removesuffix("0/")
    is_listed = access.may_view(document)
    return [
        Value(
            names.shown(each.printed), f"{start}{each.person_id}/" if each.person_id and is_listed else "", each.orcid
        )
        for each in bylines.of(document, role)
    ]


def _extra_rows(access: Access, document: Document) -> list[tuple[str, list[Value]]]:
    extra = access.readable_extra(document)
    defined = {field.name: field for field in access.repository.extra_fields}
    rows = []
    for name in dict.fromkeys([*defined, *extra]):
        label = vocabulary.localised(defined[name].label) if name in defined else name
        is_private = name in access.repository.private_fields
        is_filter = name in defined and not is_private and (defined[name].facet or defined[name].browsable)
        values = [
            Value(vocabulary.shown(name, each), _filter(access, name, each) if is_filter else _outward_link(each))
            for each in extra.get(name, [])
        ]
        if name == SUPERVISOR and values:
            values = people(access, document, SUPERVISOR)
        rows.append((_("%(label)s (private)") % {"label": label} if is_private else label, values))
    return rows


def _filter(access: Access, name: str, value: str) -> str:
    return f"{access.repository.get_absolute_url()}?{urlencode({f'extra.{name}': value[:LONGEST_KEYWORD]})}"


def texts(document: Document, name: str, access: Access | None = None) -> list[str]:
    """Without `access`, only the files and fields that are open to every reader are given."""
    if name not in vocabulary.FIELD_LABELS:
        extra = access.readable_extra(document) if access else document.open_extra
        return [vocabulary.shown(name, each) for each in extra.get(name, [])]
    match name:
        case "authors":
            value: Any = [names.shown(each) for each in document.authors]
        case "category":
            value = vocabulary.localised(document.category)
        case "language":
            value = [languages.in_words(tag) for tag in languages.several(document.language)]
        case "rights":
            value = [vocabulary.localised(line) for line in document.rights.splitlines()]
        case "date":
            value = document.date or document.year
        case "collection":
            value = document.collection_path
        case "registerer":
            value = document.registerer.display_name
        case "files":
            value = [file.name for file in (access.readable_files(document) if access else open_files(document))]
        case _:
            value = getattr(document, name)
    return as_texts(value)


def as_texts(value: Any) -> list[str]:
    match value:
        case None | "":
            return []
        case bool():
            return [_("Yes") if value else _("No")]
        case list():
            return [text for each in value for text in as_texts(each)]
        case dict():
            return [f"{name}: {'; '.join(as_texts(each))}" for name, each in value.items()]
        case datetime.datetime():
            return [formats.date_format(timezone.localtime(value))]
        case datetime.date():
            return [formats.date_format(value)]
    return [str(value)]


def _link(access: Access, document: Document, name: str, text: str) -> str:
    search = access.repository.get_absolute_url() + "?"
    if name == "category":
        return search + urlencode({"category": document.category})
    if name == "keywords":
        return search + urlencode({"q": 'keyword:"{}"'.format(text.replace('"', " ")[:500])})
    if name == "collection":
        return collections.url(access, text)
    return _outward_link(text)


def _outward_link(text: str) -> str:
    """Only a web address, a DOI or a licence leads off the site."""
    if doi := _DOI.fullmatch(text):
        return "https://doi.org/" + quote(doi[1])
    return text if _WEB_ADDRESS.fullmatch(text) else vocabulary.LICENCES.get(text, "")
