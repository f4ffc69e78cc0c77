"""Makes the checkout's virtual environment, with nothing but the standard library."""

import hashlib
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")


def run(*command: object) -> None:
    """Stop with the command's own status if it fails."""
    if status := subprocess.call([str(part) for part in command], cwd=ROOT):
        sys.exit(status)


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Wait for any other script of this checkout that is installing, since two runs of pip in one folder fail."""
    with Path(__file__).open() as lock:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                print("Waiting for another script to finish installing.", file=sys.stderr, flush=True)
                fcntl.flock(lock, fcntl.LOCK_EX)
            except OSError:
                pass  # Some network file systems have no locks.
        yield


@one_at_a_time()
def install(requirements: str) -> None:
    """Install the pinned packages and Pressmark itself, unless these very ones are there."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(
            f"Pressmark needs Python 3.11 or later, and this is {sys.version.split()[0]}. Try: python3.11 {sys.argv[0]}"
        )
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in (requirements, "pyproject.toml")))
    wanted.update(bytes(ROOT))
    stamp = VENV / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return
    print("Installing into .venv. The first time takes a minute or two.", file=sys.stderr, flush=True)
    if not any(BIN.glob("pip*")):
        run(sys.executable, "-m", "venv", VENV)
    pip = (BIN / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps")
    run(*pip, "--requirement", requirements, "--editable", ".")
    run(BIN / "python", "-m", "compileall", "-q", "apps", "engines", "repo_core")  # pip has compiled the rest.
    stamp.write_text(wanted.hexdigest())
