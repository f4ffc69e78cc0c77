"""The HTTP session under pysolr: it moves on from a node that fails, within one deadline, and raises typed errors."""

import time
from typing import Any

import requests
from requests.adapters import HTTPAdapter

from engines.errors import EngineUnavailable
from engines.remote import Server, explain

CONNECT_TIMEOUT = 1.0


class Refusal(EngineUnavailable):
    """Solr answered, with an error."""

    def __init__(self, node: str, response: requests.Response) -> None:
        self.status = response.status_code
        self.body = response.text
        self.reason = _reason(response)
        super().__init__(f"Solr at {node} answered {self.status}: {self.reason}")


class Nodes(requests.Session):
    """Takes paths in place of URLs. Every request that Pressmark makes is safe to repeat on another node."""

    def __init__(self, server: Server) -> None:
        super().__init__()
        self.nodes = [node if node.count("/") > 2 else f"{node}/solr" for node in server.nodes]
        self.preferred = 0
        self.params = {"wt": "json"}
        self.verify = server.ca or True
        self.auth = (server.login[0].encode(), server.login[1].encode()) if server.login else None  # type: ignore[assignment]
        # A proxy meant for the internet must not receive the repository's text.
        self.trust_env = False
        for scheme in ("http://", "https://"):
            self.mount(scheme, HTTPAdapter(pool_maxsize=32))

    def request(self, method: str, url: str, *, timeout: float, **options: Any) -> requests.Response:  # type: ignore[override]
        deadline = time.monotonic() + timeout
        failures: list[EngineUnavailable] = []
        first = self.preferred
        for turn in range(len(self.nodes)):
            if failures and time.monotonic() >= deadline:
                break
            position = (first + turn) % len(self.nodes)
            try:
                return self._ask(self.nodes[position], method, url, max(deadline - time.monotonic(), 0.01), options)
            except EngineUnavailable as failure:
                if isinstance(failure, Refusal) and failure.status in (400, 401, 403, 413):
                    raise
                failures.append(failure)
                self.preferred = (position + 1) % len(self.nodes)
        # A node that answered knows more than one that did not.
        raise next((failure for failure in failures if isinstance(failure, Refusal)), failures[0])

    def _ask(self, node: str, method: str, path: str, seconds: float, options: dict[str, Any]) -> requests.Response:
        # A machine that is off answers nothing at all, and must leave time for the next. Sending a body counts as
        # connecting, though, so a large one gets the whole time.
        hurry = len(self.nodes) > 1 and len(options.get("data") or b"") < 50_000
        connect = min(seconds, CONNECT_TIMEOUT) if hurry else seconds
        try:
            response = super().request(method, node + path, timeout=(connect, seconds), **options)
        except OSError as error:
            raise EngineUnavailable(f"Solr at {node} cannot be used: {explain(error)}.") from error
        if response.status_code != 200:
            raise Refusal(node, response)
        if not response.content.lstrip().startswith(b"{") or b'"responseHeader"' not in response.content:
            raise EngineUnavailable(f"The server at {node} does not answer as Solr does. Check the URL.")
        return response


def _reason(response: requests.Response) -> str:
    if response.status_code in (401, 403):
        return "the user name or password in the URL is missing, wrong or lacks the permission."
    try:
        error = response.json()["error"]
        return str(error.get("msg") or error["trace"]).partition("\n")[0][:500]
    except (ValueError, KeyError, TypeError, AttributeError):
        return f"{response.reason}."
