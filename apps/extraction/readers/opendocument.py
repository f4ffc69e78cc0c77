"""Reads OpenDocument texts, presentations, spreadsheets and drawings."""

from apps.extraction import thumbnails
from apps.extraction.containers import Archive
from apps.extraction.readers import Reading, Source, trees
from apps.extraction.results import Reason, Status, Suggestion, UnreadableError

_VOCABULARY = trees.Vocabulary(
    breaks={"p": "\n", "h": "\n", "line-break": "\n", "tab": "\t", "s": " "},
    hidden=frozenset(
        {"tracked-changes", "note-citation", "binary-data", "scripts", "automatic-styles", "styles", "creator", "date"}
    ),
    asides=frozenset({"note-body", "annotation", "ruby-text"}),
)


def read(source: Source) -> Reading:
    with Archive(source.path) as archive:
        if b"encryption-data" in archive.optional("META-INF/manifest.xml"):
            raise UnreadableError(Reason.PASSWORD, Status.LOCKED)
        embedded = [name for name in archive.namelist() if name.endswith("/content.xml")]
        roots = [trees.parse(archive.part(name)) for name in ("content.xml", *embedded)]
        if styles := archive.optional("styles.xml"):
            roots += trees.parse(styles).iter("{*}header", "{*}footer")
        preview = archive.optional("Thumbnails/thumbnail.png")
    text = "\n".join(trees.flatten(root, _VOCABULARY) for root in roots)
    return Reading(text, thumbnails.embedded(preview))


def describe(source: Source) -> Suggestion:
    with Archive(source.path) as archive:
        meta = trees.parse(archive.part("meta.xml"))
    # In this format, `creator` is whoever saved the file last.
    return Suggestion("".join(trees.texts(meta, "title")[:1]), trees.texts(meta, "initial-creator"))
