"""moto's S3 server with one private bucket. It keeps objects in memory, so a restart empties it."""

import sys
from importlib.util import find_spec
from pathlib import Path

from .machine import cached, download, install, run
from .service import HOST, PASSWORD, USER, Service

VERSION = "5.2.5"
# moto's `server` extra would bring what every other Amazon service needs too.
PACKAGES = (f"moto[s3]=={VERSION}", "flask>=3.1,<4", "flask-cors>=6,<7")
BUCKET = "pressmark"


class S3(Service):
    def __init__(self, folder: Path, secure: bool) -> None:
        super().__init__(folder, secure=False)

    def launch(self) -> None:
        python = cached(f"moto-{VERSION}", _install) / "bin" / "python"
        environment = {
            "AWS_ACCESS_KEY_ID": USER,
            "AWS_SECRET_ACCESS_KEY": PASSWORD,
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        self.spawn("server", python, "-m", "moto.server", "-H", HOST, "-p", self.port("server"), env=environment)

    def ready(self) -> bool:
        # Making a bucket that is there already changes nothing.
        self.request("server", f"/{BUCKET}", method="PUT")
        return True

    def exports(self) -> dict[str, str]:
        url = f"s3://{USER}:{PASSWORD}@{BUCKET}/files?endpoint={self.url('server')}&region=us-east-1"
        return dict.fromkeys(["PRESSMARK_STORAGE_URL", "PRESSMARK_TEST_S3_URL"], url)


def _install(folder: Path) -> None:
    if not find_spec("ensurepip"):
        install("python3-venv")
    run(sys.executable, "-m", "venv", folder)
    download(folder / "bin" / "python", "-m", "pip", "install", *PACKAGES)
