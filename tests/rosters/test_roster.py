"""A roster becomes a day's staffing, and goes to TOML and back."""

import tomllib
from datetime import date, datetime

import pytest
import tomli_w

import tbp
from tbp.data.rosters.roster import Roster
from tbp_core.day import InputError

MONDAY, SATURDAY = date(2026, 3, 9), date(2026, 3, 14)


def roster(said, basis="given"):
    return Roster.from_dict(said, "hub.toml", basis)


def test_overlapping_shifts_add_up_with_the_night_before():
    usual = roster(
        {"sunday": {"K": ["22:00-06:00 1"]}, "every day": {"K": ["05:00-13:00 3", "12-20 2"]}}
    )
    table = usual.staffing(datetime(2026, 3, 9, 4), datetime(2026, 3, 9, 23), 4)
    rows = [f"{start:%d %H}-{end:%H} {rate:g}" for _, start, end, rate in table.to_numpy()]
    assert rows == ["08 22-05 4", "09 05-06 16", "09 06-12 12", "09 12-13 20", "09 13-20 8"]
    assert usual.person_hours(MONDAY) == 3 * 8 + 2 * 8


def test_a_roster_is_equal_however_it_is_cut_and_survives_toml():
    whole = roster({"every day": {"K": ["05-13 3"], "N": ["20-02 1", "22-06 2"]}})
    cut = {"N": ["22-02 3", "20-22 1", "26-30 2"], "K": ["09-13 3", "05-09 3"]}
    assert roster({"Mon-Sun": cut}) == whole
    closed = whole.updated(roster({"saturday": {"K": []}}))
    assert closed.covers(SATURDAY)
    assert closed.person_hours(SATURDAY) == 0
    assert roster(tomllib.loads(tomli_w.dumps(closed.as_dict()))) == closed


def test_a_newer_usual_roster_replaces_weekdays_but_not_dates():
    old = roster({"Mon-Fri": {"K": ["05-06 1"]}, "2026-03-10": {"K": ["05-06 2"]}}, "assumed")
    new = old.updated(roster({"every day": {"K": ["05-06 3"]}}))
    assert [new.person_hours(date(2026, 3, day)) for day in (9, 10, 14)] == [3, 2, 3]
    assert new.basis == "assumed"


@pytest.mark.parametrize("usual", [False, True])
def test_staffing_comes_back_at_the_same_rates(usual):
    table = tbp.load_day("small").tables["staffing"]
    kept = roster(Roster.of_staffing(table, MONDAY, 3, usual=usual).as_dict())
    assert kept.staffing(table["start"].min(), table["end"].max(), 3).equals(table)
    assert kept.covers(SATURDAY) == usual


def test_every_fault_of_a_written_roster_is_named():
    with pytest.raises(InputError) as refusal:
        roster({"someday": {}, "monday": {"K": ["early 3", "05-13"]}, "friday": 3})
    assert len(str(refusal.value).splitlines()) >= 3
    assert all(word in str(refusal.value) for word in ("someday", "early 3", "friday"))
