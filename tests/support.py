"""Helpers for tests that need something from outside the checkout."""

import os
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def absent(reason):
    """Skip for want of a server, program or file; under `scripts/test --all` that is a failure."""
    if os.environ.get("TEST_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


def shared(name):
    path = SHARED / name
    if not path.exists():
        absent(f"../shared/{name} is absent")
    return path


def eventually(check, timeout=90):
    """Poll until `check` returns something true, and return that."""
    deadline = time.monotonic() + timeout
    while not (result := check()):
        assert time.monotonic() < deadline, f"still false after {timeout} s: {check}"
        time.sleep(0.1)
    return result
