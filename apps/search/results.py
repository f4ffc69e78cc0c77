"""What a search gives to pages and to the API."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.safestring import SafeString

from apps.documents.models import Document, File


@dataclass(frozen=True)
class Snippet:
    html: SafeString
    page: int | None = None
    """The physical page, from 1. None in metadata, and where the format has no pages."""
    file: File | None = None
    field: str = ""
    """The metadata field that it is from, if any. A title is a snippet only when nothing else matched."""

    @property
    def url(self) -> str:
        """The page of the file, or nothing for metadata."""
        return self.file.get_absolute_url() + (f"#page={self.page}" if self.page else "") if self.file else ""


@dataclass(frozen=True)
class Hit:
    document: Document
    title_html: SafeString
    snippets: tuple[Snippet, ...] = ()


@dataclass(frozen=True)
class FacetValue:
    value: str | int
    count: int


@dataclass(frozen=True)
class Results:
    total: int
    relaxed: bool
    engine: str
    fell_back_from: str
    """The engine that was asked for, when another had to answer."""
    hits: tuple[Hit, ...]
    facets: Mapping[str, tuple[FacetValue, ...]]
    did_you_mean: str = ""
