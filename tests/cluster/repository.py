"""One repository of a running site, through its API."""

import requests

from tests.support import eventually


class Remote:
    def __init__(self, site, slug, session):
        self.site, self.slug, self.session = site, slug, session
        self.url = site.api(slug)

    def add(self, text, **fields):
        """A public document with a text file. Returns its id once the write is acknowledged."""
        data = {"title": "A title", "public": "true", **fields}
        response = self.session.post(self.url, data, files={"file": ("text.txt", text.encode())})
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def edit(self, document, **fields):
        response = self.session.patch(f"{self.url}/{document}", json=fields)
        assert response.status_code == 200, response.text

    def search(self, q, **options):
        """As a visitor."""
        return requests.get(self.url, {"q": q, "per_page": 100, **options})

    def await_hits(self, q, wanted, *, engine, ask=None, meanwhile=None):
        """Waits until `engine` finds exactly these. Every answer on the way must pass `meanwhile`."""

        def arrived():
            response = self.search(q, engine=ask or engine)
            assert response.status_code in (200, 422, 503), response.text
            if not response.ok:
                return False
            found = response.json()
            if meanwhile:
                meanwhile(found)
            hits = sorted(hit["id"] for hit in found["hits"])
            return (found["engine"], found["total"], hits) == (engine, len(wanted), sorted(wanted))

        try:
            eventually(arrived, timeout=180)
        except AssertionError as error:
            error.add_note(f"Last answer: {self.search(q, engine=ask or engine).text[:1000]}\n{self.site.log[-3000:]}")
            raise
