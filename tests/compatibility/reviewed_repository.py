"""The part of a frozen site that has review, private fields, closed files, people, DOIs and quotas."""

import json

import requests

from tests.support import eventually

SLUG = "reviewed"
SETTINGS = {
    "agreement": "I may deposit this.",
    "required": ["authors"],
    "doi": "jalc",
    "doi_prefix": "10.1234",
    "depositor_quota_mb": 50,
    "fields": [{"name": "student_number", "label": "Student number", "private": True}],
}


def fill(site, admin):
    """Returns what the API answers to the admin, and the status of some addresses for a visitor."""
    site.run("createrepo", SLUG, "--review")
    site.run("grant", "admin", SLUG, "admin")
    student = site.account("student", SLUG, "uadmin")

    def send(session, method, path, **options):
        response = session.request(method, site.api(SLUG, path).rstrip("/"), **options)
        assert response.ok, response.text
        return response.json() if response.content else None

    def hand_in(title, author, *steps):
        fields = {"title": title, "authors": [author], "public": "true", "extra": '{"student_number": ["S123"]}'}
        path = "documents/" + send(student, "POST", "documents", data=fields, files={"file": ("a.txt", title)})["id"]
        send(student, "POST", f"{path}/files", data={"access": "closed"}, files={"file": ("form.txt", f"{title} form")})
        for action in steps:
            step = {"action": action, "agree": True} if action == "submit" else {"action": action, "comment": "Seen."}
            send(student if action == "submit" else admin, "POST", f"{path}/review", json=step)
        return path

    send(admin, "PATCH", "", json=SETTINGS)
    send(admin, "POST", "invitations", json={"role": "uadmin", "uses": 200})
    paths = [
        accepted := hand_in("Accepted", "Lindqvist, Orla", "submit", "accept"),
        withdrawn := hand_in("Withdrawn", "Lindqvist, O.", "submit", "accept"),
        hand_in("Returned", "Okafor, Chidi", "submit", "return"),
        submitted := hand_in("Submitted", "Okafor, Chidi", "submit"),
        hand_in("Draft", "Okafor, Chidi"),
    ]
    kept, other = (send(admin, "GET", path)["people"][0]["id"] for path in (accepted, withdrawn))
    send(admin, "POST", f"people/{kept}/merge", json={"others": [other]})
    send(admin, "POST", f"{withdrawn}/withdraw", json={"reason": "It was deposited twice."})
    send(admin, "POST", f"{submitted}/review/links", json={"name": "A supervisor"})
    # These bytes are closed in the repository, so an import must hold them.
    (closed := site.folder / "closed").mkdir()
    (closed / "renamed.txt").write_text("Accepted form")
    eventually(lambda: all(send(admin, "GET", path)["last_indexed"] for path in paths))
    # Invitations and supervisors' links expire, so a later version could not give the same lists of them.
    asked = ["", "members", "submissions", f"people/{kept}", *paths]
    pages = [f"/r/{SLUG}/d/{path.partition('/')[2]}/{name}" for path in paths for name in ("", "a.txt", "form.txt")]
    return {
        "answers": answers(site, admin, [f"{SLUG}/{path}" for path in [*asked, *(f"{each}/review" for each in paths)]]),
        "statuses": statuses(site, pages),
    }


def answers(site, admin, paths):
    """Without each `version`: most are digests, which change when a later release adds a column."""
    found = {path: admin.get(f"{site.url}/api/v1/repositories/{path}".rstrip("/")).json() for path in paths}
    return json.loads(json.dumps(found).replace(site.url, ""), object_hook=_without_version)


def _without_version(members):
    return {name: value for name, value in members.items() if name != "version"}


def statuses(site, addresses):
    return {address: requests.get(site.url + address).status_code for address in addresses}
