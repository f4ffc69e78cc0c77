"""The one fixed set of fields that every index has, whatever the repository's own fields are."""

from enum import StrEnum


class Text(StrEnum):
    """Ready tokens joined by spaces. Split on white space, change nothing, store nothing, rank by BM25(1.2, 0.75).

    A token has at most 120 characters, and may hold any character but white space and controls.
    """

    TEXT = "text"
    """Metadata and open text, as stems and character pairs in reading order."""
    WORDS = "words"
    """The same content as words: spelt out, as Japanese dictionary forms, and as single characters."""
    CLOSED_TEXT = "closed_text"
    """TEXT with the closed text included. Only a document under embargo has it."""
    CLOSED_WORDS = "closed_words"
    """WORDS with the closed text included."""
    TITLE = "title"
    FIELDED = "fielded"
    """Metadata, each token prefixed with the name of its field."""

    @property
    def has_positions(self) -> bool:
        """Whether phrases are searched here. The other fields need frequencies and lengths only."""
        return self not in (Text.WORDS, Text.CLOSED_WORDS)


class Keyword(StrEnum):
    """Any number of exact strings, of up to 1,000 characters each, spaces included. They never add to a score."""

    TAGS = "tags"
    """Filtered on only: who may see the document, its collections, and fingerprints."""
    CATEGORY = "category"
    AUTHORS = "authors"


class Number(StrEnum):
    """One signed 64-bit integer, for ranges and sorting. Values exceed 2**53: never pass them through a float."""

    ID = "id"
    SEQUENCE = "sequence"
    YEAR = "year"
    ADDED = "added"
    YEAR_UP = "year_up"
    YEAR_DOWN = "year_down"


TITLE_ORDER = "title_order"
"""One string, for sorting by code point."""

FACETS = (Number.YEAR, Keyword.CATEGORY, Keyword.AUTHORS)
