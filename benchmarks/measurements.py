"""Measures time and memory, and prints tables."""

import http.client
import json
import resource
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode, urlsplit

import psutil


class TurnedAway(RuntimeError):
    """The site shed this request, because it was busy."""


class Client:
    """One kept-alive connection, with as little of its own time as Python allows."""

    def __init__(self, url: str) -> None:
        parts = urlsplit(url)
        self.connection, self.prefix = http.client.HTTPConnection(parts.netloc, timeout=300), parts.path

    def get(self, path: str, **query: Any) -> tuple[float, bytes]:
        """Milliseconds, and the body."""
        target = self.prefix + path + (f"?{urlencode(query, doseq=True)}" if query else "")
        for is_last in (False, True):
            started = time.perf_counter()
            try:
                self.connection.request("GET", target)
                response = self.connection.getresponse()
                break
            except ConnectionError:  # The server has closed an idle connection.
                self.connection.close()
                if is_last:
                    raise
        body = response.read()
        if response.status == 503 and b"The site is busy" in body:
            raise TurnedAway(target)
        if response.status != 200:
            raise RuntimeError(f"{target} answered {response.status}: {body[:300]!r}")
        return (time.perf_counter() - started) * 1000, body

    def json(self, path: str, **query: Any) -> tuple[float, Any]:
        elapsed, body = self.get(path, **query)
        return elapsed, json.loads(body)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def spread(times: Sequence[float]) -> str:
    """The median, and the 95th percentile in brackets."""
    return f"{statistics.median(times):.1f} ({statistics.quantiles(times, n=20, method='inclusive')[-1]:.1f})"


def ratio(ours: Sequence[float], theirs: Sequence[float]) -> str:
    return f"{statistics.median(ours) / statistics.median(theirs):.2f}"


def family(pid: int) -> list[psutil.Process]:
    return [parent := psutil.Process(pid), *parent.children(recursive=True)]


def cpu_seconds(pid: int) -> float:
    """What a process and its living children have taken so far."""
    return sum(sum(each.cpu_times()[:2]) for each in family(pid))


def cpu_seconds_of_children() -> float:
    """What the processes that this one started, and that have ended, have taken so far."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def idle_shares(*pids: int) -> list[float]:
    """The share of a core that each of these sites takes over the same 20 seconds, in per cent."""
    time.sleep(5)
    before = [cpu_seconds(pid) for pid in pids]
    time.sleep(20)
    return [(cpu_seconds(pid) - start) * 100 / 20 for pid, start in zip(pids, before, strict=True)]


def megabytes(pid: int) -> float:
    """The proportional set size of a process and all its children."""
    total = 0
    with suppress(psutil.Error):
        for process in family(pid):
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total / 1e6


def peak_megabytes(pid: int, is_running: Callable[[], bool]) -> float:
    """`is_running` does the waiting between samples."""
    peak = 0.0
    while is_running():
        peak = max(peak, megabytes(pid))
    return peak


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (header, ["---"] * len(header)):
        print(f"| {' | '.join(row)} |")
    for cells in rows:
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


def side_by_side(columns: Mapping[str, Mapping[str, float]]) -> None:
    """A table of the same figures for each column. With two columns, it adds the ratio of the first to the second."""
    rows = []
    for label in next(iter(columns.values())):
        figures = [column[label] for column in columns.values()]
        ratios = [f"{figures[0] / figures[1]:.2f}"] if len(figures) == 2 and figures[1] else []
        rows.append((label, *(f"{figure:,.1f}" for figure in figures), *ratios))
    table(("", *columns, *(["Ratio"] if len(columns) == 2 else [])), rows)
