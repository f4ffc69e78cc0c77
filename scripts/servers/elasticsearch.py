"""Elasticsearch from its integration-test distribution: the real server, without the optional modules."""

import json
import shlex
import shutil
import zipfile
from pathlib import Path

from .machine import JAVA_OPTS, cached, java, maven, run
from .service import HOST, PASSWORD, USER, Service

VERSION = "8.19.3"
ROLE = {
    "cluster": ["monitor"],
    "indices": [{"names": ["pressmark*", "test*"], "privileges": ["manage", "read", "write"]}],
}
"""The least that Pressmark needs, as docs/growing.md gives it."""


class Elasticsearch(Service):
    refuses_root = True

    def launch(self) -> None:
        if self.pid("node"):
            return
        home = self.folder / "home"
        (self.folder / "tmp").mkdir(exist_ok=True)
        environment = {
            "ES_JAVA_HOME": str(java().resolve().parent.parent),
            "ES_JAVA_OPTS": shlex.join([*JAVA_OPTS, "-XX:-AlwaysPreTouch"]),
            "ES_TMPDIR": str(self.folder / "tmp"),
        }
        if not (home / "config" / "ready").exists():
            # It writes beside its own programs, so each server has a copy.
            download = cached(f"elasticsearch-{VERSION}", _install)
            shutil.copytree(download / f"elasticsearch-{VERSION}", home, dirs_exist_ok=True)
            self._configure(home, environment)
        self.spawn("node", home / "bin" / "elasticsearch", env=environment)

    def ready(self) -> bool:
        health = json.loads(self.request("node", "/_cluster/health"))
        return health["initializing_shards"] == health["number_of_in_flight_fetch"] == 0

    def exports(self) -> dict[str, str]:
        return dict.fromkeys(["PRESSMARK_ELASTICSEARCH_URL", "PRESSMARK_TEST_ELASTICSEARCH_URL"], self.url("node"))

    def _configure(self, home: Path, environment: dict[str, str]) -> None:
        config = home / "config"
        settings = {
            "discovery.type": "single-node",
            "network.host": HOST,
            "http.port": self.port("node"),
            "transport.port": self.port("transport"),
            "cluster.routing.allocation.disk.threshold_enabled": False,
            "xpack.security.enabled": self.secure,
        }
        if self.secure:
            shutil.copy(self.make_certificate(), config)
            shutil.copy(self.certificate, config)
            settings |= {
                "xpack.security.http.ssl.enabled": True,
                "xpack.security.http.ssl.key": "key.pem",
                "xpack.security.http.ssl.certificate": self.certificate.name,
            }
        (config / "elasticsearch.yml").write_text("".join(f"{k}: {json.dumps(v)}\n" for k, v in settings.items()))
        if self.secure:
            (config / "roles.yml").write_text(f"pressmark: {json.dumps(ROLE)}\n")
            java_home = f"ES_JAVA_HOME={environment['ES_JAVA_HOME']}"
            users = home / "bin" / "elasticsearch-users"
            run("env", java_home, users, "useradd", USER, "-p", PASSWORD, "-r", "pressmark", **self.as_owner())
        (config / "ready").touch()


def _install(folder: Path) -> None:
    artifact = f"org.elasticsearch.distribution.integ-test-zip:elasticsearch:{VERSION}:zip"
    maven(folder, "dependency:copy", f"-Dartifact={artifact}", f"-DoutputDirectory={folder}")
    archive = folder / f"elasticsearch-{VERSION}.zip"
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(folder)
    archive.unlink()
    for script in folder.glob("*/bin/*"):
        script.chmod(0o755)
