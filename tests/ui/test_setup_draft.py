"""The form's text becomes a set-up with the right values, and no figure changes its basis."""

import math
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tbp.data import Area, Figure, Profile, Roster, RosterShift, Setup, checked
from tbp_ui.views.data.setup_cells import take_rows
from tbp_ui.views.data.setup_draft import NEW_AIRPORT, Draft

MONDAY = date(2026, 3, 9)
SHIFTS = (
    RosterShift("North", 300, 780, 3),
    RosterShift("South", 1320, 1800, 1 / 3),
    *(RosterShift("North", 360, 1200, 2, weekday) for weekday in (0, 1, 2, 5)),
    RosterShift("North", 0, 1440, 0, 6),
    RosterShift("South", 300, 600, 9, MONDAY),
)
FULL = Setup(
    name="Hub",
    areas=(Area("North", 60, x=10, y=-20), Area("South", queue2_percent=200 / 1.3)),
    timezone="Europe/Berlin",
    currency="EUR",
    figures={
        "closeout_minutes": Figure(12),
        "first_container_minutes": Figure(5),
        "bags_per_minute_per_person": Figure(4.4871, "learnt"),
        "usual_belt_minutes": Figure(11, "assumed"),
    },
    drives={
        ("Pier A", "North"): Figure(218 / 60),
        ("Pier A", "South"): Figure(math.inf),
        ("usual", "South"): Figure(8, "assumed"),
    },
    belts={("T1", "North"): Figure(6.25, "learnt"), ("T1", "South"): Figure(7)},
    terminals={"T1": ("A", "B, old part")},
    roster=Roster(SHIFTS, "assumed"),
    profiles={"aodb": Profile(airport="HUB"), "other": Profile()},
)


def saved(draft, stored=None):
    setup, faults = draft.read(stored)
    assert faults.causes == []
    return setup


def typed(**grids):
    """A new airport with the areas n and s, and these rows."""
    draft = Draft.of(NEW_AIRPORT)
    take_rows(draft.areas, {"n": {"name": "North"}, "s": {"name": "South"}})
    for grid, rows in grids.items():
        take_rows(getattr(draft, grid), {f"{grid}{at}": row for at, row in enumerate(rows)})
    return draft


@pytest.mark.parametrize("basis", ["given", "learnt", "assumed"])
def test_an_untouched_form_gives_back_every_value_and_basis(basis):
    setup = replace(FULL, roster=Roster(SHIFTS, basis))
    assert not Draft.of(setup).is_changed
    assert saved(Draft.of(setup)) == setup


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["North", "South"]),
            st.integers(0, 2000),
            st.integers(1, 2000),
            st.sampled_from([0, 1, 2.5, 1 / 3]),
            st.sampled_from([None, *range(7), MONDAY]),
        ),
        min_size=1,
        max_size=8,
    )
)
def test_any_roster_comes_back_as_it_was(shifts):
    roster = Roster(tuple(RosterShift(a, t, t + long, n, on) for a, t, long, n, on in shifts))
    assert saved(Draft.of(replace(FULL, roster=roster))).roster == roster


def test_only_the_areas_are_needed():
    assert saved(typed()) == Setup(name="My airport", areas=(Area("North"), Area("South")))
    assert Draft.of(NEW_AIRPORT).read()[1].causes == ["Name at least one infeed area"]


def test_typing_makes_a_figure_given_and_emptying_it_undoes_that():
    draft = Draft.of(FULL)
    for name, text in {
        "next_container_minutes": "1,5",
        "usual_belt_minutes": "11",
        "closeout_minutes": "",
        "first_wide_container_minutes": "6 min 30 s",
    }.items():
        draft.figures[name].take({"value": text})
    draft.figures["bags_per_minute_per_person"].take({"value": "5"})
    draft.figures["bags_per_minute_per_person"].take({"value": ""})
    draft.drives[1].take({"area-1": "8"})
    draft.belts[0].take({"area-1": ""})
    setup = saved(draft)
    assert setup.figures == {
        "first_container_minutes": (5, "given"),
        "first_wide_container_minutes": (6.5, "given"),
        "next_container_minutes": (1.5, "given"),
        "bags_per_minute_per_person": (4.4871, "learnt"),
        "usual_belt_minutes": (11, "given"),
    }
    assert setup.drives["usual", "South"] == (8, "given")
    assert setup.belts == {("T1", "North"): (6.25, "learnt")}


def test_swapped_names_carry_their_times_roster_levels_and_places():
    draft = Draft.of(FULL)
    take_rows(draft.areas, {"area-0": {"name": "South"}, "area-1": {"name": "North"}})
    setup = saved(draft)
    assert setup.areas[0] == Area("South", 60, x=10, y=-20)
    assert setup.drives["Pier A", "North"].value == math.inf
    assert setup.roster.shifts_on(MONDAY) == [RosterShift("North", 300, 600, 9, MONDAY)]
    assert setup.roster.shifts_on(5) == [RosterShift("South", 360, 1200, 2, 5)]


def test_a_removed_area_takes_its_times_and_shifts_with_it():
    draft = Draft.of(FULL)
    take_rows(draft.areas, {"area-0": {"name": "North"}})
    setup = saved(draft)
    assert (list(setup.drives), setup.roster.areas) == ([("Pier A", "North")], ["North"])


def test_a_proposed_roster_is_given_only_once_all_of_it_is_confirmed():
    draft = Draft.of(FULL)
    draft.shifts[0].take({"area-0": "4"})
    assert saved(draft).roster.basis == "assumed"
    draft.confirm_roster()
    draft.keeps_dated = False
    assert saved(draft).roster == Roster((SHIFTS[0]._replace(people=4), *SHIFTS[1:-1]), "given")


def test_shifts_are_read_as_people_write_them():
    rows = [{"hours": "5-13.30", "n": "3"}, {"days": "Sa, So", "hours": "2200 to 0600", "s": "1,5"}]
    assert saved(typed(shifts=rows)).roster.shifts == (
        ("North", 300, 810, 3, None),
        ("South", 1320, 1800, 1.5, 5),
        ("South", 1320, 1800, 1.5, 6),
    )


@pytest.mark.parametrize(
    ("grid", "rows", "words"),
    [
        ("drives", [{"name": "A", "n": "far"}], "'A' and 'North': 'far' is not a number"),
        ("drives", [{"name": "A", "n": "-2"}], "cannot be -2 minutes"),
        ("drives", [{"name": "A", "n": "2"}, {"name": "A", "n": "3"}], "earlier row has another"),
        ("belts", [{"n": "2"}], "names no place"),
        ("belts", [{"name": "T1"}], "'T1' has no time"),
        ("shifts", [{"hours": "early", "n": "2"}], "needs hours like"),
        ("shifts", [{"hours": "5-13"}], "has no people"),
        ("shifts", [{"hours": "5-13", "n": "-1"}], "cannot be -1 people"),
        ("shifts", [{"days": "often", "hours": "5-13", "n": "2"}], "'often' is not days"),
        ("terminals", [{"piers": "A"}], "names no terminal"),
        ("areas", [{"name": "T2 Ost"}, {"name": "t2-ost"}], "named twice"),
    ],
)
def test_a_mistake_is_named(grid, rows, words):
    setup, faults = typed(**{grid: rows}).read()
    assert setup is None
    assert words in faults.causes[0]


def test_what_was_changed_elsewhere_meanwhile_is_kept():
    draft = Draft.of(FULL)
    draft.figures["closeout_minutes"].take({"value": "15"})
    draft.deleted_profiles.add("other")
    drives, profiles = (
        {**FULL.drives, ("B", "North"): Figure(4)},
        {"new": Profile(), **FULL.profiles},
    )
    setup = saved(draft, checked(replace(FULL, drives=drives, profiles=profiles, roster=None), ""))
    assert (setup.figure("closeout_minutes").value, setup.drives) == (15, drives)
    assert (list(setup.profiles), setup.roster) == (["new", "aodb"], None)
