"""The one runner: what it shares, where it runs, and how it fails."""

import json
import os
import subprocess
import sys
import time
import weakref
from collections import Counter
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import pandas as pd
import pytest

from tbp import Settings, write_day
from tbp.experiments.cache import Cache
from tbp.experiments.changes.change import Change
from tbp.experiments.many_days import reading, reviewing
from tbp.experiments.redraws import questions, replay_spec
from tbp.experiments.redraws.questions import DayFigures, TripFigures
from tbp.experiments.redraws.replay_spec import redraw_specs
from tbp.experiments.runner import Runner, WorkerError
from tbp.experiments.studies.folder import StudyDesign, study_results
from tbp.experiments.studies.running import run_study
from tbp.experiments.studies.study import Study, variants_of_setting
from tbp.experiments.what_ifs.effect import Effect
from tbp.experiments.workers import LocalWorkers
from tbp_core.policies.catalogue import NEAREST
from tbp_core.policies.own import import_policy
from tbp_ui.background import batches
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task
from tbp_ui.cli import runner as cli_runner
from tests.browser import LOOPBACK
from tests.days import TINY, tiny
from tests.stalling import wait_until
from tests.studies.runners import Die, Nap, Niceness, ThreadWorkers
from tests.studies.test_many_days import day_on

SETTINGS = Settings(every=10)
on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and priorities")


@pytest.fixture
def replayed(monkeypatch):
    """It counts whole replays by their seed and lock rule."""
    counts, replay = Counter(), replay_spec.replay_to_end

    def counted(timeline, policy, settings):
        counts[settings.seed, settings.lock] += 1
        return replay(timeline, policy, settings)

    monkeypatch.setattr(replay_spec, "replay_to_end", counted)
    return counts


@pytest.mark.parametrize("shares_disk", [True, False])
@pytest.mark.parametrize("first", range(3))
def test_compare_a_what_if_and_a_study_share_their_replays(replayed, tmp_path, first, shares_disk):
    day, locks = tiny(), ["last-solve", "on-block"]
    specs, variants = redraw_specs(day, NEAREST, SETTINGS, 2), variants_of_setting("lock", locks)
    study = Study(
        days=(day,), policies=(NEAREST,), seeds=1, redraws=2, settings=SETTINGS, variants=variants
    )
    what_if = [Effect(spec, (Change(kind="at-on-block"),)) for spec in specs]
    with Runner(Cache(tmp_path / "cache"), ThreadWorkers(shares_disk=shares_disk)) as runner:
        steps = [
            lambda: runner.run_all(list(map(DayFigures, specs))),
            lambda: runner.run_all(what_if),
            lambda: run_study(study, tmp_path, runner),
        ]
        for step in steps[first:] + steps[:first]:
            step()
        compared = [answer["figures"][0] for answer in steps[0]()]
    assert replayed == {(seed, lock): 1 for seed in range(2) for lock in locks}
    assert study_results(StudyDesign.of(study), tmp_path)["objective"].tolist()[::2] == compared


def test_jobs_that_run_at_once_do_their_replay_once(replayed, tmp_path):
    specs = redraw_specs(tiny(), NEAREST, SETTINGS, 2)
    jobs = [ask(spec) for spec in specs for ask in (DayFigures, TripFigures, DayFigures)]
    with Runner(Cache(tmp_path), ThreadWorkers(4)) as runner:
        assert len(runner.run_all(jobs)) == runner.progress.done == runner.progress.total == 6
    assert list(replayed.values()) == [1, 1]


def test_the_unchanged_day_is_scored_once_for_all_changes(tmp_path, monkeypatch):
    scored, answer = [], DayFigures.answer
    monkeypatch.setattr(questions.DayFigures, "answer", lambda *a: scored.append(1) or answer(*a))
    spec = redraw_specs(tiny(), NEAREST, SETTINGS, 2)[0]
    changes = Change(kind="bags", value=2), Change(kind="belts", value=2, start=480, end=500)
    with Runner(Cache(tmp_path), ThreadWorkers()) as runner:
        first, second = runner.run_all([Effect(spec, (change,)) for change in changes])
    assert (len(scored), first["figures"].tolist()) == (1, second["figures"].tolist())


def test_a_study_tells_of_corrections_in_a_replay_that_it_found_in_the_cache(tmp_path, replayed):
    rule = (
        "def rule(seen):\n"
        "    areas = seen.options.groupby('trip')['area'].agg(sorted).items()\n"
        "    return {trip: own[n % len(own)] for n, (trip, own) in enumerate(areas)}\n"
    )
    (tmp_path / "splitting.py").write_text(rule)
    policy, day = import_policy("splitting:rule", tmp_path), tiny()
    study = Study(days=(day,), policies=(policy,), seeds=1, settings=SETTINGS)
    told, spec = [], replay_spec.ReplaySpec.of(day, policy, SETTINGS, None)
    for folder, before in (("anew", []), ("shared", [spec])):
        with Runner(Cache(tmp_path / folder / "cache"), ThreadWorkers()) as runner:
            runner.run_all(list(map(DayFigures, before)))
            assert run_study(study, tmp_path / folder, runner) == []
        told.append(study_results(StudyDesign.of(study), tmp_path / folder)["overruled"].item())
    assert told[0] == told[1] != ""
    assert replayed.total() == 2


def test_cancelled_work_resumes_where_it_stopped(tmp_path):
    def cancel(progress):
        if progress.done == 2:
            raise InterruptedError

    jobs, cache = [Nap(name) for name in "abcd"], Cache(tmp_path)
    with pytest.raises(InterruptedError), Runner(cache, ThreadWorkers(), cancel) as runner:
        runner.run_all(jobs)
    assert [job.key in cache for job in jobs] == [True, True, False, False]
    cache.put("a", {"name": "kept"})
    with Runner(cache, ThreadWorkers()) as runner:
        assert [str(result["name"]) for result in runner.run_all(jobs)] == ["kept", *"bcd"]


def test_days_that_travel_are_not_all_held_at_once(tmp_path, monkeypatch):
    alive, most = weakref.WeakSet(), []

    def load_day(late, **_):
        alive.add(day := day_on("2026-03-01", int(late)))
        most.append(len(alive))
        return day

    monkeypatch.setattr(reading, "load_day", load_day)
    with Runner(Cache(tmp_path), ThreadWorkers(shares_disk=False)) as runner:
        found = reviewing.review_period([(str(n), "") for n in range(6)], NEAREST, {}, runner)
    assert (len(found.days), max(most) <= 4) == (6, True)


@pytest.fixture
def pages(monkeypatch):
    """Give the pages a dispatcher of their own, and return a function that waits for a batch."""
    with monkeypatch.context() as patch:  # one from an earlier test would serve these batches too
        patch.setattr(batches, "IDLE_SECONDS", 0)
        batches._dispatcher.wait(60)
    dispatcher = Task(batches._dispatch)
    monkeypatch.setattr(batches, "_dispatcher", dispatcher)
    monkeypatch.setattr(batches, "_batches", SharedWork(32))
    monkeypatch.setattr(batches, "LocalWorkers", lambda **_: ThreadWorkers(2))

    def finished(jobs):
        wait_until(lambda: (batch := batches.watch_batch(jobs)).error or batch.all_answers(), 20)
        return batches.watch_batch(jobs)

    yield finished
    monkeypatch.setattr(batches, "IDLE_SECONDS", 0)
    dispatcher.wait(20)


def test_no_batch_hangs_if_a_job_cannot_be_submitted_while_another_runs(pages, monkeypatch):
    submit, refusals = ThreadWorkers.submit, [OSError()]

    def refusing(workers, function, pickled, *more):
        if b"refused" in pickled and refusals:
            raise refusals.pop()
        return submit(workers, function, pickled, *more)

    monkeypatch.setattr(ThreadWorkers, "submit", refusing)
    first, second = [Nap("first", 0.4)], [Nap("refused")]
    batches.watch_batch(first)
    assert "a worker stopped unexpectedly" in pages(second).error
    assert pages(first).all_answers()
    pages(second).try_again()
    assert pages(second).all_answers()


def test_batches_take_turns_and_stop_when_unwatched(pages, monkeypatch):
    monkeypatch.setattr(batches, "UNWATCHED_SECONDS", 0.2)
    long = batches.watch_batch([Nap(f"long{n}", 0.02) for n in range(500)])
    assert pages([Nap(f"short{n}") for n in range(3)]).all_answers()
    time.sleep(0.3)
    left = len(long.todo)
    time.sleep(0.1)
    assert len(long.todo) == left > 400


@on_posix
@pytest.mark.slow
def test_a_killed_worker_is_replaced_and_in_the_background_one_is_only_a_little_nice(tmp_path):
    with Runner(Cache(tmp_path), LocalWorkers(1, background=True)) as runner:
        found = dict(runner.run_each([Die(), Niceness(), Niceness(), Niceness()]))
    assert isinstance(found[0], WorkerError)
    first, second, third = (found[at]["nice"] - os.nice(0) for at in (1, 2, 3))
    # Each step of niceness divides the weight of a process by 1.25.
    share_beside_a_busy_program = 1 / (1 + 1.25**second)
    assert (first, third) == (0, second)
    assert 0.3 < share_beside_a_busy_program < 0.5


@pytest.mark.parametrize(
    "command",
    [
        ("study", TINY, "--seeds", 1, "--out", "study"),
        ("staff", TINY, "--out", "staffing.csv"),
        ("review", TINY, "--out", "review.xlsx"),
        ("what-if", TINY, "what-if.json"),
        ("report", TINY, "--every", 30, "--out", "report.html"),
    ],
    ids=lambda command: command[0],
)
def test_a_command_says_that_a_worker_was_killed(tbp, tmp_path, monkeypatch, command):
    class Killed(ThreadWorkers):
        def submit(self, *_):
            (future := Future()).set_exception(BrokenProcessPool())
            return future

    monkeypatch.setattr(cli_runner, "LocalWorkers", lambda _: Killed())
    monkeypatch.chdir(tmp_path)
    Path("what-if.json").write_text('{"changes": [{"kind": "bags", "value": 2}]}')
    message = tbp(*command)[0]
    assert "a worker stopped unexpectedly" in message
    assert "the same command" in message


@on_posix
@pytest.mark.slow
def test_workers_that_made_locks_leave_no_warning_however_they_end(tmp_path):
    program = (
        "import pathlib, sys\n"
        "from tbp.experiments.cache import Cache\n"
        "from tests.studies.runners import Die, MakeLock, Runner\n"
        "from tbp.experiments.workers import LocalWorkers\n"
        "with Runner(Cache(pathlib.Path(sys.argv[1])), LocalWorkers(1)) as runner:\n"
        "    print(len(list(runner.run_each([MakeLock(), Die(), MakeLock()]))))\n"
    )
    command, root = [sys.executable, "-c", program, tmp_path], Path(__file__).parents[2]
    done = subprocess.run(command, capture_output=True, text=True, cwd=root, timeout=200)
    assert (done.stdout, done.stderr) == ("3\n", "")


@pytest.mark.slow
def test_staffing_and_many_days_give_the_same_on_dask(tbp, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    quiet = {"host": LOOPBACK, "dashboard_address": f"{LOOPBACK}:0", "scheduler_port": 0}

    def run(home, *where):
        monkeypatch.setenv("TBP_HOME", home)  # as the days' paths, it means nothing to the worker
        assert tbp("review", "days", "--every", 10, "--out", "r.xlsx", *where)[0] == 0
        flags = "--every", 30, "--redraws", 2, "--json", "--out", "staffing.csv", *where
        code, out, _ = tbp("staff", "days/1", "days/2", *flags)
        assert code == 0
        days = pd.read_excel("r.xlsx", "Days").to_csv()
        return days, json.loads(out), Path("staffing.csv").read_text()

    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **quiet) as cluster:
        monkeypatch.chdir(tmp_path)
        for n in (1, 2):
            write_day(day_on(f"2026-03-0{n}", 20 * n), tmp_path / "days" / str(n))
        remote = run("remote", "--scheduler", cluster.scheduler_address)
    monkeypatch.setattr(cli_runner, "LocalWorkers", lambda _: ThreadWorkers())
    assert run("local") == remote
    monkeypatch.setattr(ThreadWorkers, "submit", None)  # the caller has cached every result
    monkeypatch.setattr(cli_runner, "LocalWorkers", lambda _: ThreadWorkers(shares_disk=False))
    assert run("remote") == remote
