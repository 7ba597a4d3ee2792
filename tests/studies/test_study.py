import json
import os
import subprocess
import sys
from contextlib import ExitStack

import pandas as pd
import psutil
import pytest
from scipy import stats

from tbp import Settings, replay_day
from tbp.experiments.changes.change import Change
from tbp.experiments.studies.folder import TABLE_TITLES, StudyDesign, study_results
from tbp.experiments.studies.study import Study, Variant, preset_study
from tbp.experiments.studies.summary import TIMES, paired_differences, study_tables
from tbp_core.policies.catalogue import DET, NEAREST, SEMI
from tbp_ui.cli import main
from tests.browser import LOOPBACK, TBP, free_port
from tests.days import TINY, tiny
from tests.stalling import tbp_stalling_after, wait_until
from tests.studies.runners import run_here

STUDY = "study", "small", "--policies", "det", "semi", "--seeds", "6", "--every", "6", "--out"


def figures(folder):
    return pd.read_csv(folder / "runs.csv").drop(columns=list(TIMES))


def started(stack, *command, **options):
    process = stack.enter_context(
        subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
        )
    )
    stack.callback(process.kill)
    return process


def saved_runs(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}


@pytest.fixture(scope="session")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    assert main([*STUDY, str(folder), "--workers", "1"]) == 0
    return folder


@pytest.mark.slow
@pytest.mark.xdist_group("pool")  # with the others that use `local`
def test_a_run_is_a_replay_and_is_recorded_with_what_made_it(local, small):
    run = figures(local).query("policy == 'semi' and seed == 3")
    assert run["objective"].item() == pytest.approx(
        replay_day(small, "semi", Settings(every=6, seed=3)).score.objective
    )
    about = json.loads((local / "study.json").read_text())
    assert (about["days"][0]["digest"], about["seeds"], about["settings"]["every"]) == (
        small.digest,
        list(range(6)),
        6,
    )
    assert "Synthetic day" in (local / "report.html").read_text()


@pytest.mark.usefixtures("shared_workers")
def test_a_killed_study_resumes(local, tbp, tmp_path):
    with ExitStack() as stack:
        study = started(stack, *tbp_stalling_after(jobs=3), *STUDY, tmp_path, "--workers", 1)
        wait_until(lambda: len(saved_runs(tmp_path)) >= 3 or study.poll() is not None)
    before = saved_runs(tmp_path)
    assert len(before) == 3
    assert tbp(*STUDY, tmp_path)[0] == 0
    assert figures(tmp_path).equals(figures(local))
    assert before.items() < saved_runs(tmp_path).items()


@pytest.mark.slow
@pytest.mark.xdist_group("pool")
def test_dask_gives_the_same_results_though_a_worker_dies(local, tmp_path):
    distributed = pytest.importorskip("distributed")
    address = f"tcp://{LOOPBACK}:{free_port()}"
    dask, private = (
        (sys.executable, "-m", "dask"),
        ("--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"),
    )
    with ExitStack() as stack:
        ready = tmp_path / "scheduler.json"
        started(stack, *dask, "scheduler", "--host", address, "--scheduler-file", ready, *private)
        wait_until(ready.exists)  # a client that connects while it starts may get no answer
        workers = [
            started(
                stack,
                *dask,
                "worker",
                address,
                "--host",
                LOOPBACK,
                "--nthreads",
                1,
                "--no-nanny",
                *private,
                cwd=tmp_path,
            )
            for _ in range(2)
        ]
        client = stack.enter_context(distributed.Client(address, timeout=60))
        client.wait_for_workers(2, timeout=60)
        (doomed,) = [at for at, pid in client.run(os.getpid).items() if pid == workers[0].pid]
        psutil.Process(workers[0].pid).suspend()  # so it dies with every job that it is given
        study = started(stack, *TBP, *STUDY, tmp_path / "out", "--scheduler", address)
        wait_until(lambda: client.processing()[doomed] and saved_runs(tmp_path / "out"))
        assert study.poll() is None
        workers[0].kill()
        assert study.wait(120) == 0
    assert figures(tmp_path / "out").equals(figures(local))


@pytest.mark.slow
def test_one_failed_run_does_not_lose_the_others(tmp_path):
    variants = (
        Variant("bad", changes=(Change(kind="staffing", area="NOWHERE", value=0),)),
        Variant(),
    )
    study = Study(
        days=(tiny(),), policies=(NEAREST,), seeds=1, settings=Settings(), variants=variants
    )
    (failure,) = run_here(study, tmp_path)
    assert "NOWHERE" in failure
    assert study_results(StudyDesign.of(study), tmp_path)["variant"].tolist() == ["as set"]


def test_differences_are_paired_and_counted_by_day():
    costs = {
        ("a", "det"): [10, 12],
        ("a", "semi"): [9, 9],
        ("b", "det"): [50, 50],
        ("b", "semi"): [46, 44],
        ("c", "det"): [5, 7],
        ("c", "semi"): [7, 7],
    }
    runs = pd.DataFrame(
        {"day": day, "policy": policy, "variant": "as set", "repeat": seed, "objective": cost}
        for (day, policy), both in costs.items()
        for seed, cost in enumerate(both)
    ).assign(
        redraw=0,
        missed_bags=0,
        missed_bags_with_queueing=0,
        late_bags=0,
        overload_minutes=0,
        drive_hours=0,
    )
    study = Study(days=(tiny(),), policies=(DET, SEMI), seeds=2, settings=Settings())
    row = paired_differences(StudyDesign.of(study), runs).iloc[0]
    expected = stats.ttest_rel([9, 45, 7], [11, 50, 6]).confidence_interval()
    assert (row["mean"], row["low"], row["high"], row["count"]) == pytest.approx((-2, *expected, 3))


@pytest.mark.slow
@pytest.mark.parametrize(("preset", "count"), [("paper", 7), ("omega", 2)])
def test_a_preset_gives_the_papers_tables(tmp_path, preset, count):
    study = preset_study(preset, (tiny(),), 1, Settings(every=10, semi_scenarios=10))
    assert run_here(study, tmp_path) == []
    found = study_tables(StudyDesign.of(study), study_results(StudyDesign.of(study), tmp_path))
    assert sum(name.startswith(("table-", "figure-")) for name in found) == count
    assert set(found) <= set(TABLE_TITLES)
    if preset == "paper":
        assert found["table-4-det"]["bound"].item() == pytest.approx(6095.837, abs=0.001)


@pytest.mark.parametrize("bad", [("--policies", "best"), ("--vary", "omgea=1,2"), ("--seeds", "0")])
def test_a_senseless_study_exits_2(tbp, tmp_path, bad):
    assert tbp("study", TINY, *bad, "--out", tmp_path)[0] == 2
