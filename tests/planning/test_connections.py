import json
from datetime import date
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import tbp
from tbp import write_day
from tbp.analysis import MISS_BLAME, Outcome, blame_for, minutes_needed
from tbp.data import write_together
from tbp.experiments import (
    AirlinePeriod,
    AsConnections,
    AsEffects,
    Change,
    DayAnswers,
    PeriodConnections,
    PeriodEffect,
    Retiming,
    RetimingSearch,
    WhatIf,
    apply_changes,
    dates_before,
    effects,
    figure_of,
    run_here,
)
from tbp.experiments.timetable.moved_day import MovedDay
from tbp.experiments.timetable.retiming_milp import BAGS_A_MINUTE, BAGS_A_MOVE, best_moves
from tbp_core.policies.catalogue import NEAREST
from tbp_core.replay import Timeline, replay_to_end
from tbp_ui.reports.airline_period import report_html
from tests.planning.hub import BAGS, CANCELLED, day_on

QUICK = {"every": 30}
NO_INBOUND = BAGS | {("", "ZQ4"): 3}


def logged():
    """On paper: ZQ1 counts as on time and ZQ3 as late, and YY5's bags had time enough."""
    missed = {("ZQ1", "ZQ2"): 7, ("ZQ3", "ZQ4"): 8, ("YY5", "YY6"): 2, ("", "ZQ4"): 1}
    return [
        day_on(1, {"ZQ1": 12, "ZQ3": 40}, bags=NO_INBOUND, missed=missed),
        day_on(2, {"ZQ2": CANCELLED}, missed={("ZQ1", "ZQ2"): 10, ("YY5", "ZQ8"): 1}),
    ]


def period_of(days):
    answers = run_here([AsConnections(NEAREST, QUICK).job(day) for day in days])
    return PeriodConnections.of(DayAnswers(dict(enumerate(answers))))


def effect_of(changes, days, **more):
    jobs = map(AsEffects(NEAREST, QUICK, what_if=tuple(changes), **more).job, days)
    return PeriodEffect.of(DayAnswers(dict(enumerate(run_here(list(jobs))))), changes)


def retimed(period, *arguments):
    return Retiming(search := RetimingSearch(period, *arguments), run_here([search])[0])


@pytest.mark.parametrize(
    ("asked", "under"),
    [
        ({"mct": 35}, (0, 0)),
        ({"mct": 50}, (32, 9)),  # just 50 minutes is still sold
        ({"mct": 50.5}, (48, 17)),
        ({"mct": 1440}, (96, 18)),
        ({"mct": 60, "airline": "yy"}, (12, 2)),
        ({"mct": 120, "terminals": ("T1", "T2")}, (20, 2)),
        ({}, (20, 7)),  # 35 is sold now, so 45 is tried
    ],
)
def test_bags_and_counted_misses_under_a_connecting_time(asked, under):
    found = tbp.review_connections(logged(), flights=0, **asked)
    assert (found.bags_under, found.missed_under) == under
    table = found.tables["By connection time"]
    assert tuple(table[table["under_minutes"] <= found.mct][["bags", "missed"]].sum()) == under
    for title in ("By airline", "By terminals"):
        assert tuple(found.tables[title][["bags_under", "missed_under"]].sum()) == under


def test_a_day_with_no_log_has_its_replays_misses_and_says_so():
    day = day_on(3, {"ZQ3": 30})
    found = tbp.review_connections([*logged(), day, day], "nearest", flights=0)
    expected = tbp.replay_day(day, "nearest").score.missed_bags_with_queueing
    table = found.tables["By connection time"].set_index("connection")
    assert table[["bags", "missed"]].sum().tolist() == pytest.approx([147, 19 + expected])
    assert table.loc["No inbound flight", ["bags", "missed"]].tolist() == [3, 1]
    assert "counted in the bag log on 2 days, and otherwise expected" in found.basis


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"mct": -5}, "from 0 to 1,440 minutes"),
        ({"mct": float("nan")}, "from 0 to 1,440 minutes"),
        ({"airline": "QQ"}, "there are 'ZQ' and 'YY'"),
        ({"terminals": ("T2", "T1")}, "there are T1:T1 and T1:T2"),
        ({"pinned": ["ZQ33"]}, "did you mean 'ZQ3'"),
        ({"flights": 99}, "from 0 to 30"),
    ],
)
def test_a_bad_question_is_refused(asked, message):
    with pytest.raises(ValueError, match=message):
        tbp.review_connections(day_on(1, {}), "nearest", **asked)


@pytest.mark.parametrize(
    ("changes", "left"),
    [
        ([{"value": 50}], 32),
        ([{"value": 60, "name": "ZQ"}], 30),
        ([{"value": 120, "terminals": ["T1", "T2"]}], 38),
        ([{"value": 1440}], 0),
        (
            [
                {"value": 50},
                {"kind": "retime", "name": "departure", "flights": ["ZQ2"], "value": 15},
            ],
            42,
        ),
    ],
)
def test_a_connecting_time_as_a_what_if_takes_out_those_bags(changes, left):
    day, changes = day_on(1, {"ZQ3": 40}), [Change(**{"kind": "mct"} | one) for one in changes]
    text = WhatIf(changes=tuple(changes)).as_json()
    saved = WhatIf.from_json(text.encode(), "w.json").changes
    timeline, settings = apply_changes(Timeline.of(day), tbp.Settings(**QUICK), saved, day)
    outcome = Outcome.of(replay_to_end(timeline, NEAREST, settings))
    assert (outcome.score.bags, outcome.misses["bags"].sum(), json.loads(text)["format"]) == (
        left,
        left,
        5,
    )


def test_whose_minutes_were_lost():
    assert minutes_needed(Timeline.of(day_on(1, {})), np.array([0])).tolist() == [25]
    # The scheduled minutes, the arrival's delay, the minutes left, and those that handling took.
    cases = {
        (35, 12, 23, 27): "sold_too_short",  # 5 minutes short of a margin, against handling's 2
        (20, 60, -40, 25): "sold_too_short",
        (35, 30, 5, 27): "late_inbound",
        (35, 5, 30, 37): "handling",
        (50, 14, 36, 25): "handling",
        (180, 100, 80, 25): "handling",
    }
    found = blame_for(np.full(len(cases), 25.0), *np.array(list(cases)).T)
    assert [list(MISS_BLAME)[at] for at in found] == list(cases.values())


def test_the_review_lays_a_pair_that_fails_with_a_punctual_arrival_to_the_timetable():
    days = [day_on(date, {"ZQ1": 12, "ZQ3": 40}) for date in (1, 2)]
    pairs = tbp.review_days(days, "nearest").tables["Flight pairs"].set_index("departure")
    assert pairs["cause"].to_dict() == {
        "ZQ2": "Too tight even on time",
        "ZQ4": "The arrival is often late",
    }


@pytest.mark.parametrize("seed", range(4))
def test_the_milp_finds_the_best_of_all_sets_of_moves(seed):
    rng, moves = np.random.default_rng(seed), list(product(range(5), (5, 15)))
    alone = {move: rng.uniform(0, 3) for move in moves}
    together = {(a, b): rng.uniform(-3, 2) for a, b in combinations(moves, 2) if a[0] < 2 <= b[0]}

    def saved(chosen):
        own = sum(alone[move] - BAGS_A_MOVE - BAGS_A_MINUTE * move[1] for move in chosen)
        return own + sum(more for pair, more in together.items() if set(pair) <= set(chosen))

    sets = (one for n in range(4) for one in combinations(moves, n) if len(dict(one)) == n)
    assert saved(best_moves(alone, together, 3)) == pytest.approx(max(map(saved, sets)), rel=0.003)


def test_moved_flights_miss_what_a_full_evaluation_says_and_make_others_tighter(small):
    period, timeline = period_of([small]), Timeline.of(small)
    record, index = replay_to_end(timeline, NEAREST, tbp.Settings(**QUICK)), period.flights.index
    moved, rng = MovedDay(period.days[0], index, None), np.random.default_rng(0)
    moves = rng.choice([-15.0, 0, 0, 15], len(index))
    changes = [
        Change(kind="retime", name=leg, flights=(flight,), value=later)
        for (leg, flight), later in zip(index, moves, strict=True)
        if later
    ]
    after = apply_changes(timeline, record.settings, changes)[0]
    missed = [
        Outcome.of_plan(one, record.area, record.settings).missed.sum() for one in (timeline, after)
    ]
    assert moved.saved(moves) == pytest.approx(missed[0] - missed[1], abs=0.05)
    earlier = np.where(index.get_level_values("leg") == "arrival", moves.clip(max=0), 0)
    assert (moved.missed(earlier) - moved.as_it_was).max() > 0


def test_retiming_picks_the_late_flight_or_else_its_departure():
    bags = {pair: count for pair, count in BAGS.items() if pair != ("ZQ1", "ZQ2")}
    days = [day_on(date, {"ZQ3": 10 * date}, bags=bags) for date in range(1, 6)]
    period = period_of(days)
    one = retimed(period, 1, None, ("zq 04",))
    assert one.flights[["flight", "minutes_later", "proposed"]].to_numpy().tolist() == [
        ["ZQ3", -15, "08:45"]
    ]
    saved = -figure_of(effect_of(one.changes, days).answers, "missed_bags_with_queueing", "added")
    assert one.promised == pytest.approx(saved.mean())
    assert retimed(period, 1, None, ("ZQ3",)).flights["flight"].tolist() == ["ZQ4"]
    assert set(retimed(period, 5, "YY").flights["flight"]) <= {"YY5", "YY6"}


def test_the_reported_saving_is_of_days_that_had_no_part_in_the_choice():
    def only(date, arrival, departure):
        return day_on(date, {arrival: 20}, bags={(arrival, departure): 12})

    days = [only(1, "ZQ1", "ZQ2"), only(2, "ZQ3", "ZQ4"), only(3, "YY5", "YY6")]
    found = retimed(period_of(days), 3)
    assert found.promised > 1 and found.saved.mean == 0
    assert retimed(period_of(days[:1])).saved is None


def test_a_what_if_over_a_period_passes_over_a_day_without_its_flight():
    without = day_on(2, {})
    for name, column in (("arrivals", "flight"), ("containers", "arrival"), ("updates", "flight")):
        without.tables[name][column] = without.tables[name][column].replace("ZQ1", "ZQ9")

    def effect(flight):
        changes = (Change(kind="retime", name="arrival", flights=(flight,), value=60),)
        return effect_of(changes, [day_on(1, {}), without])

    added = figure_of(effect("ZQ1").answers, "missed_bags_with_queueing", "added")
    assert added[0] > 9 and added[1] == 0
    with pytest.raises(ValueError, match="none of these days has ZQ77"):
        effect("ZQ77")


def test_a_period_of_one_day_has_its_interval_over_redraws():
    found = effect_of([Change(kind="mct", value=40)], [day_on(1, {})], redraws=4, vary=True)
    assert (found.days, effects(found.answers)["missed_bags"].verdict) == (1, "lower")


def test_no_policy_shifts_the_blame_for_counted_misses():
    assert period_of(logged()).days[0]["policy"] == "As it happened"


def test_an_airlines_report_names_the_dates_that_it_lacks():
    period = period_of([day_on(1, {}), day_on(4, {})])
    report = AirlinePeriod(period, period_of([]), "ZQ", retimed(period, 0))
    assert "No day is kept for 2 dates: 2026-03-02 to 2026-03-03." in report_html(report, "")


def test_an_airlines_report_on_paper():
    tables = tbp.report_airline(logged(), "zq", before=day_on(28, {}, missed={}), target=15).tables
    before, own = tables["Totals"].to_dict("records")
    counts = {"bags": 79, "connected": 52, "missed": 17, "cancelled": 10, "unknown": 0}
    causes = {"sold_too_short": 7, "late_inbound": 8, "handling": 1, "no_inbound": 1}
    assert {name: own[name] for name in counts | causes} == counts | causes
    # Only the two bags that had time, or may have had it, left a passenger waiting.
    assert (own["cost"], own["currency"], own["target"]) == (200, "EUR", 15)
    assert (own["per_thousand"], before["per_thousand"]) == (pytest.approx(17_000 / 79), 0)
    assert (
        tables["What would help"].set_index("remedy")["bags_saved"][
            "Sell no connection under 45 minutes"
        ]
        == 7
    )


@pytest.mark.parametrize("airline", ["Hubwing", "Quillon Jet"])
def test_a_reports_parts_add_up_to_its_totals(small, airline):
    tables = tbp.report_airline([small, tbp.redraw_day(small, seed=1, delays=True)], airline).tables
    total = tables["Totals"].iloc[0]
    assert total[["connected", "missed", "cancelled", "unknown"]].sum() == pytest.approx(
        total["bags"]
    )
    for title in ("By day", "By cause", "By connection", "By connection time"):
        for amount in {"bags", "missed"} & set(tables[title]):
            assert tables[title][amount].sum() == pytest.approx(total[amount]), title


@pytest.mark.parametrize(
    ("period", "before"),
    [
        (("2026-03-09", "2026-03-15"), ("2026-03-02", "2026-03-08")),
        (("2026-03-01", "2026-03-31"), ("2026-02-01", "2026-02-28")),
        (("2026-01-01", "2026-03-31"), ("2025-10-01", "2025-12-31")),
    ],
)
def test_the_period_before(period, before):
    assert tuple(map(str, dates_before(*map(date.fromisoformat, period)))) == before


def test_long_names_that_begin_alike_are_written_together(tmp_path):
    write_together(tmp_path, {f"{'a' * 50}.html": "page", f"{'a' * 50}.xlsx": b"book"})
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["book", "page"]


@pytest.mark.usefixtures("shared_workers")
def test_the_commands_and_their_files(tbp, tmp_path):

    for day in logged():
        write_day(day, (days := tmp_path / "days") / day.name)
    code, out, _ = tbp("connections", days, "--mct", 50, "--json", "--what-ifs", tmp_path)
    assert (code, json.loads(out)["bags_under"], json.loads(out)["missed_under"]) == (0, 32, 9)
    assert "assumed not to fly through here" in tbp("connections", *days.iterdir())[1]
    code, out, _ = tbp("what-if", days, tmp_path / "connecting-time.json", "--redraws", 2, "--json")
    assert (code, json.loads(out)["days"], json.loads(out)["missed_bags"]["mean"] < -1) == (
        0,
        2,
        True,
    )

    code, out, _ = tbp(
        "report", days, "--airline", "ZQ", "--date", "2026-03-02", "--out", tmp_path / "out"
    )
    assert (code, "Before, 1 March (1 day), it was 390.2" in out) == (0, True)
    page, book = sorted((tmp_path / "out").iterdir())
    assert page.name == "ZQ-transfer-bags-2026-03-02-to-2026-03-02.html"
    cells = "".join(sheet.to_csv() for sheet in pd.read_excel(book, None).values())
    for text in (page.read_text().partition("<main>")[2], cells):
        assert "YY" not in text and "Other airlines" in text and "EUR 100 a bag" in text
    for flags, message in (
        ((), "needs --airline"),
        (("--airline", "ZQ", "--date", "2027-01-01"), "none of the days is from"),
        (("--airline", "ZQ", "--target", -1), "the target must be"),
    ):
        code, _, errors = tbp("report", days, *flags, "--out", tmp_path / "r.html")
        assert (code, message in errors) == (2, True)
