"""Logs of estimates and plans are read as leniently as a day."""

import pandas as pd
import pytest

from tbp import InputError, fit_uncertainty, score_plan
from tbp.data.files.sources import Upload
from tbp.data.fitting.estimate_log import read_estimates
from tbp.data.plans import read_plan
from tbp_core.replay.timeline import Timeline
from tests.days import DATA, TINY, tiny

DAY = tiny()
PLAN = dict(pd.read_csv(DATA / "tiny.plan.csv").to_numpy())
CLEAN_LOG = """flight,scheduled,seen_at,estimate,actual
XA1,2026-03-09 23:50,2026-03-09 23:10,2026-03-09 23:58,2026-03-10 00:04
XA1,2026-03-09 23:50,2026-03-10 00:01,2026-03-10 00:03,2026-03-10 00:04
XB1,2026-03-09 23:50,2026-03-09 23:20,2026-03-09 23:45,2026-03-10 00:04
XA2,2026-03-10 00:20,2026-03-09 23:30,2026-03-09 23:59,2026-03-10 00:10
"""


def log_of(text):
    (log,) = read_estimates([Upload("log.csv", text.encode())])
    return log


def values(log):
    return [part.tolist() for part in (log.actual, log.date, log.flight, log.seen, log.estimate)]


def test_the_clock_times_case():
    path = DATA / "cases" / "fit-clock-times" / "log.csv"
    fit, log = fit_uncertainty([path]), log_of(path.read_text())
    assert fit.flights == 60
    assert "1 cell of estimate such as 'TBD'" in " ".join(fit.notes)
    assert pd.Timestamp(log.actual[1], unit="m") == pd.Timestamp("2026-03-09 09:17")
    assert len(log.estimate) == 60 + 59


def test_clock_times_are_dated_from_when_they_were_seen():
    text = """Flight,STA,Timestamp,ETA,ATA
XA1,23:50,2026-03-09 23:10,Est 23:58,Landed 00:04
XA1,23:50,2026-03-10 00:01,00:03+1,00:04
XB1,23:50,2026-03-09 23:20,23:45,00:04
XA2,00:20,2026-03-09 23:30,23:59,00:10
"""
    assert values(log_of(text)) == values(log_of(CLEAN_LOG))


def test_a_date_column_an_airline_column_and_rows_that_say_nothing():
    log = log_of("""Date,Airline,Flight no,STA,Seen,ETA (local),ATA
09.03.2026,XA,1,2350,2310,2358,4
,XA,1,2350,1,3,4
,XA,1,2350,TBD,3,4
,XB,001,2350,2320,2345,4
10.03.2026,XA,2,20,2330,2359,10
,XA,3,900,800,905,0
Total,,6,,,,
""")
    assert values(log) == values(log_of(CLEAN_LOG))
    for words in (
        "1 row: totals",
        "1 row: seen_at",
        "1 cell of actual at midnight",
        "out 1 flight",
    ):
        assert words in " ".join(log.notes)


def plan_of(day, text):
    timeline = Timeline.of(day)
    areas = read_plan(timeline, Upload("plan.csv", text.encode()), day)
    hub = timeline.hub
    return {hub.trip_names[trip]: hub.area_names[areas[trip]] for trip in timeline.trips}


def test_the_plan_by_container_case(small):
    text = (DATA / "cases" / "plan-by-container" / "by-container-flight.csv").read_text()
    assert round(score_plan(small, plan_of(small, text)).objective) == 35_646


BY_CONTAINER = "ULD,Infeed\n" + "".join(
    f"{box},{PLAN.get(trip, 'NORTH')}\n"
    for box, trip in DAY.tables["containers"][["container", "trip"]].to_numpy()
)


def test_a_plan_may_have_a_row_a_container_and_totals(tbp, tmp_path):
    (tmp_path / "plan.csv").write_text(text := BY_CONTAINER + "Total,10\n")
    assert plan_of(DAY, text) == PLAN
    code, _, said = tbp("score", TINY, tmp_path / "plan.csv")
    assert (code, "'Total' looks like a row of totals, and was left out" in said) == (0, True)


def test_rows_of_a_flight_may_repeat_and_have_the_airline_apart():
    rows = "XA,1,AKE1,NORTH\nXA,1,AKE2,NORTH\nXA,2,,SOUTH\nXB,3,,NORTH\nXB,4,,SOUTH\nXB,6,,NORTH\n"
    assert plan_of(DAY, "Carrier,Flight,ULD,Area\n" + rows) == {
        **dict.fromkeys(("T1", "T2", "T4", "T7"), "NORTH"),
        **dict.fromkeys(("T3", "T5"), "SOUTH"),
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BY_CONTAINER.replace("C2,NORTH", "C2,SOUTH"), "row 3.*row 2 sends its trip 'T1' to"),
        (BY_CONTAINER.replace("C2,", "C22,"), "row 3.*'C22' is not in the day's containers"),
        ("flight,area\nXA1,NORTH\nXA1,SOUTH\n", "row 3.*in row 2 already, with another area"),
        ("flight,uld,area\nXA1,C1,NORTH\nXA1,C4,NORTH\n", "row 3.*'C4' came on 'XA2'"),
    ],
)
def test_a_plan_that_contradicts_itself_or_the_day_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        plan_of(DAY, text)
