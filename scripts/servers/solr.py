"""Solr from its jars: standalone, or two SolrCloud nodes and ZooKeeper, each a process that a test can kill."""

import base64
import hashlib
import json
import os
import shutil
from pathlib import Path

from .machine import JAVA_OPTS, cached, java, maven, program, run
from .service import HOST, PASSWORD, USER, Service

HERE = Path(__file__).parent
CONFIGSETS = HERE.parent.parent / "engines" / "solr" / "configsets"


class Solr(Service):
    def launch(self) -> None:
        if self.secure and not self.certificate.exists():
            self._secure()
        shutil.copytree(CONFIGSETS, self.folder / "node" / "configsets", dirs_exist_ok=True)
        if self.secure:
            # The runner ignores its TLS settings outside this mode.
            _spawn_node(self, "node", ("-Djetty.testMode=true",), (self.folder / "keys.p12", PASSWORD))
        else:
            _spawn_node(self, "node")

    def ready(self) -> bool:
        cores = json.loads(self.request("node", "/solr/admin/cores?indexInfo=false"))["status"]
        return not any("isLoading" in core for core in cores.values())

    def exports(self) -> dict[str, str]:
        return dict.fromkeys(["PRESSMARK_SOLR_URL", "PRESSMARK_TEST_SOLR_URL"], self.url("node", "/solr"))

    def _secure(self) -> None:
        key = self.make_certificate()
        files = ["-inkey", key, "-in", self.certificate, "-out", self.folder / "keys.p12"]
        run(program("openssl", "openssl"), "pkcs12", "-export", *files, "-passout", f"pass:{PASSWORD}")
        salt = os.urandom(32)
        digest = hashlib.sha256(hashlib.sha256(salt + PASSWORD.encode()).digest()).digest()
        credentials = {USER: " ".join(base64.b64encode(part).decode() for part in (digest, salt))}
        plugin = {"class": "solr.BasicAuthPlugin", "blockUnknown": True, "credentials": credentials}
        (self.folder / "node").mkdir()
        (self.folder / "node" / "security.json").write_text(json.dumps({"authentication": plugin}))


class SolrCloud(Service):
    NODES = ("node1", "node2")

    def __init__(self, folder: Path, secure: bool) -> None:
        super().__init__(folder, secure=False)

    def launch(self) -> None:
        port = self.port("zookeeper")
        settings = self.folder / "zoo.cfg"
        settings.write_text(
            f"dataDir={self.folder / 'zookeeper'}\nclientPortAddress={HOST}\nclientPort={port}\n"
            "tickTime=2000\nadmin.enableServer=false\nforceSync=no\n"
        )
        self.spawn("zookeeper", *_java(self), "org.apache.zookeeper.server.ZooKeeperServerMain", settings)
        for node in self.NODES:
            _spawn_node(self, node, options=(f"-DzkHost={HOST}:{port}", "-DwaitForZk=120"))

    def ready(self) -> bool:
        for node in self.NODES:
            cluster = json.loads(self.request(node, "/solr/admin/collections?action=CLUSTERSTATUS"))["cluster"]
            if len(cluster["live_nodes"]) < len(self.NODES):
                return False
        return True

    def exports(self) -> dict[str, str]:
        urls = ",".join(self.url(node, "/solr") for node in self.NODES)
        return dict.fromkeys(["PRESSMARK_SOLR_URL", "PRESSMARK_TEST_SOLRCLOUD_URL"], urls)


def _spawn_node(service: Service, name: str, options: tuple[str, ...] = (), arguments: tuple[object, ...] = ()) -> None:
    home = service.folder / name
    home.mkdir(exist_ok=True)
    shutil.copy(HERE / "solr.xml", home)
    port = service.port(name)
    properties = [f"-Dsolr.install.dir={home}", f"-Dsolr.log.dir={home}", f"-DhostPort={port}", *options]
    service.spawn(name, *_java(service), *properties, "SolrLauncher", home, port, *arguments)


def _java(service: Service) -> list[object]:
    sources = (HERE / "pom.xml").read_bytes() + (HERE / "SolrLauncher.java").read_bytes()
    jars = cached(f"solr-{hashlib.sha256(sources).hexdigest()[:8]}", _install)
    logging = f"-Dlog4j2.configurationFile={HERE / 'log4j2.properties'}"
    return [java(), *JAVA_OPTS, logging, f"-Djava.io.tmpdir={service.folder}", "-cp", f"{jars}:{jars}/*"]


def _install(folder: Path) -> None:
    shutil.copy(HERE / "pom.xml", folder)
    maven(folder, "dependency:copy-dependencies", f"-DoutputDirectory={folder}")
    run(java().with_name("javac"), "-proc:none", "-cp", f"{folder}/*", "-d", folder, HERE / "SolrLauncher.java")
