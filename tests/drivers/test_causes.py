import pandas as pd
import pytest

from tbp import Settings, review_days
from tbp.analysis import MISS_CAUSES, Outcome
from tbp.data.files.write import day_files
from tbp_core.policies import DET
from tbp_core.replay import Disruption, Timeline, apply_disruptions, replay_to_end
from tests.by_hand import chance_of_missing
from tests.days import day_of, random_files, replayed
from tests.drivers.days import two_trips

WAITED, PROMPT = 4 * chance_of_missing(0.6), 4 * chance_of_missing(10.6)


def test_the_wait_for_a_driver_on_paper():
    # D2 closes at 08:32. A direct run would be there at 08:13, and due at 08:37.
    causes = Outcome.of(replayed(two_trips(), drivers=1)).misses[list(MISS_CAUSES)].sum()
    by_run = 4 * chance_of_missing(24)
    expected = {"driver": WAITED - PROMPT, "run": PROMPT - by_run, "unavoidable": by_run}
    assert causes.to_dict() == pytest.approx(dict.fromkeys(MISS_CAUSES, 0) | expected)
    assert Outcome.of(replayed(two_trips(), drivers=2)).misses["driver"].sum() == 0


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])
def test_the_causes_add_up_and_none_is_negative_though_a_wait_outlasts_a_slow_belt(seed):
    slow = Disruption(kind="belt-slow", announced=400, start=400, end=500, factor=4)
    timeline = apply_disruptions(Timeline.of(day_of(random_files(seed, flights=5))), [slow])
    settings = Settings(drivers=3, unload_spread=0.2, drive_spread=0.25, passenger_minutes=10)
    misses = Outcome.of(replay_to_end(timeline, DET, settings)).misses
    assert misses["driver"].sum() > 0
    assert misses[list(MISS_CAUSES)].min().min() >= -1e-12
    assert misses[list(MISS_CAUSES)].sum(axis=1).tolist() == pytest.approx(misses["missed"])


def test_a_review_names_the_wait_only_where_drivers_are_limited():
    day = two_trips(second="08:41")
    files = {name: text.replace("03-09", "03-10") for name, text in day_files(day).items()}
    days = [day, day_of(files)]
    usual = review_days(days, settings=Settings()).tables
    assert "driver" not in str([list(table) for table in usual.values()])
    assert "Waiting for a driver" not in usual["Missed by cause"]["cause"].tolist()

    short = review_days(days, settings=Settings(drivers=1)).tables
    lost = 4 * (chance_of_missing(-0.4) - chance_of_missing(9.6))
    by_cause = short["Missed by cause"].groupby("cause")["missed"].sum()
    assert by_cause["Waiting for a driver"] == pytest.approx(2 * lost)
    assert short["By airline"]["driver"].sum() == pytest.approx(2 * lost)
    pd.testing.assert_series_equal(
        short["Days"]["missed_waiting_for_a_driver"], pd.Series([lost] * 2), check_names=False
    )
    assert short["Flight pairs"]["cause"].tolist() == ["Waiting for a driver"]
