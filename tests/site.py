"""Runs Pressmark as an operator does: real commands and a real server, on a data folder of their own."""

import os
import socket
import subprocess
import sys
from contextlib import suppress

import psutil
import requests

from tests.support import eventually

PASSWORD = "correct horse battery"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Site:
    """`Site(folder, SOLR_URL=...)` sets PRESSMARK_SOLR_URL. Leaving the `with` block ends all that it started."""

    program = (sys.executable, "-c", "from repo_core.cli import main; main()")

    def __init__(self, folder, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.data = folder, folder / "data"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PRESSMARK_")}
        self.env = inherited | {
            f"PRESSMARK_{name}": str(value) for name, value in {"DATA": self.data, **settings}.items()
        }
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes = []
        self.server = None

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            self.kill(process)

    def run(self, *arguments, stdin="", check=True):
        """Run a command to its end."""
        done = subprocess.run(
            [*self.program, *map(str, arguments)],
            env=self.env,
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def spawn(self, *arguments):
        """Start a command in the background. Its output goes to `log`."""
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(
                [*self.program, *map(str, arguments)],
                env=self.env,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.processes.append(process)
        return process

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def start(self, *arguments):
        """Start `serve`, and wait until it answers."""
        self.server = self.spawn("serve", "--port", self.port, *arguments)

        def healthy():
            assert self.server.poll() is None, self.log
            with suppress(requests.RequestException):
                return requests.get(f"{self.url}/healthz", timeout=10).ok

        eventually(healthy, timeout=180)
        return self

    def stop(self):
        """Stop `serve` as systemd would."""
        self.server.terminate()
        self.server.wait(60)

    def kill(self, process=None):
        """`kill -9` of a process that this site started, by default the server, and of all its children."""
        process = process or self.server
        if process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                parent = psutil.Process(process.pid)
                for each in [parent, *parent.children(recursive=True)]:
                    with suppress(psutil.NoSuchProcess):
                        each.kill()
            process.wait()

    def account(self, name, slug=None, role="admin", superuser=False):
        """Make an account with `PASSWORD`, and return a `requests` session that carries its token."""
        self.run("adduser", name, "--password-stdin", *(["--superuser"] * superuser), stdin=PASSWORD)
        if slug:
            self.run("grant", name, slug, role)
        session = requests.Session()
        session.headers["Authorization"] = f"Bearer {self.run('token', name).stdout.strip()}"
        return session

    def api(self, slug, path="documents"):
        return f"{self.url}/api/v1/repositories/{slug}/{path}"
