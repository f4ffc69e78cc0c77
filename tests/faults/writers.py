"""People who keep writing to a site that is being killed, and then check that what it acknowledged still holds.

A request that got no answer may or may not have been carried out, but never by half.
"""

import hashlib
import itertools
import threading
import time
from contextlib import contextmanager, suppress

import requests

from tests.datacite import PREFIX


def body(title):
    return f"heron {title} ".encode() * 300


def every_hit(url, session, **query):
    pages = (session.get(url, params={**query, "per_page": 100, "page": n}) for n in itertools.count(1))
    return [hit for page in itertools.takewhile(bool, (each.json()["hits"] for each in pages)) for hit in page]


class Requests:
    """Says when a request of a kind begins and how long the last one took, so that a kill can fall within one."""

    def __init__(self):
        self.seconds, self.cut_short = {}, []
        self._awaited, self._has_begun = None, threading.Event()

    @contextmanager
    def sending(self, kind):
        started = time.monotonic()
        if is_awaited := kind == self._awaited and kind in self.seconds:
            self._awaited = None
            self._has_begun.set()
        try:
            yield
        except requests.RequestException:
            self.cut_short += [kind] * is_awaited
            raise
        self.seconds[kind] = time.monotonic() - started

    def wait_for(self, kind):
        self._has_begun.clear()
        self._awaited = kind
        assert self._has_begun.wait(120), f"Nobody sends “{kind}” any more."
        return self.seconds[kind]


class Person:
    pause = 0.3

    def __init__(self, under_way):
        self.under_way = under_way

    def run(self, stopping):
        for number in itertools.count():
            if stopping.wait(self.pause):
                return
            with suppress(requests.RequestException):
                self.write(number)

    def send(self, kind, method, url, **content):
        with self.under_way.sending(kind):
            response = method(url, **content)
        assert response.ok, (kind, response.text)
        return response.json() if response.content else None


class Depositor(Person):
    """Uploads, edits and deletes."""

    def __init__(self, under_way, url, session, name):
        super().__init__(under_way)
        self.url, self.session, self.name = url, session, name
        self.present, self.edited, self.deleted, self.doubtful = set(), set(), set(), set()

    def write(self, number):
        self.doubtful.add(title := f"{self.name}n{number}")
        file = ("a.txt", body(title))
        made = self.send("upload", self.session.post, self.url, data={"title": title}, files={"file": file})
        if number % 4 == 3:
            self.send("delete", self.session.delete, f"{self.url}/{made['id']}")
            self.deleted.add(title)
        else:
            self.present.add(title)
            self.send("edit", self.session.patch, f"{self.url}/{made['id']}", json={"subject": "edited"})
            self.edited.add(title)
        self.doubtful.remove(title)

    def check(self, found):
        """`found` has every hit of the repository, by title."""
        own = {title for title in found if title.startswith(self.name)}
        assert self.present <= own <= self.present | self.doubtful
        assert self.edited
        assert self.deleted
        assert all(found[title]["subject"] == "edited" for title in self.edited)


def is_whole(hit):
    return [file["sha256"] for file in hit["files"]] == [hashlib.sha256(body(hit["title"])).hexdigest()]


class Reviewer(Person):
    """Takes a student's thesis through review, and merges its two authors."""

    COURSES = (("submit", "accept"), ("submit", "return", "submit", "accept"), ("submit", "decline"))
    STATUS_AFTER = {"submit": "submitted", "return": "returned", "accept": "accepted", "decline": "declined"}

    def __init__(self, under_way, url, admin, student):
        super().__init__(under_way)
        self.url, self.admin, self.student = url, admin, student
        self.rounds = []
        """For each thesis: the answer to its creation, the steps planned, and those acknowledged."""

    def write(self, number):
        sent = {"title": "Thesis", "authors": [f"Lima{number}, Ana", f"Lima{number}, A."], "public": True}
        made = self.send("hand in", self.student.post, f"{self.url}documents", json=sent)
        course, done = self.COURSES[number % len(self.COURSES)], []
        self.rounds.append((made, [*course, "merge"], done))
        for action in course:
            session, more = (self.student, {"agree": True}) if action == "submit" else (self.admin, {"comment": "So."})
            self.send(action, session.post, f"{self.url}documents/{made['id']}/review", json={"action": action, **more})
            done.append(action)
        kept, merged = (each["id"] for each in made["people"])
        self.send("merge", self.admin.post, f"{self.url}people/{kept}/merge", json={"others": [merged]})
        done.append("merge")

    def check(self):
        assert any("merge" in done for _made, _planned, done in self.rounds)
        waiting = set()
        for made, planned, done in self.rounds:
            url = f"{self.url}documents/{made['id']}"
            document = self.admin.get(url).json()
            steps = [each["action"] for each in self.admin.get(f"{url}/review").json()["items"]]
            assert document["status"] == (self.STATUS_AFTER[steps[-1]] if steps else "draft")
            assert document["public"] == ("accept" in steps) == bool(document["doi"])
            assert steps + ["merge"] * self._is_merged(made, document) in (done, planned[: len(done) + 1])
            waiting |= {made["id"]} if document["status"] == "submitted" else set()
        queue = (self.admin.get(f"{self.url}submissions", params={"page": n}).json() for n in itertools.count(1))
        pages = itertools.takewhile(bool, (page["items"] for page in queue))
        assert {each["id"] for page in pages for each in page} == waiting

    def _is_merged(self, made, document):
        """The thesis and the other person's address must agree about it."""
        kept, other = (each["id"] for each in made["people"])
        is_merged = {each["id"] for each in document["people"]} == {kept}
        assert self.admin.get(f"{self.url}people/{other}").json()["id"] == (kept if is_merged else other)
        return is_merged


class Publisher(Person):
    """Publishes documents, which gives them DOIs, and closes and opens earlier ones."""

    def __init__(self, under_way, url, session):
        super().__init__(under_way)
        self.url, self.session, self.mutex = url, session, threading.Lock()
        self.public = {}
        """By id, whether it was last acknowledged as public. None if the last change got no answer."""

    def write(self, number):
        sent = {"title": f"Paper {number}", "authors": ["Ana Lima"], "public": True}
        made = self.send("publish", self.session.post, self.url, json=sent)
        assert made["doi"] == f"{PREFIX}/{made['id']}"
        self.public[made["id"]] = True
        earlier = list(self.public)[-4:][0]
        if number % 2:
            self.set_public(earlier, False)
        if number % 6 == 1:
            self.set_public(earlier, True)

    def set_public(self, pk, public):
        with self.mutex:
            self.public[pk] = None
            self.send("open" if public else "close", self.session.patch, f"{self.url}/{pk}", json={"public": public})
            self.public[pk] = public

    def check(self, documents):
        found = {each["id"]: each for each in documents}
        assert {True, False} <= set(self.public.values())
        for pk, public in self.public.items():
            assert found[pk]["doi"] == f"{PREFIX}/{pk}"
            assert public in (None, found[pk]["public"])
