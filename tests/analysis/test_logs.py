import json
import shlex

import numpy as np
import pytest

from tbp import InputError, Settings, replay_day
from tbp.analysis.log_patterns import GROUPINGS, costly_patterns
from tbp.analysis.outcome import Outcome
from tbp.data.files.sources import Upload
from tbp.data.logs.decision_log import DecisionLog
from tbp.data.logs.log_choices import survey_log
from tbp.data.logs.log_policy import LogPolicy
from tbp.data.logs.log_rows import LogChoices
from tbp.data.logs.reading import read_log
from tbp.experiments.redraws.questions import TripFigures
from tbp_core.day.clock_times import clock
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline
from tests.days import at, replayed, tiny

RARELY = Settings(every=10)


def log_of(day, text):
    text = text if isinstance(text, str) else text.to_csv(index=False)
    return read_log(day, Timeline.of(day), Upload("log.csv", text.encode()))


def played(day, log, settings=RARELY):
    return replay_to_end(Timeline.of(day), LogPolicy(log), settings)


def areas(record, now=np.inf):
    hub = record.timeline.hub
    plan = record.area if now == np.inf else record.planned(record.solves_until(now))
    return {hub.trip_names[t]: hub.area_names[a] for t, a in enumerate(plan) if a >= 0}


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize(
    ("by", "policy"), [("container", "det"), ("trip", "det"), ("flight", "nearest")]
)
def test_a_log_of_a_policys_own_plan_gives_its_score(small, by, policy, timed):
    result = replay_day(small, policy, RARELY)
    rows = result.assignments.merge(small.tables["containers"], on="trip")
    log = log_of(small, rows[[by, "area", *["locked_at"] * timed]].drop_duplicates())
    assert Outcome.of(played(small, log)).score == result.score
    assert (log.covered_bags, log.flags, log.passed_over) == (small.bags, (), ())
    assert DecisionLog.from_json(log.as_json().encode(), "kept") == log


def test_a_change_of_mind_plays_on_the_clock_and_the_last_counts_even_after_the_lock():
    day = tiny()
    log = log_of(
        day,
        "Time,Flight,Infeed\n08:30,xa 2,north\n7:40,XA1,NORTH\n07:50,XA1,South\n07:45,XA2,SOUTH",
    )
    record = played(day, log, Settings())
    assert [areas(record, at(time))["T1"] for time in ("07:45", "07:55")] == ["NORTH", "SOUTH"]
    trip = day.tables["containers"].query("arrival == 'XA2'")["trip"].iloc[0]
    assert (areas(record, at("07:55"))[trip], areas(record)[trip]) == ("SOUTH", "NORTH")
    assert {(flag.row, flag.rule) for flag in log.flags} == {(2, "Decided after on-block")}


def test_what_the_log_lacks_is_assumed_and_what_is_not_of_this_day_is_passed_over():
    day = tiny()
    log = log_of(
        day,
        "date,trip,flight,area\n09/03/2026,T1,,SOUTH\n2026-03-10,,XA2,SOUTH\n,,ZZ9,NORTH\n,,XB3,-",
    )
    hub = Timeline.of(day).hub
    assert log.covered_bags == hub.trips.bags[0]
    assert log.covered_bags + log.followed_bags == hub.trips.bags[hub.trips_of(0)].sum()
    assert [line.split(": ")[-1] for line in log.passed_over] == [
        "is of another date", "'ZZ9' is not in the day's arrivals", "names no area",
    ]  # fmt: skip
    assert len(areas(played(day, log))) == len(Timeline.of(day).trips)


def test_a_broken_rule_is_flagged_and_still_scored(small):
    hub, boxes = Timeline.of(small).hub, small.tables["containers"]
    lone = next(
        t for t in np.flatnonzero(hub.trips.single) if len(hub.trips_of(hub.trips.arrival[t])) > 1
    )
    flight, trip = hub.arrival_names[hub.trips.arrival[lone]], hub.trip_names[lone]
    pair = boxes[boxes.duplicated("trip", keep=False) & (boxes["arrival"] != flight)]["container"]
    log = log_of(
        small,
        f"container,trip,flight,area\n,{trip},,B-HALL\n,,{flight},A-HALL\n"
        f"{pair.iloc[0]},,,A-HALL\n{pair.iloc[1]},,,B-HALL",
    )
    assert {flag.rule for flag in log.flags} == {"Breaks pairing", "Split a trip"}
    assert trip in Outcome.of(played(small, log)).score.pairing_breaches


def test_a_closed_area_is_used_as_logged_and_one_without_a_road_is_not():
    log = "flight,area\nXA1,SOUTH\nXA2,NORTH"
    shut = tiny(
        staffing="area,start,end,bags_per_minute\nNORTH,2026-03-09 06:00,2026-03-09 23:00,10"
    )
    assert "Closed area" in {flag.rule for flag in log_of(shut, log).flags}
    assert areas(played(shut, log_of(shut, log)))["T1"] == "SOUTH"
    drives, stand = shut.tables["drive_times"], shut.tables["arrivals"]["stand"].iloc[0]
    roads = drives[(drives["stand"] != stand) | (drives["area"] != "SOUTH")]
    cut = tiny(drive_times=roads.to_csv(index=False))
    assert "No way there" in {flag.rule for flag in log_of(cut, log).flags}
    assert areas(played(cut, log_of(cut, log)))["T1"] == "NORTH"


def test_a_log_in_another_zone_is_moved_and_says_so(small):
    rows = replay_day(small, "nearest", RARELY).assignments
    came = Timeline.of(small).hub.minutes(rows["locked_at"])
    log = log_of(small, rows[["trip", "area"]].assign(time=[clock(m + 300 - 8) for m in came]))
    assert (log.flags, "moved by -5 hours" in log.passed_over[0]) == ((), True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("flight,area\nXA1,NORHT", "row 2, column area: 'NORHT' is not one of the day's areas"),
        ("flight,area,time\nXA1,NORTH,soon", "row 2, column decided_at"),
        ("flight,area\nZZ1,NORTH", "has no decision about a flight"),
        ("area,note\nNORTH,x", "names the trip, the container or the flight"),
    ],
)
def test_a_bad_log_is_refused_with_its_row_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        log_of(tiny(), text)


def test_the_patterns_add_up_to_the_whole_difference(small):
    rows = replay_day(small, "nearest", RARELY).assignments
    policy = LogPolicy(log_of(small, rows[["flight", "area"]].drop_duplicates().head(30)))
    records = played(small, policy.log), replayed(small, "det", every=10)
    theirs, its = (TripFigures(None).answer(record, None) for record in records)
    timeline = records[0].timeline
    extra = [(theirs[name] - its[name])[None] for name in ("points", "missed")]
    first, second = (Outcome.of(record).score for record in records)
    for group in GROUPINGS:
        table = costly_patterns(
            timeline, policy.areas_at(timeline.hub, np.inf), group, *extra, its["area"][None]
        )
        assert table[["points", "missed"]].sum().tolist() == pytest.approx(
            [
                first.objective - second.objective,
                first.missed_bags_with_queueing - second.missed_bags_with_queueing,
            ]
        )


def foreign_log(small, codes):
    """The nearest areas, under Polish headings and with codes for the areas."""
    result = replay_day(small, "nearest", RARELY)
    rows = result.assignments.merge(small.tables["containers"][["trip", "container"]], on="trip")
    rows = rows.assign(area=rows["area"].map(codes), STA="08:00", who="Ola")
    names = {"STA": "STA", "who": "Kto", "container": "Wózek", "area": "Hala", "locked_at": "Kiedy"}
    return result, rows[list(names)].rename(columns=names).to_csv(index=False)


@pytest.mark.parametrize("spelling", ["Sortownia {0[0]}", "{0[0]}", "#{1}"])
def test_a_logs_columns_and_codes_are_guessed_from_its_cells(small, spelling):
    areas = small.tables["areas"]["area"]
    codes = {area: spelling.format(area, 9 - at) for at, area in enumerate(areas)}
    result, text = foreign_log(small, codes)
    given = small, Timeline.of(small), Upload("log.csv", text.encode())
    survey = survey_log(*given, LogChoices())
    assert survey.guesses.columns == {"container": "Wózek", "area": "Hala", "decided_at": "Kiedy"}
    assert survey.guesses.areas == {code: area for area, code in codes.items()}
    assert Outcome.of(played(small, read_log(*given, survey.choices))).score == result.score


def test_the_users_word_overrules_a_heading_and_a_code_may_be_no_area():
    day, text = tiny(), b"flight,area,time,final\nXA1,NORTH,soon,S\nXA2,NORTH,soon,gone"
    said = LogChoices({"area": "final", "decided_at": ""}, {"S": "SOUTH", "gone": ""})
    log = read_log(day, Timeline.of(day), Upload("log.csv", text), said)
    assert {decision[1:] for decision in log.decisions} == {(None, "SOUTH")}
    assert log.passed_over == ("log.csv, row 3: names no area",)


def test_the_command_names_the_options_that_make_it_play_a_log(tbp, small, tmp_path):
    codes = {area: f"hala {area[0]}" for area in small.tables["areas"]["area"]}
    result, text = foreign_log(small, codes)
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    command = "replay", "small", "--decisions", tmp_path / "log.csv", "--every", "10", "--json"
    code, _, err = tbp(*command)
    flags = shlex.split(err.partition("check them: ")[2].splitlines()[0])
    assert code and "log.area=Hala" in flags
    assert json.loads(tbp(*command, *flags)[1])["objective"] == result.score.objective
