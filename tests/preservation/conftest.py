import pytest

from tests.preservation import holdings


@pytest.fixture
def made(cast):
    return holdings.fill(cast)
