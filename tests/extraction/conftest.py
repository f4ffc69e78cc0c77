"""Fixtures that put a sample on disk and read it in a real child process."""

import pytest

from apps.extraction import service, tesseract
from tests.support import absent


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        (path := tmp_path / "stored").write_bytes(content.encode() if isinstance(content, str) else content)
        return path, name

    return save


@pytest.fixture
def extract(save):
    return lambda name, content: service.extract(*save(name, content))


@pytest.fixture
def words(extract):
    """A sample's text, with each run of white space as one space."""

    def words(name, content):
        result = extract(name, content)
        assert (result.status, result.reason) == ("ok", "")
        return " ".join((" " if result.paged else "").join(result.pages).split())

    return words


@pytest.fixture
def ocr():
    if not tesseract.program() or not {"eng", "jpn"} <= set(tesseract.languages()):
        absent("Tesseract with English and Japanese is not installed")
