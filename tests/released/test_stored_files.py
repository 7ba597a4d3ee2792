"""Every release's stored plans, days, what-ifs, studies, exercises, profiles and logs open whole.

Each file is its own witness: the tests compare what tbp makes of it with what it holds.
"""

import csv
import json
import tomllib

import pandas as pd
import pytest

from tbp.experiments.changes.applying import apply_changes
from tbp.experiments.changes.change import Change
from tbp.experiments.studies.folder import read_design, study_results
from tbp.training.earlier_scale import LEAST_MARGIN
from tbp_core import Settings, import_day, load_day, write_day
from tbp_core.model.named_settings import flatten_settings, with_changes
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline
from tbp_ui.components.markup import literal
from tbp_ui.storage.logs import kept_logs
from tbp_ui.storage.saved_files import own_exercises, saved_profiles, saved_studies, saved_what_ifs
from tbp_ui.views.training.setting_up import checked_stretch
from tests.released.stored import RELEASES, stored
from tests.released.surface import lost
from tests.released.visiting import QUICK, visit

OBJECTIVES = {"0.1/run": 35_646.37, "0.2/direct-runs": 49_023.06}
STUDIES = stored("**/study.json")


def json_in(path):
    return json.loads(path.read_bytes())


def stored_runs(folder):
    runs = map(json_in, (folder / "runs").iterdir())
    return {(run["policy"], run["settings"]["seed"]): run["result"] for run in runs}


def semis_margin(exercise):
    """Return the share of the nearest-area habit's cost that SEMI saves."""
    stretch = checked_stretch(exercise)
    habit, semi = (stretch.cost(stretch.plans[name]).points for name in ("nearest", "semi"))
    return 1 - semi / habit


def rows_in(path):
    return list(csv.reader(path.read_text("utf-8").splitlines()))


@pytest.mark.parametrize("name", stored("*/assignments.csv"))
def test_a_plan_scores_as_it_did(tbp, copied, name):
    plan = copied(name)
    (run,) = map(json_in, plan.parent.glob("*.json"))
    code, out, _ = tbp("score", run["day"], plan, "--json")
    score = json.loads(out)
    assert (code, round(score["objective"], 2)) == (0, OBJECTIVES[name.rpartition("/")[0]])
    for key in score.keys() & run.keys() - {"tbp_version", "format"}:
        if key == "terms":
            assert {term: score[key][term] for term in run[key]} == pytest.approx(run[key])
        else:
            assert score[key] == pytest.approx(run[key])
    assert lost(run["settings"], flatten_settings(with_changes(Settings(), run["settings"]))) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", stored("*/runs.json"))
def test_the_direct_runs_come_out_as_they_did(tbp, copied, tmp_path, name):
    run, again = json_in(path := copied(name)), tmp_path / "again"
    settings = [f"--set={setting}={value}" for setting, value in run["settings"].items()]
    flags = f"--vehicles={run['vehicles']}", f"--policy={run['policy']}", f"--out={again}"
    assert tbp("direct-runs", run["day"], *flags, *settings)[0] == 0
    for file in ("assignments.csv", "runs.csv"):
        before = pd.read_csv(path.with_name(file))
        pd.testing.assert_frame_equal(pd.read_csv(again / file)[list(before)], before)


@pytest.mark.parametrize("name", stored("*/reading_account.csv"))
def test_an_imported_day_opens_with_its_map_and_account(tbp, copied, tmp_path, name):
    account = copied(name)
    _, _, (_, _, day_id, _), *entries = rows_in(account)
    day = load_day(account.parent)
    assert (day.digest, day.account.balanced) == (day_id, True)
    told = {(e.topic, e.source, e.text, str(e.number or "")) for e in day.account.entries}
    assert set(map(tuple, entries)) - told == set()
    write_day(day, tmp_path / "again")
    for table in set(account.parent.iterdir()) - {account}:
        assert rows_in(tmp_path / "again" / table.name) == rows_in(table)
    code, out, _ = tbp("check", account.parent)
    assert (code, "OpenStreetMap" in out) == (0, True)
    assert tbp("replay", account.parent, "--policy", "det", "--every", 30)[0] == 0


def test_the_first_what_if_opens_and_applies(released_home, small):
    found, problems = saved_what_ifs()
    (what_if,) = found.values()
    assert problems == []
    assert (what_if.name, what_if.day, what_if.policy) == ("Traffic +20%", "small", "det")
    assert (what_if.redraws, what_if.changes) == (20, (Change(kind="bags", value=1.2),))
    timeline, _ = apply_changes(Timeline.of(small), Settings(), what_if.changes)
    assert timeline.hub.trips.bags.sum() == pytest.approx(1.2 * small.bags, rel=0.02)


@pytest.mark.usefixtures("shared_workers")
@pytest.mark.parametrize("name", stored("home/what-ifs/*.json"))
def test_a_what_if_runs_on_its_day_or_is_refused_on_another(tbp, copied, home, name):
    saved = json_in(path := copied(name))
    kept = home / "days" / f"{saved['day']}.zip"
    quickly = "--redraws", 2, "--every", 60, "--workers", 1
    code, out, err = tbp("what-if", kept if kept.exists() else "small", path, *quickly, "--json")
    if not kept.exists() and saved["day"] != "small":
        assert (code, "does not fit small" in err) == (2, True)
        return
    ran = json.loads(out)
    assert (ran["name"], ran["policy"]) == (saved["name"], saved["policy"])
    assert lost(dict(enumerate(saved["changes"])), dict(enumerate(ran["changes"]))) == []
    assert ran["objective"]["mean"] != 0


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_the_page_lists_every_what_if_whatever_its_day(released_home):
    names = [json_in(path)["name"] for path in released_home.glob("what-ifs/*.json")]
    labels = [box.label for box in visit("analysis", **QUICK, tab="what-if").checkbox]
    assert len(set(labels)) == len(names)
    shown = " ".join(labels)
    assert [shown.count(literal(name)) for name in names] == [names.count(name) for name in names]


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_opens_with_all_its_runs(copied, home, name):
    folder = copied(name).parent
    design, runs = read_design(folder), stored_runs(folder)
    assert saved_studies() == ({folder: design} if folder.is_relative_to(home) else {})
    assert (design.policies, design.seeds) == (
        ["det", "semi"],
        json_in(folder / "study.json")["seeds"],
    )
    found = study_results(design, folder).set_index(["policy", "seed"]).to_dict("index")
    assert len(found) == 6
    assert lost(runs, found) == []


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_is_shown_by_the_command_and_not_run_again(copied, tbp, name):
    folder = copied(name).parent
    runs, tables = stored_runs(folder), {path: pd.read_csv(path) for path in folder.glob("*.csv")}
    for path in tables:
        path.unlink()
    code, out, _ = tbp("study", "--out", folder)
    assert (code, "differences" in out) == (0, True)
    shown = pd.read_csv(folder / "runs.csv").set_index(["policy", "seed"])
    assert shown["objective"].to_dict() == pytest.approx(
        {run: result["objective"] for run, result in runs.items()}
    )
    assert stored_runs(folder) == runs
    for path, before in tables.items():
        pd.testing.assert_frame_equal(pd.read_csv(path)[list(before)], before)


@pytest.mark.parametrize("name", stored("home/exercises/*.toml") + stored("home/profiles/*.toml"))
def test_an_exercise_or_profile_opens_with_all_that_it_says(copied, name):
    path = copied(name)
    found, problems = own_exercises() if "exercises" in name else saved_profiles()
    before, now = (tomllib.loads(text) for text in (path.read_text("utf-8"), found[path].as_toml()))
    del before["format"]
    assert (problems, lost(before, now)) == ([], [])


def test_the_first_exercises_open_and_the_shorter_has_no_scale(released_home):
    found, problems = own_exercises()
    shorter, longer = sorted(found.values(), key=lambda exercise: exercise.end)
    assert problems == []
    assert shorter.title == longer.title == "Nachmittag: Störung *B*"
    assert [event.area for event in longer.disruptions] == ["WEST"]
    assert semis_margin(shorter) < LEAST_MARGIN <= semis_margin(longer) < 1


def test_a_profile_reads_its_kind_of_list(copied, tmp_path):
    flights = tmp_path / "ops.csv"
    flights.write_text(
        "COD_V,MV,H_PRV,H_CLC,PSC,SIT_X\n"
        "TP1,A,2026-05-14 08:00,2026-05-14 08:05,101,\n"
        "TP2,A,2026-05-14 08:10,,102,K9\n"
        "TP3,A,2026-05-14 08:20,2026-05-14 08:20,103,\n"
        "TP4,D,2026-05-14 09:50,2026-05-14 09:55,101,\n"
    )
    day = import_day(flights, profile=copied("0.2/home/profiles/lisbon-ops-ab7248.toml"))
    came = day.tables["arrivals"].dropna(subset="on_block")
    assert dict(zip(came["flight"], came["stand"], strict=True)) == {"TP1": "101", "TP3": "103"}
    assert day.bags == 500


@pytest.mark.slow
@pytest.mark.parametrize("name", stored("home/logs/*/*.json"))
def test_a_log_opens_under_its_id_and_is_played(copied, name):
    path = copied(name)
    log, policy = json_in(path), kept_logs(path.parent.name)[f"log-{path.stem}"]
    assert lost(log, json.loads(policy.log.as_json())) == []
    timeline = Timeline.of(load_day(path.parent.name))
    played = replay_to_end(timeline, policy, Settings(every=10))
    areas = dict(zip(timeline.hub.trip_names, timeline.hub.area_names[played.area], strict=True))
    assert lost({trip: area for trip, _, area in log["decisions"]}, areas) == []
