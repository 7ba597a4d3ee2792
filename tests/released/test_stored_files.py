"""The released run, what-if, study and exercises open whole."""

import json

import pandas as pd
import pytest

from tbp.experiments.changes.applying import changed
from tbp.experiments.changes.change import Change
from tbp.experiments.studies.folder import read_design, results
from tbp_core import Settings
from tbp_core.model.named_settings import flatten, with_changes
from tbp_core.replay.timeline import Timeline
from tbp_ui.storage.exercises import own_exercises
from tbp_ui.storage.studies import saved_studies
from tbp_ui.storage.what_ifs import saved_what_ifs
from tbp_ui.views.training.catalogue import tried_out
from tests.released.stored import STUDY, copy_of
from tests.released.surface import lost


def stored_runs(folder):
    runs = [json.loads(path.read_bytes()) for path in (folder / "runs").iterdir()]
    return {(run["policy"], run["settings"]["seed"]): run["result"] for run in runs}


def test_the_runs_plan_scores_as_it_did(tbp, tmp_path):
    run = copy_of("run", tmp_path / "run")
    stored = json.loads((run / "run.json").read_bytes())
    code, out, _ = tbp("score", "small", run / "assignments.csv", "--json")
    score = json.loads(out)
    assert (code, round(score["objective"], 2)) == (0, 35_646.37)
    for key in score.keys() & stored.keys() - {"tbp_version", "format"}:
        if key == "terms":
            assert {term: score[key][term] for term in stored[key]} == pytest.approx(stored[key])
        else:
            assert score[key] == pytest.approx(stored[key])
    assert lost(stored["settings"], flatten(with_changes(Settings(), stored["settings"]))) == []


def test_the_what_if_opens_and_applies(released_home, small):
    found, problems = saved_what_ifs()
    (what_if,) = found.values()
    assert problems == []
    assert (what_if.name, what_if.day, what_if.policy) == ("Traffic +20%", "small", "det")
    assert (what_if.redraws, what_if.changes) == (20, (Change(kind="bags", value=1.2),))
    timeline, _ = changed(Timeline.of(small), Settings(), what_if.changes)
    assert timeline.hub.trips.bags.sum() == pytest.approx(1.2 * small.bags, rel=0.02)


def test_the_study_opens_with_all_its_runs(released_home):
    folder = released_home / STUDY
    design, stored = read_design(folder), stored_runs(folder)
    assert saved_studies() == {folder: design}
    assert (design.policies, design.seeds) == (["det", "semi"], [0, 1, 2])
    found = results(design, folder).set_index(["policy", "seed"]).to_dict("index")
    assert len(found) == 6
    assert lost(stored, found) == []


def test_the_study_is_shown_by_the_command_and_not_run_again(released_home, tbp):
    folder = released_home / STUDY
    stored = stored_runs(folder)
    code, out, _ = tbp("study", "--out", folder)
    assert (code, "differences" in out) == (0, True)
    runs = pd.read_csv(folder / "runs.csv").set_index(["policy", "seed"])
    assert runs["objective"].to_dict() == pytest.approx(
        {run: result["objective"] for run, result in stored.items()}
    )
    assert stored_runs(folder) == stored


def test_the_exercises_open_and_the_shorter_has_no_scale(released_home):
    found, problems = own_exercises()
    shorter, longer = sorted(found.values(), key=lambda exercise: exercise.end)
    assert problems == []
    assert shorter.title == longer.title == "Nachmittag: Störung *B*"
    assert [event.area for event in longer.disruptions] == ["WEST"]
    assert tried_out(shorter).mark(0) is None
    assert tried_out(longer).mark(0) > 100
