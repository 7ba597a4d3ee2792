import pandas as pd

from tbp_core import Settings, replay_day
from tests.days import DATA


def test_the_thorough_effort_gives_the_released_runs_plan(small):
    stored = pd.read_csv(DATA / "released/run/assignments.csv")
    again = replay_day(small, "semi", Settings(effort="thorough")).assignments
    assert (
        again[["trip", "area"]].to_numpy().tolist() == stored[["trip", "area"]].to_numpy().tolist()
    )
