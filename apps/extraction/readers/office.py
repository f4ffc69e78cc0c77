"""Reads Word, PowerPoint and Excel files, old and new, through office-oxide."""

import re
import zipfile
from io import BytesIO
from typing import Literal

import office_oxide

from apps.extraction import detect, encodings
from apps.extraction.containers import Archive
from apps.extraction.readers import Reading, Source, rtf
from apps.extraction.results import Suggestion

_FORMATS: dict[str, Literal["docx", "xlsx", "pptx", "doc", "xls", "ppt"]] = {
    detect.DOCX: "docx",
    detect.PPTX: "pptx",
    detect.XLSX: "xlsx",
    detect.DOC: "doc",
    detect.PPT: "ppt",
    detect.XLS: "xls",
}
_ZIPPED = (detect.DOCX, detect.PPTX, detect.XLSX)
# office-oxide drops a word that has ruby, so ruby is undone before it sees the file.
_RUBY = re.compile(rb"<w:ruby>.*?<w:rubyBase>(.*?)</w:rubyBase>\s*</w:ruby>", re.DOTALL)
_EQUATION_FIELD = re.compile(rb"\x13\x00(?: \x00)?E\x00Q\x00(?:..){10,200}?\x15\x00", re.DOTALL)


def read(source: Source) -> Reading:
    thumbnail = None
    if source.content_type in _ZIPPED:
        with Archive(source.path) as archive:
            data = _markup_only(archive)
            if preview := archive.optional("docProps/thumbnail.jpeg"):
                from apps.extraction import thumbnails

                thumbnail = thumbnails.embedded(preview)
    else:
        data = source.path.read_bytes()
        if source.content_type == detect.DOC:
            data = _EQUATION_FIELD.sub(_without_ruby, data)
    with office_oxide.Document.from_bytes(data, _FORMATS[source.content_type]) as document:
        return Reading(document.plain_text().replace("\n[Notes]\n", "\n"), thumbnail)


def describe(source: Source) -> Suggestion:
    if source.content_type in _ZIPPED:
        from apps.extraction.readers import trees

        with Archive(source.path) as archive:
            core = trees.parse(archive.part("docProps/core.xml"))
        return Suggestion("".join(trees.texts(core, "title")), trees.texts(core, "creator"))
    import olefile

    with olefile.OleFileIO(str(source.path)) as storage:
        meta = storage.get_metadata()
    title, author = (
        encodings.decode(value, f"cp{meta.codepage}") if isinstance(value, bytes) else value or ""
        for value in (meta.title, meta.author)
    )
    return Suggestion(title, (author,))


def _markup_only(archive: Archive) -> bytes:
    """The package with its pictures and videos emptied, so that its size is checked and its memory is small."""
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            is_markup = name.lower().endswith((".xml", ".rels", ".vml")) or (name.startswith("xl/") and ".bin" in name)
            copy.writestr(name, _RUBY.sub(rb"</w:r>\1<w:r>", archive.part(name)) if is_markup else b"")
    return buffer.getvalue()


def _without_ruby(field: re.Match[bytes]) -> bytes:
    """The field's base text, then a blank field that keeps every offset in the file as it was."""
    base = rtf.ruby_base(field[0].decode("utf-16-le", "replace")).encode("utf-16-le")
    blank = "\x13" + " " * ((len(field[0]) - len(base)) // 2 - 2) + "\x15"
    return base + blank.encode("utf-16-le") if base else field[0]
