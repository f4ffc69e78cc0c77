"""Runs each test that asks for `engine` or `shelf` on every engine."""

import pytest

from engines.embedded import EmbeddedEngine
from tests.engines.servers import REMOTE_ENGINES, remote_engine
from tests.engines.shelf import Shelf

ENGINES = ["embedded", *(pytest.param(name, marks=pytest.mark.service) for name in REMOTE_ENGINES)]


@pytest.fixture(scope="module", params=ENGINES)
def engine(request, tmp_path_factory):
    if request.param == "embedded":
        return EmbeddedEngine(tmp_path_factory.mktemp("indexes"))
    return remote_engine(request.param)


@pytest.fixture(scope="module")
def shared_shelf(engine):
    """One index for a module, because a server takes a second or more to make one."""
    shelf = Shelf(engine)
    yield shelf
    shelf.close()


@pytest.fixture
def shelf(shared_shelf):
    yield shared_shelf
    shared_shelf.clear()
