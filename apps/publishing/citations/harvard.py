"""Writes the Harvard citation (Cite Them Right), which every document's page and every offline record has.

citeproc-py takes a quarter of a page's time to apply that CSL style. A test holds this module to the same output.
"""

import re
from dataclasses import dataclass

from apps.documents.people import names
from apps.publishing.citations import csl
from apps.publishing.records import PAGE_DASH, Record
from engines.analysis import formulas

_MOST_AUTHORS = 3
_WHOLE_WORKS = ("book", "report", "thesis", "graphic")
"""The CSL types whose titles are not put in quotation marks."""
_WITH_PAGES = ("chapter", "paper-conference", "article-journal", "article", "book", "report")
_ENDS_A_SENTENCE = tuple(".?!。？！")


@dataclass(frozen=True)
class _Words:
    last_author: str
    others: str
    no_date: str
    quotes: str
    available_at: str
    page: str
    pages: str


_ENGLISH = _Words("and", "et al.", "no date", "‘’", "Available at", "p.", "pp.")
_JAPANESE = _Words("と", "ほか", "日付なし", "「」", "入手先", "ページ", "ページ")


def citation(record: Record, *, with_address: bool = True) -> str:
    """A record in Japanese is cited with Japanese words."""
    words = _JAPANESE if record.is_japanese else _ENGLISH
    text = _sentences(_work(record, words), *_source(record))
    text = ", ".join(filter(None, [text, _volume(record), _pages(record, words)]))
    address = f"https://doi.org/{record.doi}" if record.doi else record.url
    text = _sentences(text, f"{words.available_at}: {address}" if with_address else "")
    return text if text.endswith(_ENDS_A_SENTENCE) else f"{text}."


def _sentences(first: str, *others: str) -> str:
    for other in filter(None, others):
        first += f" {other}" if first.endswith(_ENDS_A_SENTENCE) else f". {other}"
    return first


def _work(record: Record, words: _Words) -> str:
    """Authors, year, title, and what it appeared in. With no authors, the title takes their place."""
    kind, title = record.kind.csl, formulas.plain(record.title)
    year = str(int(record.date[:4])) if record.date else words.no_date
    shown_title = title if kind in _WHOLE_WORKS else f"{words.quotes[0]}{title}{words.quotes[1]}"
    container = record.container
    if container and kind in ("article", "article-journal") and not (record.pages or record.volume):
        container += " [Preprint]"
    named = ", ".join(filter(None, [shown_title if record.authors else "", container]))
    return f"{_authors(record, words) or title} ({year}) {named}".rstrip()


def _authors(record: Record, words: _Words) -> str:
    written = [_name(name) for name in record.authors[:_MOST_AUTHORS]]
    if len(record.authors) > _MOST_AUTHORS:
        return f"{written[0]} {words.others}"
    if len(written) < 2:
        return "".join(written)
    *first, last = written
    if record.is_japanese and not (first[-1][-1].isascii() or last[0].isascii()):
        return ", ".join(written)
    return f"{', '.join(first)} {words.last_author} {last}"


def _name(name: names.Name) -> str:
    if not name.family:
        return name.whole
    if names.is_east_asian(name.family):
        return f"{name.family} {name.given}".strip()
    return ", ".join(filter(None, [name.family, _initials(name.given), name.suffix]))


def _initials(given: str) -> str:
    """Mary Ann gives M.A., and Min-jun M.-J. A particle, such as van, stays whole."""
    written = ""
    for separator, word in re.findall(r"(-?)([^\s.-]+)", given):
        written += f"{separator}{word[0].upper()}." if separator or word[0].isupper() else f" {word} "
    return " ".join(written.split())


def _source(record: Record) -> tuple[str, ...]:
    if record.kind.csl in ("thesis", "report"):
        return csl.genre(record), record.issuer
    return () if record.kind.csl == "article-journal" else (record.issuer,)


def _volume(record: Record) -> str:
    if record.kind.csl != "article-journal":
        return ""
    return record.volume + (f"({record.issue})" if record.issue else "")


def _pages(record: Record, words: _Words) -> str:
    """An article that is continued further on has several stretches, such as 1-5, 9-12."""
    stretches = [ends for each in record.pages.split(",") if (ends := _ends(each))]
    if not stretches or record.kind.csl not in _WITH_PAGES:
        return ""
    is_one_page = len(stretches) == 1 and len(stretches[0]) == 1
    # Page numbers that have hyphens of their own, as in 3-1-3-9, keep them.
    written = ", ".join(("–" if len(ends) == 2 else "-").join(ends) for ends in stretches)
    return f"{words.page if is_one_page else words.pages} {written}"


def _ends(stretch: str) -> list[str]:
    return [number for number in PAGE_DASH.split(stretch.strip()) if number]
