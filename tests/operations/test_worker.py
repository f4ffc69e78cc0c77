"""An idle worker does as little with many repositories as with few, and still notices all new work."""

import shutil
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.browse.models import Bookmark
from apps.documents.actions.add import add_document
from apps.jobs import failures, followers, queue, registry
from apps.jobs.registry import Duty
from apps.operations import pulse, worker
from apps.repositories import actions as repositories
from apps.repositories.policy import Access
from apps.review.models import Mail
from apps.search import tasks as search_tasks
from apps.search.models import Index, SiteIndex
from apps.search.site import lifecycle as site_lifecycle
from tests.support import eventually


def work():
    site_lifecycle.plan()
    while any([followers.run_once(follower) for follower in registry.followers()]):  # noqa: C419
        pass


def grow(cast, numbers):
    for number in numbers:
        repository = repositories.create_as_operator(f"part-{number}", {})
        add_document(Access.of(cast.users["superuser"], repository), {"title": "Heron"}, [])
    work()


def queries_of_an_idle_round():
    """By duty. The first round is not counted, as it does what is due only once in a while."""
    counts, duties = {}, [*registry.duties(), Duty("pulse", lambda: not pulse.take(), every=0)]
    for duty in duties * 2:
        with CaptureQueriesContext(connection) as queries:
            assert not duty.run()
            assert duty.is_settled is None or duty.is_settled(), duty.name
        counts[duty.name] = len(queries)
    return counts


def test_an_idle_round_takes_no_more_queries_with_many_repositories(cast):
    grow(cast, range(2))
    with_few = queries_of_an_idle_round()
    grow(cast, range(2, 12))
    assert queries_of_an_idle_round() == with_few
    assert with_few["pulse"] == 1


def test_indexes_take_turns_to_be_checked_and_none_is_missed(cast, settings, monkeypatch):
    monkeypatch.setattr(search_tasks, "CHECKED_AT_ONCE", 2)
    work()
    search_tasks.check_indexes("embedded")
    shutil.rmtree(Path(settings.ENGINES["embedded"]))
    for lost in (2, 3):
        search_tasks.check_indexes("embedded")
        assert Index.objects.filter(lost=True).count() == lost


CHANGES = {
    "a document": lambda cast: cast.add(),
    "a job": lambda cast: queue.enqueue(cast.access("admin"), "verify"),
    "a setting": lambda cast: repositories.configure(cast.access("admin"), {"name": "Open repositorz"}),
    "a repository": lambda cast: repositories.create_as_operator("new", {}),
    "a failure": lambda cast: failures.record("browse", cast.open, "", OSError()),
    "mail to try again": lambda cast: Mail.objects.update(refused=False),
    "lists to make again": lambda cast: Bookmark.objects.update(followed=0),
    "a lost index": lambda cast: cast.open.indexes.get().change(lost=True),
    "a failing index": lambda cast: cast.other.indexes.get().change(error="Away"),
    "a lost index of the site": lambda cast: site_lifecycle.retire(SiteIndex.objects.get()),
}


def test_the_pulse_changes_with_all_that_gives_work_and_not_by_itself(cast, django_capture_on_commit_callbacks):
    Mail.objects.create(repository=cast.open, document=cast.add(), refused=True)
    work()
    before = pulse.take()
    queries_of_an_idle_round()
    assert pulse.take() == before
    for name, change in CHANGES.items():
        with django_capture_on_commit_callbacks(execute=True):
            change(cast)
        after = pulse.take()
        assert after != before, name
        assert (after.writes != before.writes) == (name in ("a document", "a job")), name
        before = after


def test_a_follower_is_not_settled_while_it_is_behind_or_has_a_failure(cast):
    cast.add()
    failures.record("browse", cast.open, "an item", OSError())
    assert [duty.is_settled() for duty in registry.duties() if duty.name.startswith("browse")] == [False, False]


@contextmanager
def running(*duties):
    stopping, quiet = threading.Event(), threading.Event()
    runners = [worker.Runner(duty, stopping, quiet) for duty in duties]
    threads = [*runners, threading.Thread(target=worker.watch, args=(runners, stopping, quiet))]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        for runner in runners:
            runner.woken.set()
        for thread in threads:
            thread.join()


@pytest.mark.parametrize("changed", [pulse.Pulse((2,), (1,)), pulse.Pulse((1,), (2,))])
def test_on_a_quiet_site_a_settled_duty_rests_until_the_pulse_changes(monkeypatch, changed):
    monkeypatch.setattr(worker, "_LIVELY_SECONDS", 0)
    monkeypatch.setattr(pulse, "take", lambda: pulse.Pulse((1,), (1,)))
    settled, waiting, has_rested = [], [], threading.Event()
    with running(
        Duty("settled", lambda: settled.append(1), every=0.001, is_settled=lambda: has_rested.set() or True),
        Duty("waiting", lambda: waiting.append(1), every=0.001, is_settled=lambda: False),
    ):
        eventually(has_rested.is_set)
        runs, others = len(settled), len(waiting)
        eventually(lambda: len(waiting) > others + 50)
        assert len(settled) == runs
        monkeypatch.setattr(pulse, "take", lambda: changed)
        eventually(lambda: len(settled) > runs, timeout=30)
