"""Public files as they are. Their flights were counted separately."""

import pytest

from tbp import Settings, import_day, replay_day
from tests.days import SHARED, needs_reference_days
from tests.importers.reading import fates, transfers, warned

pytestmark = [needs_reference_days, pytest.mark.slow]


@pytest.mark.parametrize(
    ("source", "options", "arrivals", "departures", "bags"),
    [
        ("toronto", {}, (519, 11), (519, 9), 60 * 519),
        (
            "brazil-legs.csv",
            {"airport": "SBGR", "date": "2010-01-01"},
            (257, 46),
            (288, 45),
            60 * 257,
        ),
        ("cdg-roadef", {"date": "2008-03-01"}, (288, 0), (289, 0), 5541),
    ],
)
def test_they_import_to_their_counts_and_replay(source, options, arrivals, departures, bags):
    day = import_day(SHARED / "data" / source, **options)
    times = day.tables["arrivals"]["on_block"], day.tables["departures"]["off_block"]
    assert [(len(column), column.isna().sum()) for column in times] == [arrivals, departures]
    assert day.account.balanced
    assert replay_day(day, "det", Settings(every=10)).score.bags == bags
    if source == "cdg-roadef":
        assert len(transfers(day)) == 401


def test_pudongs_passengers_are_all_accounted_for():
    day = import_day(SHARED / "data" / "pudong.xlsx", date="2018-01-20")
    assert (len(day.tables["arrivals"]), len(day.tables["departures"])) == (249, 249)
    assert fates(day, "pudong.xlsx, sheet Pucks (arrivals)") == {
        "used": 249,
        "on another date": 504,
    }
    # Of the 2,348 with both flights on that date, 38 name a flight that the workbook lacks.
    assert day.bags == 2348 - 38
    assert "38 passengers in 25 rows were left out" in warned(day)
