"""A study never shows a result that is not one, and never hangs or doubles."""

import json
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from tbp import Settings
from tbp.experiments import code_version as code
from tbp.experiments import runner, workers
from tbp.experiments.cache import Cache
from tbp.experiments.runner import Runner
from tbp.experiments.studies import folder, running
from tbp.experiments.studies.folder import read_design, study_results
from tbp.experiments.studies.running import run_study
from tbp.experiments.studies.study import BOUND, Study
from tbp_core.model.settings import SettingsError
from tbp_core.policies.catalogue import DET, NEAREST
from tbp_core.solve.solution import Solution
from tbp_ui.background import running_study as behind
from tests.browser import LOOPBACK
from tests.days import tiny
from tests.studies.runners import run_here


@pytest.fixture
def study():
    return Study(days=(tiny(),), policies=(NEAREST,), seeds=1, settings=Settings(every=10))


def test_other_code_runs_again_and_the_old_results_stay(study, tmp_path, monkeypatch):
    run_here(study, tmp_path)
    (path,), old = (tmp_path / "runs").iterdir(), code.TBP_CODE
    saved = json.loads(path.read_text())
    true, saved["result"]["objective"] = saved["result"]["objective"], 1.0
    path.write_text(json.dumps(saved))
    for module in (code, folder, runner):
        monkeypatch.setattr(module, "TBP_CODE", "mended")
    run_here(replace(study), tmp_path)
    for place, cost in ((tmp_path, true), (tmp_path / "earlier" / old, 1.0)):
        assert study_results(read_design(place), place)["objective"].tolist() == [cost]


def test_a_worker_with_other_code_gives_no_result(study, tmp_path, monkeypatch):
    assert study.runs[0].code == code.TBP_CODE
    monkeypatch.setattr(code, "TBP_CODE", "newer")
    (failure,) = run_here(study, tmp_path)
    assert "other code" in failure


@pytest.mark.parametrize("status", ["solver-failed", "time-limit"])
def test_a_failed_bound_is_not_saved_and_is_tried_again(study, tmp_path, monkeypatch, status):
    study = replace(study, bounds=(BOUND,))
    monkeypatch.setattr(
        running, "solve_hindsight", lambda *_: Solution(np.zeros(0), 9e3, status, 5e3)
    )
    assert len(run_here(study, tmp_path)) == 1
    assert study_results(read_design(tmp_path), tmp_path)["policy"].tolist() == ["nearest"]
    monkeypatch.setattr(
        running, "solve_hindsight", lambda *_: Solution(np.zeros(0), 6, "optimal", 6)
    )
    assert run_here(study, tmp_path) == []
    assert len(study_results(read_design(tmp_path), tmp_path)) == 2


def test_a_replay_in_which_highs_failed_is_not_saved(study, tmp_path, monkeypatch):
    monkeypatch.setattr("tbp_core.solve.exact.WORKER", (sys.executable, "-c", "pass"))
    exact = replace(study, policies=(DET,), settings=Settings(every=60, engine="exact"))
    (failure,) = run_here(exact, tmp_path)
    assert "HiGHS stopped without an answer" in failure


def test_a_running_study_is_not_forgotten_among_many_others(study, monkeypatch):
    release, starts = threading.Event(), []
    monkeypatch.setattr(behind, "run_study", lambda *_, **__: starts.append(release.wait(60)))
    first = behind.running_study(study)
    first.start()
    for seed in range(1, 3 * behind.IDLE_IN_MEMORY):
        behind.running_study(replace(study, settings=Settings(seed=seed)))
    behind.running_study(replace(study)).start()
    assert behind.running_study(study) is first
    release.set()
    first.task.wait(60)
    assert starts == [True]


@pytest.mark.slow
def test_a_scheduler_without_workers_is_reported_and_given_up(study, tmp_path, monkeypatch):
    distributed, reports = pytest.importorskip("distributed"), []
    monkeypatch.setattr(runner, "WORKERLESS_SECONDS", 0.5)
    quiet = {"host": LOOPBACK, "dashboard_address": f"{LOOPBACK}:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=0, **quiet) as cluster,
        pytest.raises(SettingsError, match="has had no workers"),
    ):
        dask = workers.DaskWorkers(cluster.scheduler_address)
        with Runner(Cache(tmp_path / "cache"), dask, reports.append) as on_dask:
            run_study(study, tmp_path, on_dask)
    assert reports[-1].workerless


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    asked = []

    def pool(count, *_):
        asked.append(count)
        raise InterruptedError

    monkeypatch.setattr(workers, "ProcessPoolExecutor", pool)
    for platform in ("win32", "linux"):
        with monkeypatch.context() as patch, pytest.raises(InterruptedError):
            patch.setattr(workers.sys, "platform", platform)
            workers.LocalWorkers(128)
    assert asked == [61, 128]


@pytest.mark.slow
def test_workers_close_while_a_large_job_is_still_on_its_way():
    pool = workers.LocalWorkers(1)
    pool.submit(time.sleep, 600)
    pool.submit(len, bytes(1 << 22))
    time.sleep(0.1)
    closing = threading.Thread(target=pool.close, daemon=True)
    closing.start()
    closing.join(60)
    assert not closing.is_alive()
