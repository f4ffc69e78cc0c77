"""Finds a title on a first page: its largest text."""

import re
from itertools import groupby
from statistics import median

import pypdfium2 as pdfium
import pypdfium2.raw as api

from apps.extraction.readers.pdf.textlayer import font_size
from apps.extraction.suggestions import is_title

STANDS_OUT = 1.15  # times the size of the page's ordinary text
_INSTITUTION = re.compile(
    r"(?i)\b(universit\w+|institute|faculty|department|college|school) (of|de|für)\b|university$|研究科|大[学學]$"
)


def largest_text(characters: pdfium.PdfTextPage) -> str:
    """The largest run of lines that reads as a title, passing over a heading such as "Master's Thesis"."""
    lines: list[tuple[float, str]] = []
    start = 0
    for line in characters.get_text_range(0, min(4000, characters.count_chars())).split("\r\n"):
        offsets = [start + offset for offset, character in enumerate(line) if not character.isspace()]
        indexes = [api.FPDFText_GetCharIndexFromTextIndex(characters, offset) for offset in offsets[::4]]
        # A stamp up the margin, as preprint servers add, is often the largest text of all.
        if indexes and not 0.5 < api.FPDFText_GetCharAngle(characters, indexes[0]) < 5.8:
            lines.append((round(median(font_size(characters, index) for index in indexes), 1), line.strip()))
        start += len(line) + 2
    if not lines or median(len(text) for _, text in lines) < 3:  # vertical writing comes a character to the line
        return ""
    ordinary = median(size for size, text in lines for _ in text) if len(lines) > 15 else min(lines)[0]
    runs = [(size, "\n".join(text for _, text in run)) for size, run in groupby(lines, key=lambda line: line[0])]
    for size, text in sorted(runs, key=lambda run: -run[0])[:2]:
        if size >= STANDS_OUT * ordinary and is_title(" ".join(text.split())) and not _INSTITUTION.search(text):
            return text.replace("\ufffe", "")
    return ""
