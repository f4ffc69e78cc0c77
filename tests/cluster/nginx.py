"""Real nginx on loopback, running deploy/nginx.conf with only its addresses and certificate changed."""

import re
import socket
import subprocess
from contextlib import contextmanager

from tests.support import ROOT, eventually, program, self_signed

MAIN = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    {site}
}}
"""


@contextmanager
def nginx(folder, *, http, https, upstream):
    """Takes three ports, and yields the certificate that a client must trust."""
    certificate, key = self_signed(folder)
    site = (ROOT / "deploy" / "nginx.conf").read_text()
    for theirs, ours in {
        r"listen \[::\].*": "",
        r"listen 80\b": f"listen 127.0.0.1:{http}",
        r"listen 443\b": f"listen 127.0.0.1:{https}",
        r"127\.0\.0\.1:8000": f"127.0.0.1:{upstream}",
        r"server_name library\.example\.edu": "server_name 127.0.0.1",
        r"/etc/ssl/certs/.*\.pem": str(certificate),
        r"/etc/ssl/private/.*\.key": str(key),
    }.items():
        site, count = re.subn(theirs, ours, site)
        assert count, theirs
    (folder / "nginx.conf").write_text(MAIN.format(site=site))

    def listening():
        assert process.poll() is None, (folder / "error.log").read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", https)) == 0

    with subprocess.Popen([program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "error.log"]) as process:
        try:
            eventually(listening)
            yield certificate
        finally:
            process.kill()
