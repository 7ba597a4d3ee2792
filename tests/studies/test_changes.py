"""A change does what the same edit of the day's tables does."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tbp import Settings
from tbp.analysis.outcome import Outcome
from tbp.experiments.changes.applying import apply_changes
from tbp.experiments.changes.change import Change
from tbp.experiments.what_ifs.effect import effect_of
from tbp.experiments.what_ifs.saved import WhatIf
from tbp_core.policies.catalogue import DET, NEAREST
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline
from tests.days import decisions, tiny

RARELY = Settings(every=10)
LATER = pd.Timedelta(minutes=7)


def record_of(day, *changes, policy=NEAREST, settings=RARELY):
    timeline, settings = apply_changes(Timeline.of(day), settings, changes)
    return replay_to_end(timeline, policy, settings)


def edited(day, table, rows=None, **columns):
    frame = day.tables[table].copy()
    for name, change in columns.items():
        chosen = frame.eval(rows) if rows else slice(None)
        frame.loc[chosen, name] = change(frame.loc[chosen, name])
    return replace(day, tables={**day.tables, table: frame})


def new_area(day):
    tables = dict(day.tables)
    for name in ("areas", "staffing", "drive_times", "belt_times"):
        copy = tables[name].query("area == 'SOUTH'").assign(area="NEW")
        copy = copy.assign(bags_per_minute=30.0) if name == "staffing" else copy
        tables[name] = pd.concat([tables[name], copy], ignore_index=True)
    return replace(day, tables=tables)


ONWARD = tiny().tables["bags"]["departure"].iloc[0]
EDITS = {
    Change(kind="unloading", value=0.5): lambda d: edited(
        d, "containers", unload_minutes=lambda x: x / 2
    ),
    Change(kind="closeout", value=3): lambda d: edited(
        d, "departures", closeout_minutes=lambda _: 3
    ),
    Change(kind="drives", area="NORTH", value=4): lambda d: edited(
        d, "drive_times", "area == 'NORTH'", seconds=lambda x: x + 240
    ),
    Change(kind="cancel", name="arrival", flights=("xa 2",)): lambda d: edited(
        d, "arrivals", "flight == 'XA2'", on_block=lambda _: pd.NaT
    ),
    Change(kind="cancel", name="departure", flights=(ONWARD,)): lambda d: edited(
        d, "departures", f"flight == '{ONWARD}'", off_block=lambda _: pd.NaT
    ),
    Change(kind="retime", name="departure", flights=(ONWARD,), value=7): lambda d: edited(
        d, "departures", f"flight == '{ONWARD}'", off_block=lambda x: x + LATER
    ),
    Change(kind="retime", name="arrival", flights=("XA1",), value=7): lambda d: edited(
        d, "arrivals", "flight == 'XA1'", on_block=lambda x: x + LATER
    ),
}


@pytest.mark.parametrize("change", EDITS, ids=str)
def test_a_change_scores_as_the_edited_tables_do(change):
    usual, record, by_hand = (
        Outcome.of(one).score
        for one in (record_of(tiny()), record_of(tiny(), change), record_of(EDITS[change](tiny())))
    )
    assert record.objective == pytest.approx(by_hand.objective)
    assert record.objective != pytest.approx(usual.objective)
    before, after = effect_of([change], record_of(tiny()))
    assert after.objective - before.objective == pytest.approx(record.objective - usual.objective)


def test_a_new_area_is_used_as_one_in_the_tables_is():
    change = Change(kind="new-area", name="NEW", area="SOUTH", value=30)
    record, by_hand = record_of(tiny(), change, policy=DET), record_of(new_area(tiny()), policy=DET)
    assert Outcome.of(record).score == Outcome.of(by_hand).score
    assert (record.area == 2).any()


@pytest.mark.parametrize("with_map", [True, False])
def test_the_drives_to_a_moved_area_are_near_the_real_ones_of_that_place(small, with_map):
    hub = Timeline.of(small).hub
    beside = hub.stand_names[hub.drive_seconds[:, 0].argmin()]
    day = (
        small
        if with_map
        else replace(small, tables={**small.tables, "stands": small.tables["stands"][:0]})
    )
    moved = apply_changes(
        Timeline.of(day), RARELY, [Change(kind="move-area", area="C-HALL", stand=beside)]
    )
    assert np.abs(moved[0].hub.drive_seconds[:, 2] - hub.drive_seconds[:, 0]).mean() < 45
    assert np.abs(hub.drive_seconds[:, 2] - hub.drive_seconds[:, 0]).mean() > 90


def test_better_estimates_scale_every_error_and_leave_what_happened(small):
    usual = Timeline.of(small)
    halved = apply_changes(usual, RARELY, [Change(kind="estimates", value=0.5)])[0]
    for now in (300, 450, 480):
        errors = [one.on_block.at(now) - usual.final.on_block for one in (usual, halved)]
        assert errors[1] == pytest.approx(errors[0] / 2, nan_ok=True)
    assert halved.hub.uncertainty.scale == pytest.approx(usual.hub.uncertainty.scale / 2)
    assert apply_changes(usual, RARELY, [Change(kind="at-on-block")])[1].lock == "on-block"


@pytest.mark.parametrize(
    "fields",
    [
        {"kind": "staffing", "area": "B-HALL", "start": 490, "end": 530},
        {"kind": "drives", "area": "B-HALL", "value": 9},
        {"kind": "stands", "stand": "A20"},
        {"kind": "cancel", "name": "arrival"},
    ],
    ids=lambda fields: fields["kind"],
)
def test_nobody_acts_on_a_surprise_before_it_is_announced(small, fields):
    flights = {"flights": ("XH148", "XH142")} if fields["kind"] in ("stands", "cancel") else {}
    usual, known, surprised = (
        record_of(small, *changes, policy=DET)
        for changes in (
            [],
            [Change(**fields, **flights)],
            [Change(**fields, **flights, announced=475)],
        )
    )
    assert decisions(surprised, 474) == decisions(usual, 474) != decisions(known, 474)
    assert decisions(surprised) != decisions(usual)


def test_every_kind_survives_its_file():
    changes = (
        *EDITS,
        Change(kind="shifts", shifts=(("NORTH", 0, 600, 9),)),
        Change(kind="at-on-block"),
    )
    saved = WhatIf(changes=changes)
    assert WhatIf.from_json(saved.as_json().encode(), "file") == saved
