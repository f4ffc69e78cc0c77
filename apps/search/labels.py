"""The labels of a document: exact values, beside category, author and year, that a search filters on and counts."""

from collections.abc import Iterable, Mapping

from apps.documents import languages
from apps.documents.models import Document
from apps.documents.people import bylines
from apps.documents.people.identities import SUPERVISOR
from apps.repositories.models import ExtraField, Repository

KEYWORD, LANGUAGE, HAS_TEXT = "keyword", "language", "has_text"
EXTRA = "extra."
BUILT_IN_FACET_SIZES = (("year", 200), ("category", 200), ("authors", 20))
_MOST_VALUES = 100
_COUNTED = 20


def of(document: Document, *, has_text: bool) -> dict[str, list[str]]:
    """Those that every reader of the document may know. `has_text` speaks of its open files."""
    extra = document.open_extra
    if SUPERVISOR in extra:
        extra[SUPERVISOR] = [each.identity.label for each in bylines.of(document, SUPERVISOR)]
    return {
        KEYWORD: document.keywords[:_MOST_VALUES],
        LANGUAGE: language_tags([document.language]),
        HAS_TEXT: [flag(has_text)],
        **of_extra(document.repository, extra),
    }


def of_extra(repository: Repository, extra: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Only fields that the repository defines have labels, since an import can bring any number of others."""
    names = [field["name"] for field in repository.fields if field["name"] in extra]
    return {EXTRA + name: extra[name][:_MOST_VALUES] for name in names}


def language_tags(typed: Iterable[str]) -> list[str]:
    """Without a region, so that en-GB and en-US count as one."""
    tags = [tag for each in typed for tag in languages.several(each)]
    return list(dict.fromkeys(tag.partition("-")[0] if languages.identify(tag).tag else tag for tag in tags))


def flag(value: bool) -> str:
    return "true" if value else "false"


def all_facet_sizes(repository: Repository) -> tuple[tuple[str, int], ...]:
    """Every facet of a repository's search, with how many of its values are counted."""
    return (*BUILT_IN_FACET_SIZES, *facet_sizes(repository))


def facet_sizes(repository: Repository) -> tuple[tuple[str, int], ...]:
    return sizes_with(field for field in repository.open_fields if field.facet)


def sizes_with(fields: Iterable[ExtraField]) -> tuple[tuple[str, int], ...]:
    marked = [EXTRA + field.name for field in fields]
    return tuple((name, _COUNTED) for name in (*marked, KEYWORD, LANGUAGE, HAS_TEXT))
