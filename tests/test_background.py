"""The pages' one kind of background work, and the store in which visitors share it."""

import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tbp import PolicyError
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task
from tests.days import ROOT


def ended(task):
    task.wait(30)
    assert not task.running
    return task


def test_a_task_runs_once_however_many_start_it():
    release, runs = threading.Event(), []
    task = Task(lambda _: runs.append(release.wait(30)) or "done")
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(Task.start, [task] * 8))
    release.set()
    assert (ended(task).result, runs) == ("done", [True])


def test_a_cancelled_task_ends_at_its_next_report_and_can_start_again():
    reported, release = threading.Event(), threading.Event()

    def work(task):
        task.report(0.5)
        reported.set()
        release.wait(30)
        task.report(1.0)
        return "done"

    task = Task(work).start()
    reported.wait(30)
    task.cancel.set()
    release.set()
    assert (ended(task).progress, task.result, task.error) == (0.5, None, None)
    assert ended(task.start()).result == "done"


def test_a_task_rests_when_unwatched_and_wakes_when_watched():
    runs = []

    def work(task):
        runs.append(1)
        while task.wanted:
            time.sleep(0.005)

    task = Task(work, rest_after=0.02)
    for count in (1, 2):
        task.watch()
        assert not ended(task).wanted
        assert len(runs) == count


@pytest.mark.parametrize(
    ("error", "message", "logged"),
    [(PolicyError("no area"), "no area", False), (KeyError("x"), "KeyError: 'x'", True)],
)
def test_an_error_is_kept_until_the_task_is_started_again(error, message, logged, caplog):
    errors = [error]

    def work(_):
        if errors:
            raise errors.pop()
        return "done"

    task = ended(Task(work).start())
    task.watch()
    assert (ended(task).error, bool(caplog.records)) == (message, logged)
    assert (ended(task.start()).result, task.error) == ("done", None)


def test_the_store_drops_the_least_recently_used_but_never_running_work():
    store, release = SharedWork(2), threading.Event()
    busy = store.find_or_add("busy", lambda: Task(lambda _: release.wait(30)).start())
    for key in "abc":
        store.find("a")
        store.find_or_add(key, lambda: Task(print))
    assert [key for key in ("busy", "a", "b", "c") if store.find(key)] == ["busy", "a", "c"]
    release.set()
    ended(busy)
    store.find_or_add("d", lambda: Task(print))
    assert (store.find("busy"), len(store.values())) == (None, 2)


def test_visitors_who_ask_together_share_one_item():
    store = SharedWork(2)

    def ask(_):
        return store.find_or_add("key", lambda: time.sleep(0.01) or Task(print))

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(ask, range(8)))) == 1


@pytest.mark.slow
def test_the_server_can_start_getting_ready_without_a_slow_import():
    code = (
        "import sys, tbp_ui.serving.ready; print({'numpy', 'pandas', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_only_a_task_starts_a_thread():
    starts = [
        path.name
        for path in [*ROOT.glob("tbp_ui/**/*.py"), *ROOT.glob("pages/*.py")]
        for _ in re.findall(r"\b(?:Thread|Timer|ThreadPoolExecutor)\(", path.read_text("utf-8"))
    ]
    assert starts == ["task.py"]
