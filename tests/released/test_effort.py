import pandas as pd

from tbp_core import Settings, replay_day
from tests.released.stored import STORED


def test_the_thorough_effort_gives_the_released_runs_plan(small):
    stored = pd.read_csv(STORED / "0.1/run/assignments.csv")
    again = replay_day(small, "semi", Settings(effort="thorough")).assignments
    assert (
        again[["trip", "area"]].to_numpy().tolist() == stored[["trip", "area"]].to_numpy().tolist()
    )
