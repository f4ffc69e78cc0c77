import pytest

from apps.search import asking, duties


@pytest.fixture(autouse=True)
def no_memory_of_failures(monkeypatch):
    """A process rests an engine for some seconds after it fails. Tests do not wait for that."""
    monkeypatch.setattr(duties, "RETRY_SECONDS", 0)
    monkeypatch.setattr(asking, "SHUNNED_SECONDS", 0)
