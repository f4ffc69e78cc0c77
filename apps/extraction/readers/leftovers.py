"""Finds the text that office-oxide may pass over: SmartArt, charts, comments, and boxes on notes pages and sheets."""

import re
from collections.abc import Iterator
from struct import unpack_from

from lxml import etree

from apps.extraction.containers import Archive
from apps.extraction.readers import trees

_PARTS = re.compile(r"(?:.*/(?:notesSlides/|diagrams/data|charts/chart|drawings/drawing|comments/?))[^/]*\.xml")
_NOTES, _WIDE_TEXT, _NARROW_TEXT = 0x03F0, 0x0FA0, 0x0FA8
_TEXT_OBJECT, _CONTINUE = 0x01B6, 0x003C


def of_package(archive: Archive) -> Iterator[str]:
    """The paragraphs of the side parts of a DOCX, PPTX or XLSX."""
    for name in filter(_PARTS.fullmatch, archive.namelist()):
        try:
            root = trees.parse(archive.part(name))
        except etree.XMLSyntaxError:
            continue
        etree.strip_elements(root, "{*}rPh", "{*}fld", "{*}numCache")
        for paragraph in root.iter("{*}p", "{*}text", "{*}pt"):
            runs = paragraph.iter("{*}t", "{*}v", "{*}br")
            if paragraph.find(".//{*}p") is None:
                yield "".join(run.text or " " for run in runs) or paragraph.text or ""


def of_slides(stream: bytes) -> Iterator[str]:
    """The text on the notes pages of a PPT, from its tree of records."""
    at = notes_end = 0
    while at + 8 <= len(stream):
        options, kind, length = unpack_from("<HHI", stream, at)
        at += 8
        if kind == _NOTES and unpack_from("<I", stream, at + 8)[0] not in (0, 0x80000000, 0x80000001):  # not a master
            notes_end = at + length
        elif at < notes_end and kind in (_WIDE_TEXT, _NARROW_TEXT):
            text = stream[at : at + length].decode("utf-16-le" if kind == _WIDE_TEXT else "latin-1", "replace")
            yield from text.splitlines()
        if not (at < notes_end and options & 0xF == 0xF):
            at += length


def of_sheets(stream: bytes) -> Iterator[str]:
    """The text boxes of an XLS. Each is a record with its length, and its characters in the records that follow."""
    at, wanted, text = 0, 0, ""
    while at + 4 <= len(stream):
        kind, length = unpack_from("<HH", stream, at)
        at += 4 + length
        if kind == _TEXT_OBJECT and length >= 12:
            wanted, text = unpack_from("<H", stream, at - length + 10)[0], ""
        elif kind == _CONTINUE and len(text) < wanted and length:
            text += stream[at - length + 1 : at].decode("utf-16-le" if stream[at - length] else "latin-1", "replace")
            if len(text) >= wanted:
                yield from text.splitlines()
        else:
            wanted = 0
