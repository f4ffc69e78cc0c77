"""What the rest of Pressmark calls to read files. Any thread may call, and a bad file never raises."""

from collections.abc import Sequence
from pathlib import Path

from apps.extraction import limits
from apps.extraction.front_matter.results import FrontMatter
from apps.extraction.results import Extraction, Suggestion
from apps.extraction.sandbox.pool import Sandbox

_reading = Sandbox(limits.READING)
_describing = Sandbox(limits.DESCRIBING)
_recognising = Sandbox(limits.RECOGNISING)  # separate, as its children cannot raise their priority again


def extract(path: Path, name: str) -> Extraction:
    """The text and thumbnail of the file at `path`, which its owner calls `name`. Scans are left for `recognise`."""
    return extract_many([(path, name)])[0]


def extract_many(files: Sequence[tuple[Path, str]]) -> list[Extraction]:
    """As `extract`, with one round trip to one child."""
    return [result for result in _reading.run("extract", files) if isinstance(result, Extraction)]


def recognise(path: Path, name: str, language: str = "") -> Extraction:
    """As `extract`, with OCR where it is needed, at the lowest priority. `language` ("de") is tried first."""
    (result,) = _recognising.run("recognise", [(path, name)], language)
    assert isinstance(result, Extraction)
    return result


def free_memory() -> None:
    """For when no file waits. One reading process stays a little longer, so that the next upload is read at once."""
    _reading.stop_idle(keep=1)
    _recognising.stop_idle(keep=0)


def describe(path: Path, name: str) -> Suggestion:
    """The file's title and authors, where it has good ones."""
    (result,) = _describing.run("describe", [(path, name)])
    return result if isinstance(result, Suggestion) else Suggestion()


def catalogue(path: Path, name: str) -> FrontMatter:
    """As `describe`, and for a thesis or paper in PDF or DOCX, all that its front matter gives."""
    (result,) = _describing.run("catalogue", [(path, name)])
    return result if isinstance(result, FrontMatter) else FrontMatter()


def title_page(path: Path, name: str) -> Extraction:
    """A PDF's title page as a picture in `thumbnail`, or a Word file's as text in `pages`. Other files have neither."""
    (result,) = _describing.run("title_page", [(path, name)])
    assert isinstance(result, Extraction)
    return result
