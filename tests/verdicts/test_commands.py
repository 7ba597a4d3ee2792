import json

import pandas as pd
import pytest
from scipy import stats

from tbp import Settings, Weights, redraw_day, replay_day
from tests.days import DATA, TINY

(RELEASED,) = (DATA / "released/0.1/home/what-ifs").glob("*.json")


def saved(folder, **fields):
    stored = {"format": 2, "day": "d9", "changes": [{"kind": "bags", "value": 1.1}]} | fields
    (folder / "w.json").write_text(json.dumps(stored))
    return folder / "w.json"


@pytest.mark.usefixtures("shared_workers")
def test_a_what_if_gives_the_paired_interval_of_plain_replays(tbp, small, tmp_path):
    changes = [{"kind": "weight", "name": "drive", "value": 2}]
    file = saved(tmp_path, settings={"every": 10}, changes=changes, delays=True)
    code, out, _ = tbp("what-if", "small", file, "--redraws", 4, "--json")
    before, after = (
        [
            replay_day(
                redraw_day(small, seed=seed, delays=True),
                "det",
                Settings(every=10, seed=seed, weights=weights),
            ).score.drive_hours
            for seed in range(4)
        ]
        for weights in (Weights(), Weights(drive=2))
    )
    report = json.loads(out)
    found = report["drive_hours"]
    assert (code, report["day"], report["redraws"]) == (0, "small", 4)
    assert (found["low"], found["high"]) == pytest.approx(
        stats.ttest_rel(after, before).confidence_interval()
    )
    assert found["mean"] == pytest.approx((sum(after) - sum(before)) / 4)


@pytest.mark.usefixtures("shared_workers")
def test_a_released_what_if_runs_on_another_day_which_says_what_was_assumed(tbp):
    code, out, _ = tbp("what-if", TINY, RELEASED, "--every", 10, "--workers", 1)
    assert code == 0
    assert "120% of the bags" in out
    assert "20 redraws" in out
    assert "too few estimate updates" in out
    assert "higher" in next(line for line in out.splitlines() if line.startswith("Cost"))


@pytest.mark.parametrize(
    ("fields", "flags", "message"),
    [
        ({"changes": [{"kind": "staffing", "value": 2, "area": "X"}]}, (), "w.json: does not fit"),
        ({"changes": [{"kind": "bags", "value": "1,2"}]}, (), "change 1: value must be a number"),
        ({"changes": [{"kind": "belts", "value": 2, "start": "7:00"}]}, (), "start must be a"),
        ({"changes": [{"kind": "bags", "value": 2, "aera": "X"}]}, (), "did you mean 'area'"),
        ({"changes": None}, (), "it needs a list of changes"),
        ({"format": 6}, (), "upgrade tbp"),
        ({"policy": "os:abort"}, (), "a file alone never runs code"),
        ({}, ("--redraws", 1), "redraws must be a whole number from 2"),
    ],
)
def test_a_bad_what_if_exits_2(tbp, tmp_path, fields, flags, message):
    code, out, err = tbp("what-if", TINY, saved(tmp_path, **fields), *flags)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.usefixtures("shared_workers")
def test_a_study_pairs_its_redraws_even_where_the_seeds_differ(tbp, small, tmp_path):
    design = "--policies", "semi", "--vary", "seed=0,100", "--every", 10, "--redraws", 3, "--delays"
    assert tbp("study", "small", *design, "--out", tmp_path)[0] == 0
    first, second = (
        [
            replay_day(
                redraw_day(small, seed=k, delays=True), "semi", Settings(every=10, seed=seed + k)
            ).score.objective
            for k in range(3)
        ]
        for seed in (0, 100)
    )
    row = pd.read_csv(tmp_path / "differences.csv").set_index("figure").loc["objective"]
    assert (row["count"], row["over"]) == (3, "redraws")
    assert (row["low"], row["high"]) == pytest.approx(
        stats.ttest_rel(second, first).confidence_interval(), abs=1e-3
    )


@pytest.mark.usefixtures("shared_workers")
def test_a_study_of_one_days_seeds_gives_no_verdict(tbp, tmp_path):
    design = "--policies", "nearest", "det", "--every", 10, "--seeds", 2, "--workers", 1
    assert "gives no verdict" in tbp("study", "small", *design, "--out", tmp_path)[1]
    assert "<em>one draw of luck</em>" in (tmp_path / "report.html").read_text()
