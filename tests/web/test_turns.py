"""A crowd is served a few at a time and in order, but a stuck request or a crowd holds up nobody for long."""

import threading
from contextlib import ExitStack

from apps.web import load_shedding, turns
from tests.support import eventually


def all_taken(queue):
    stack = ExitStack()
    for _ in range(turns.AT_ONCE):
        stack.enter_context(queue.take())
    return stack


def arrive(queue, served, name):
    def visit():
        with queue.take():
            served.append(name)

    (thread := threading.Thread(target=visit, daemon=True)).start()
    return thread


def test_those_who_wait_are_served_in_order(monkeypatch):
    monkeypatch.setattr(turns, "AT_ONCE", 1)
    monkeypatch.setattr(turns, "TURN_SECONDS", 600)
    queue, served = turns.Turns(), []
    with all_taken(queue):
        for number in range(3):
            arrive(queue, served, number)
            eventually(lambda number=number: len(queue._waiting) == number + 1)
        assert not served
    eventually(lambda: served == [0, 1, 2], timeout=10)


def test_stuck_requests_lose_their_turns(monkeypatch):
    monkeypatch.setattr(turns, "TURN_SECONDS", 0.05)
    queue, served = turns.Turns(), []
    with all_taken(queue):
        arrive(queue, served, "next")
        eventually(lambda: served, timeout=10)


def test_in_a_crowd_only_visitors_wait_for_a_turn(cast, monkeypatch):
    taken, take = [], load_shedding._turns.take
    monkeypatch.setattr(load_shedding._turns, "take", lambda: taken.append(1) or take())
    monkeypatch.setattr(load_shedding.visitors, "count", turns.AT_ONCE)
    for client, so_far in ((cast.client("owner"), 0), (cast.api("owner"), 0), (cast.client(), 1)):
        assert (client.get("/r/open/about/").status_code, len(taken)) == (200, so_far)
