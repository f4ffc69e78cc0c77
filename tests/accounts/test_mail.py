"""Mail from a running site to a real SMTP server, which asks for TLS and a password."""

import email
import email.policy
import ssl
from urllib.parse import quote

import pytest
import requests
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.site import free_port
from tests.support import self_signed

SECRET = "p@ss/word:#1"


class Inbox(list):
    async def handle_DATA(self, _server, _session, envelope):
        self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


def check_password(_server, _session, _envelope, _mechanism, given):
    return AuthResult(success=(given.login, given.password) == (b"library@example.org", SECRET.encode()))


@pytest.mark.process
def test_an_invitation_arrives_and_a_stopped_mail_server_does_not_lose_the_link(site, tmp_path):
    certificate, key = self_signed(tmp_path)
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(certificate, key)
    demands = {"tls_context": tls, "require_starttls": True, "auth_required": True, "authenticator": check_password}
    server = Controller(inbox := Inbox(), hostname="127.0.0.1", port=free_port(), **demands)
    site.env |= {
        "PRESSMARK_EMAIL_URL": f"smtp+tls://library%40example.org:{quote(SECRET, safe='')}@127.0.0.1:{server.port}",
        "PRESSMARK_ADMIN_EMAIL": "library@example.org",
        "SSL_CERT_FILE": str(certificate),
    }
    site.run("createrepo", "theses", "--name", "学位論文 & more")
    admin = site.account("admin", "theses")
    site.start()

    def invite():
        return admin.post(site.api("theses", "invitations"), json={"role": "uadmin", "email": "a@example.org"}).json()

    server.start()
    try:
        sent = invite()
    finally:
        server.stop()
    (mail,) = inbox
    assert (sent["mailed"], mail["From"], mail["To"]) == (True, "library@example.org", "a@example.org")
    assert "学位論文 & more" in mail["Subject"]
    assert "学位論文 & more" in mail.get_content()
    assert sent["url"] in mail.get_content().split()
    unsent = invite()
    assert (unsent["mailed"], requests.get(unsent["url"], timeout=30).status_code) == (False, 200)
    assert "Could not send mail" in site.log
