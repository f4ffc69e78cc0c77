"""A site whose background processes are forked from one that has imported the code, so a restart is cheap.

Importing is nine tenths of their start-up. All that they do with the data at a start is still done each time.
"""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import psutil

from tests.site import Site
from tests.support import ROOT, eventually


class Forked(psutil.Process):
    """As much of `subprocess.Popen` as `Site` uses. It is not this process's child, so its status is in a file."""

    def __init__(self, pid, folder):
        super().__init__(pid)
        self.status_file, self.returncode = folder / f"status-{pid}", None

    def poll(self):
        with suppress(psutil.NoSuchProcess):
            if self.returncode is None and self.is_running() and self.status() != psutil.STATUS_ZOMBIE:
                return None
        if self.returncode is None:
            noted = self.status_file.read_text() if self.status_file.exists() else ""
            self.returncode = int(noted or -signal.SIGKILL)
        return self.returncode

    def wait(self, timeout=60):
        eventually(lambda: self.poll() is not None, timeout)


class ForkingSite(Site):
    parent, mutex = None, threading.Lock()

    def spawn(self, *arguments):
        with self.mutex:
            if self.parent is None:
                with (self.folder / "log").open("ab") as log:
                    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log}
                    command = [sys.executable, "-m", __name__, self.folder]
                    self.parent = subprocess.Popen(command, env=self.env, cwd=ROOT, text=True, **pipes)
            print(json.dumps(list(map(str, arguments))), file=self.parent.stdin, flush=True)
            self.processes.append(process := Forked(int(self.parent.stdout.readline()), self.folder))
        return process

    def __exit__(self, *error):
        super().__exit__(*error)
        if self.parent:
            self.parent.communicate()


def fork_commands(folder):
    """Fork for each line of arguments on standard input, and answer with the child's process id."""
    import django
    from django.urls import get_resolver

    os.environ["DJANGO_SETTINGS_MODULE"] = "repo_core.settings"
    django.setup()
    get_resolver().url_patterns  # noqa: B018
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # So that killed children leave no zombies.
    for line in sys.stdin:
        if child := os.fork():
            print(child, flush=True)
        else:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            os.dup2(2, 1)
            run(json.loads(line), folder / f"status-{os.getpid()}")
            return


def run(arguments, status_file):
    from repo_core import cli

    sys.argv[1:], status = arguments, "1"
    try:
        cli.main()
        status = "0"
    finally:
        status_file.write_text(status)


if __name__ == "__main__":
    fork_commands(Path(sys.argv[1]))
