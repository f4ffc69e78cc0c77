"""Fixtures for the whole suite: a scratch data folder, a fixed cast, a browser and real sites."""

import gc
import os
import shutil

import pytest
from django.core.cache import caches
from django.utils import translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from hypothesis.internal.conjecture import providers

from tests.support import absent

pytest_plugins = ["tests.ordering"]
# As in the `pressmark` command. By default the collector keeps going over the many objects that tests load.
gc.set_threshold(20_000, 10, 20)

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")
# Hypothesis also draws on the constants of whichever modules are loaded, which would tie examples to the tests' order.
providers._get_local_constants = lambda: providers._local_constants


def pytest_addoption(parser):
    parser.addoption("--only-database-tests", action="store_true", help="only the tests that TEST_DATABASE affects")


def pytest_collection_modifyitems(config, items):
    if os.environ.get("TEST_DATABASE"):
        items[:] = [item for item in items if not item.get_closest_marker("sqlite")]
    if config.getoption("--only-database-tests"):
        fixtures = {"db", "transactional_db", "live_server", "django_db_setup"}
        items[:] = [item for item in items if fixtures & set(item.fixturenames) or item.get_closest_marker("django_db")]
        # What a browser does with a page or an offline copy does not depend on the database behind it.
        items[:] = [item for item in items if not item.get_closest_marker("browser")]


@pytest.fixture(autouse=True)
def data_folder(settings, tmp_path_factory):
    """Each test has its own store and indexes."""
    folder = tmp_path_factory.mktemp("data")
    (folder / "tmp").mkdir()
    settings.DATA_DIR = folder
    settings.FILE_UPLOAD_TEMP_DIR = str(folder / "tmp")
    settings.ENGINES = {"embedded": str(folder / "indexes")}
    store = {"BACKEND": "apps.documents.storage.DurableStorage", "OPTIONS": {"location": folder / "files"}}
    settings.STORAGES = settings.STORAGES | {"default": store}
    return folder


@pytest.fixture(autouse=True)
def forgetting():
    """What a process remembers between requests does not reach the next test, whichever that is."""
    yield
    from apps.publishing import usage_buffer
    from apps.search import failover, tasks

    translation.deactivate()
    for memory in (*caches.all(), failover._failed, tasks._failed, tasks._counted, tasks._turns, usage_buffer._pending):
        memory.clear()


@pytest.fixture
def cast(db):
    from tests.cast import Cast

    return Cast()


@pytest.fixture(scope="module")
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program:
        absent("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django would take for async code.
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic", "--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def page(chromium):
    """A fresh browser tab. A script's error, or a breach of the Content-Security-Policy, fails the test."""
    context = chromium.new_context(viewport={"width": 1280, "height": 900})
    context.set_default_timeout(60_000)
    tab, faults = context.new_page(), []
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    yield tab
    context.close()
    assert not faults


@pytest.fixture
def site(tmp_path):
    """An empty site of real processes, not yet started."""
    from tests.site import Site

    with Site(tmp_path / "site") as made:
        yield made
