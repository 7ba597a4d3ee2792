import numpy as np
import pytest

from tbp import InputError, Settings, replay_day
from tbp.analysis.outcome import Outcome
from tbp.experiments.changes.applying import apply_changes
from tbp.experiments.changes.change import Change
from tbp.experiments.staffing.proposing import staffed_hours
from tbp.experiments.studies.folder import StudyDesign, study_results
from tbp.experiments.studies.study import Study, Variant
from tbp.experiments.studies.summary import study_tables
from tbp.experiments.what_ifs.saved import WhatIf
from tbp_core.policies.catalogue import NEAREST, SEMI
from tbp_core.replay.score import score_areas
from tbp_core.replay.timeline import Timeline
from tests.days import replayed, tiny
from tests.studies.runners import run_here

NOTHING = (
    Change(kind="staffing", value=1),
    Change(kind="bags", value=1),
    Change(kind="flights", value=0),
    Change(kind="belts", value=1),
    Change(kind="weight", name="late", value=35),
    Change(kind="level", name="queue1", value=120),
)


@pytest.mark.slow
def test_a_what_if_that_changes_nothing_differs_by_exactly_0(small, tmp_path):
    variants = (
        Variant(),
        Variant("same", changes=NOTHING),
        Variant("more", changes=(Change(kind="bags", value=1.2),)),
    )
    study = Study(
        days=(small,), policies=(SEMI,), seeds=2, settings=Settings(every=5), variants=variants
    )
    assert run_here(study, tmp_path) == []
    found = study_tables(StudyDesign.of(study), study_results(StudyDesign.of(study), tmp_path))[
        "differences"
    ].set_index(["variant", "figure"])
    assert (found.loc["same", ["mean", "low", "high"]] == 0).all(axis=None)
    assert found.loc[("more", "objective"), "mean"] > 0


@pytest.mark.parametrize(
    ("change", "edits"),
    [
        (
            Change(kind="staffing", area="NORTH", value=2, start=480, end=502),
            {"staffing": ("08:22:00,10", "08:22:00,20")},
        ),
        (
            Change(kind="extra-staff", area="SOUTH", value=8, start=505, end=520),
            {"staffing": ("08:25:00,8", "08:40:00,8")},
        ),
        (
            Change(kind="level", area="NORTH", name="desired", value=50),
            {"areas": ("NORTH,70", "NORTH,50")},
        ),
        (
            Change(kind="flights", value=4, start=490, end=491),
            {"arrivals": ("08:15:00,02", "08:19:00,02")},
        ),
    ],
)
def test_a_change_scores_like_the_same_one_in_the_tables(change, edits):
    calm = Timeline.of(tiny())
    plan = np.where(calm.hub.trip_names == "T6", -1, np.isin(calm.hub.trip_names, ["T4", "T5"]))
    before, after, expected = (
        score_areas(t.hub, t.final, plan, Settings()).objective
        for t in (calm, apply_changes(calm, Settings(), [change])[0], Timeline.of(tiny(**edits)))
    )
    assert after == pytest.approx(expected)
    assert after != before


def test_a_what_if_is_saved_and_reopened():
    what_if = WhatIf(
        name="x", day="d1", policy="det", redraws=3, settings={"every": 2}, changes=NOTHING
    )
    assert WhatIf.from_json(what_if.as_json().encode(), "x.json") == what_if


@pytest.mark.parametrize(
    ("old", "new"), [('"det"', '"best"'), ('"every"', '"evry"'), (": 3", ": 0"), ('"d1"', "1")]
)
def test_a_damaged_what_if_is_refused_by_name(old, new):
    what_if = WhatIf(name="x", day="d1", policy="det", redraws=3, settings={"every": 2}, changes=())
    with pytest.raises(InputError, match=r"x\.json.*is not a saved what-if"):
        WhatIf.from_json(what_if.as_json().replace(old, new).encode(), "x.json")


@pytest.mark.slow
def test_a_staffed_hour_saves_what_the_same_shift_in_the_tables_saves(tmp_path):
    hour = Variant("hour", changes=(staffed_hours(Outcome.of(replayed(tiny(), "nearest")), 5)[0],))
    study = Study(
        days=(tiny(),),
        policies=(NEAREST,),
        seeds=1,
        settings=Settings(),
        variants=(Variant(), hour),
    )
    run_here(study, tmp_path)
    found = study_tables(StudyDesign.of(study), study_results(StudyDesign.of(study), tmp_path))[
        "differences"
    ].set_index("figure")["mean"]
    shifts = "09:00:00,11\nNORTH,2026-03-09 09:00:00,2026-03-09 10:00:00,6"
    staffed = tiny(staffing=("08:22:00,10", "08:22:00,15", "10:00:00,6", shifts))
    costs = [replay_day(day, "nearest").score.objective for day in (tiny(), staffed)]
    assert found["objective"] == pytest.approx(costs[1] - costs[0])
    assert costs[1] < costs[0]


def test_the_first_hour_to_try_is_the_most_crowded():
    first = staffed_hours(Outcome.of(replayed(tiny(), "nearest")), 5)[0]
    assert str(first) == "NORTH takes 5 more bags a minute from 08:00 to 09:00"
