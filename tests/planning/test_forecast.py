import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tbp
from tbp import write_day
from tbp.data import (
    USUAL,
    Habit,
    dispatchers_of,
    is_coming,
    kept_as_coming,
    with_fewest_solves,
    with_habit,
)
from tbp.data.tables.provenance import labelled_as_coming
from tbp.experiments import (
    DayForecast,
    PastDay,
    coming_day,
    forecast_questions,
    redraw_specs,
    run_here,
)
from tbp.experiments.forecasts.coming_day import for_planning
from tbp.experiments.forecasts.hourly import rates_needed
from tbp.experiments.forecasts.past_day import with_stand_ins
from tbp.experiments.forecasts.ranges import likely_range
from tbp.experiments.forecasts.watch_list import check_watching, to_watch
from tbp.experiments.redraws.replay_spec import timeline_of
from tbp_core.model import NONE
from tbp_core.policies.catalogue import NEAREST
from tbp_core.replay import Timeline, replay_to_end
from tbp_ui.storage.days import keep_day
from tests.planning.hub import BAGS, CANCELLED, day_on, week

QUICK = tbp.Settings(every=30)


def forecast(day, history=()):
    return tbp.forecast_day(day, history, "nearest", QUICK)


def with_history(day, history):
    return coming_day(day, list(map(PastDay.of, history)))


def delays_in(day):
    found = {}
    for name, actual in (("arrivals", "on_block"), ("departures", "off_block")):
        flights = day.tables[name].set_index("flight")
        found |= ((flights[actual] - flights["scheduled"]).dt.total_seconds() / 60).to_dict()
    return {flight: delay for flight, delay in found.items() if delay != 0}


def test_only_a_schedule_is_a_coming_day(small):
    assert [is_coming(day) for day in (day_on(9, None), day_on(9, {}), small)] == [
        True,
        False,
        False,
    ]
    for real, coming in (
        ("flights, 3 of 1,300 gate times", True),
        ("650 of 1,301 gate times", False),
    ):
        assert labelled_as_coming({"synthetic": "gate times, updates", "real": real}) is coming


def test_a_try_has_all_the_delays_of_one_past_day_on_the_same_flights():
    past = [day_on(1, {"ZQ1": 7, "ZQ2": 20}), day_on(2, {"ZQ3": 31, "YY6": CANCELLED})]
    day = with_history(day_on(9, None), past)
    assert delays_in(day.with_past_delays(1)) == {"ZQ1": 7, "ZQ2": 20}
    latest = day.with_past_delays(2)
    assert delays_in(latest) == pytest.approx({"ZQ3": 31, "YY6": np.nan}, nan_ok=True)
    news = latest.tables["updates"].assign(time=lambda news: news["time"] - pd.Timedelta(days=7))
    news["value"] = news["value"].str.replace("03-09", "03-02")
    assert sorted(news.to_numpy().tolist()) == sorted(past[1].tables["updates"].to_numpy().tolist())


def test_every_redraw_of_a_coming_day_borrows_and_planning_sees_other_flights_delays():
    day = with_history(day_on(9, None), week())

    def late(day):
        specs = redraw_specs(day, NEAREST, QUICK, 5)
        lines = [timeline_of(spec.day, spec.redraw) for spec in specs]
        return np.array([line.final.on_block - line.scheduled for line in lines])

    assert late(day).tolist() == [[0, minutes, 0] for minutes in (50, 40, 30, 20, 10)]
    shuffled = late(for_planning(day))
    assert np.sort(shuffled).tolist() == np.sort(late(day)).tolist()
    assert shuffled.tolist() != late(day).tolist()


def test_each_past_day_gives_what_a_replay_with_its_delays_does():
    found = forecast(day_on(9, None), week())
    own = [tbp.replay_day(day, "nearest", QUICK).score.missed_bags_with_queueing for day in week()]
    assert found.tables["Past days"]["missed"].tolist() == pytest.approx(own, abs=1e-4)
    assert found.low <= min(own) < found.median == round(np.median(own)) < max(own) < found.high
    worst = found.tables["Connections to watch"].sort_values("missed").iloc[-1]
    assert (worst["arrival"], worst["departure"], worst["chance"]) == ("ZQ3", "ZQ4", 0.6)


def test_a_days_own_actual_times_do_not_move_its_forecast():
    days = [day_on(9, delays) for delays in (None, {}, {"ZQ1": 87, "ZQ4": 30, "YY5": CANCELLED})]
    first, *others = (forecast(day, week()) for day in days)
    for other in others:
        assert repr(other) == repr(first)
        for title, table in first.tables.items():
            pd.testing.assert_frame_equal(other.tables[title], table)


def test_nor_do_its_log_its_stand_changes_or_its_place_in_the_history(small):
    past = [tbp.redraw_day(small, seed=seed, delays=True) for seed in range(2)]
    other = tbp.redraw_day(small, seed=9, delays=True)
    arrivals = other.tables["arrivals"]
    arrivals["planned_stand"] = (
        arrivals["planned_stand"].replace("", np.nan).fillna(arrivals["stand"])
    )
    arrivals["stand"] = arrivals["stand"].iloc[0]
    assert with_history(other, past).digest == with_history(small, [*past, small]).digest
    logs = [day_on(9, {"ZQ1": late}, missed={("ZQ1", "ZQ2"): late // 9}) for late in (0, 45)]
    one, two = (with_history(day, [*week(), logs[1]]) for day in logs)
    assert (one.digest, len(one.past)) == (two.digest, 5)
    assert one.left_out == ("Left out of the history (the day itself): march-09.",)


def test_a_flight_that_the_schedule_has_cancelled_stays_so():
    day = day_on(9, None)
    day.tables["arrivals"].loc[lambda table: table["flight"] == "ZQ3", "on_block"] = pd.NaT
    questions = forecast_questions(coming := with_history(day, week()), NEAREST, QUICK)
    found = DayForecast(coming, questions, run_here(questions))
    assert (found.bags, found.missed_bags.high <= 2) == (36, True)


def test_a_days_own_tables_may_leave_the_actual_times_empty():
    day = day_on(9, {})
    day.tables["arrivals"]["on_block"] = day.tables["departures"]["off_block"] = pd.NaT
    day = tbp.load_day(day.tables)
    assert is_coming(day) and kept_as_coming(keep_day(day))
    assert repr(forecast(day, week())) == repr(forecast(day_on(9, None), week()))


def test_days_that_all_have_one_date_are_still_history():
    past = [day_on(9, {"ZQ3": late}) for late in (10, 20, 30)]
    assert len(with_history(past[0], past).past) == 2


def test_no_more_bags_miss_than_there_are():
    hopeless = day_on(1, dict.fromkeys(("ZQ1", "ZQ3", "YY5"), 300))
    assert forecast(day_on(9, None), [hopeless]).high == 48


def test_without_bookings_the_bags_are_those_of_the_days_on_which_each_flight_came():
    more = BAGS | {("ZQ1", "ZQ2"): 20}
    past = [day_on(1, {}), day_on(2, {"YY5": CANCELLED}, bags=more)]
    day = with_history(day_on(9, None, bags=None), past)
    bags = day.tables["bags"].merge(day.tables["containers"])
    assert bags.groupby(["arrival", "departure"])["bags"].sum().to_dict() == BAGS | {
        ("ZQ1", "ZQ2"): 15
    }
    assert "bags as on past days" in day.origin
    assert (
        "same flights' mean on 2 past days" in forecast(day_on(9, None, bags=None), past).notes[1]
    )


def test_past_bags_are_not_put_on_a_connection_that_can_no_longer_be_sold():
    day = day_on(9, None, bags=None)
    day.tables["departures"].loc[0, "scheduled"] = pd.Timestamp("2026-03-09 08:10")
    coming = with_history(day, [day_on(1, {})])
    bags = coming.tables["bags"].merge(coming.tables["containers"]).query("arrival == 'ZQ1'")
    assert bags.groupby("departure")["bags"].sum().to_dict() == {"ZQ4": 24}


def test_little_history_widens_the_range_and_is_said():
    none, one = forecast(day_on(9, None)), forecast(day_on(9, None), week()[-1:])
    assert "no past days, so the delays are assumed" in none.notes[0]
    assert "only 1 past day, the range is widened" in one.notes[0]
    assert none.low < none.high and one.low < one.median - 3 < one.median + 3 < one.high
    with pytest.warns(UserWarning, match="no actual times"):
        assert forecast(day_on(9, None), [day_on(8, None)]).notes[0] == none.notes[0]


def test_another_airports_history_is_doubted(small):
    assert (
        "Only 0% of these flights flew on the past days"
        in forecast(day_on(9, None), small).notes[1]
    )


@pytest.mark.parametrize("rough", [{}, {"drivers": 4, "unload_spread": 0.2}])
def test_dispatchers_choose_the_same_without_the_solves_between_arrivals(small, rough):
    areas = small.tables["areas"]["area"]
    day = with_habit(small, Habit({(USUAL, area): 1 / len(areas) for area in areas}, 0.3))
    policy, settings = dispatchers_of(day), tbp.Settings(every=5, **rough)
    usual, quick = (
        replay_to_end(Timeline.of(day), policy, one)
        for one in (settings, with_fewest_solves(policy, settings))
    )
    assert usual.area.tolist() == quick.area.tolist() and len(quick.solves) < len(usual.solves)


def test_the_logs_correct_the_model():
    past = [day_on(1, {}, missed={("ZQ1", "ZQ4"): 14})]
    replayed = tbp.replay_day(past[0], "dispatchers").score.missed_bags_with_queueing
    row = forecast(day_on(9, None), past).tables["Past days"].iloc[0]
    assert row["correction"] == pytest.approx((14 + 5) / (replayed + 5))
    assert row["missed"] == pytest.approx(replayed * row["correction"], rel=1e-4)


@pytest.mark.parametrize("days", [4, 7, 12, 28])
@pytest.mark.parametrize("storms", [0, 0.15])
def test_the_range_holds_on_about_eight_days_in_ten(days, storms):
    rng = np.random.default_rng(days)
    missed = 400 * rng.lognormal(0, 0.25, (1500, days + 1))
    missed *= np.where(rng.random(missed.shape) < storms, 3, 1)
    held = [likely_range(row[None, 1:], days).holds(row[0]) for row in missed]
    assert 0.75 < np.mean(held) < 0.85


def test_new_flights_share_out_the_delays_of_their_time_of_day():
    past = pd.DataFrame({"leg": "arrival", "scheduled": np.r_[np.arange(12), 900 + np.arange(12)]})
    rows = with_stand_ins(np.full(24, NONE), past, past, np.random.default_rng(0))
    assert len(set(rows)) >= 18
    assert (rows[:6] < 12).all() and (rows[-6:] >= 12).all()


def test_the_rate_that_keeps_every_wait_short():
    # The second waits for 60 bags within 10 minutes, and the third for 120 within 15.
    rates = rates_needed(np.array([0.0, 0, 5, 200]), np.array([60.0, 60, 30, 90]))
    assert rates.tolist() == [0, 6, 8, 0]


def test_a_jam_shows_in_its_area_and_hour_with_the_people_that_would_clear_it():
    heavy = BAGS | {("ZQ1", "ZQ8"): 696}  # twelve trips of 60, one every 3 minutes
    areas = forecast(day_on(9, None, bags=heavy), week()).tables["Areas"]
    jam = areas[areas["hour"] == "2026-03-09 08:00"].set_index("area").drop(columns="hour")
    # The last trip waits for 660 bags, which may take 33 + 10 minutes: 15.3 a minute, or 4 people.
    assert jam.to_numpy().tolist() == [[720, 1, 4, 3], [0, 0, 0, 2]]


def test_one_long_delay_does_not_put_a_long_connection_before_a_short_one():
    missed, bags = np.zeros((7, 40)), np.full(40, 10.0)
    minutes = np.r_[np.full(12, 40.0), np.full(28, 120.0)]
    missed[:, :12], missed[0, 20] = 1, 10
    assert 20 not in to_watch(missed, bags, minutes)
    assert check_watching(missed, bags, minutes) == pytest.approx((10, 10, 10))


@pytest.mark.usefixtures("shared_workers")
def test_the_command_gives_the_range_and_others_use_the_history(tbp, tmp_path):

    for day in week():
        write_day(day, tmp_path / "past" / day.name)
    write_day(day_on(9, None), coming := tmp_path / "coming")
    history = "--history", tmp_path / "past", "--every", 30
    code, out, _ = tbp("forecast", coming, *history, "--policy", "nearest", "--json")
    found = forecast(day_on(9, None), week())
    assert (code, json.loads(out)["missed_bags"]) == (
        0,
        {n: getattr(found, n) for n in ("low", "median", "high")},
    )
    _, out, _ = tbp("forecast", tmp_path / "past" / "march-03", *history)
    assert "the day itself" in out and "which is within the range" in out

    change = {"kind": "retime", "name": "departure", "flights": ["ZQ4"], "value": 90}
    (tmp_path / "w.json").write_text(json.dumps({"changes": [change], "redraws": 5}))
    _, out, _ = tbp(
        "what-if", coming, tmp_path / "w.json", *history, "--policy", "nearest", "--json"
    )
    mean = found.tables["Past days"]["missed"].mean()
    assert json.loads(out)["missed_bags_with_queueing"]["unchanged"] == pytest.approx(
        mean, abs=1e-4
    )
    _, out, _ = tbp("staff", coming, *history, "--redraws", 2, "--out", tmp_path / "s.csv")
    assert "each flight's own delays on 5 past days" in out

    assert "one made-up set of them" in tbp("replay", coming, "--policy", "nearest")[2]
    assert tbp("report", coming, *history, "--airline", "ZQ", "--out", tmp_path / "r.html")[0] == 0
    page = (tmp_path / "r.html").read_text()
    assert "of 38 transfer bags for ZQ" in page and "YY" not in page.partition("<main>")[2]
    _, out, _ = tbp(
        "review", tmp_path / "past", coming, "--every", 30, "--out", tmp_path / "r.xlsx"
    )
    assert "Left out, as a schedule with no actual times: coming." in out and "Over 5 days" in out
    (tmp_path / "past" / "march-02" / "bags.csv").unlink()
    code, _, errors = tbp("forecast", coming, *history)
    assert (code, "march-02 was left out" in errors) == (2, True)


def test_a_coming_day_joins_no_review_of_real_ones():
    with pytest.warns(UserWarning, match="Left out, as a schedule with no actual times: march-09"):
        review = tbp.review_days([day_on(1, {}), day_on(9, None)], "nearest", QUICK)
    assert review.tables["Days"]["date"].tolist() == ["2026-03-01"]
    with pytest.warns(UserWarning, match="one made-up set of delays"):
        tbp.review_connections(replace(day_on(9, None)), "nearest", flights=0)
