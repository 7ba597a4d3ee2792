"""Learning finds the spreads that times were drawn with, and fits its curve under the drivers."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tbp.data import ASSUMED, LEARNT, SPREADS, Figure, learn_airport, with_setup, write_day
from tbp.data.learning.spreads import fit_spreads
from tbp.experiments import check_days, sentences_of
from tests.learning import logs
from tests.learning.logs import plain, with_log


def flights(unload, drive, count=3000, *, drives=(1, 12), scale=1.0, to_the_minute=False):
    """Draw each time on its own, with a mean of 1, as docs/model.md has it."""
    rng = np.random.default_rng(3)
    u, d = scale * rng.choice([4.0, 6, 9], count), scale * rng.uniform(*drives, count)
    logged = sum(t * rng.lognormal(-s * s / 2, s, count) for t, s in ((u, unload), (d, drive)))
    if to_the_minute:
        logged = np.floor(rng.random(count) + logged)
    rounding = 2 / 12 if to_the_minute else 0
    return pd.DataFrame({"unload": u, "drive": d, "logged": logged, "rounding": rounding})


@pytest.mark.parametrize("truth", [(0.1, 0.4), (0.35, 0.15), (0.2, 0.25)])
def test_the_spreads_are_parted_in_spite_of_stray_times(truth):
    rows = flights(*truth)
    rows.loc[::25, "logged"] += np.linspace(15, 60, 120)
    assert fit_spreads(rows, may_part=True) == pytest.approx((*truth, True), abs=0.04)


def test_rounding_to_the_minute_is_not_taken_for_spread():
    rows = flights(0.08, 0.1, scale=0.4, to_the_minute=True)
    assert fit_spreads(rows, may_part=False)[:2] == pytest.approx((0.08, 0.1), abs=0.015)
    assert fit_spreads(rows.assign(rounding=0), may_part=False).drive > 0.13


def test_flights_that_are_all_alike_scale_the_assumed_spreads_and_a_few_tell_nothing():
    rows = flights(0.3, 0.0, drives=(6, 6)).query("unload == 6")
    # 36 * 0.3² of variance is shared out as 36 * (0.2² + 0.25²) * 0.937².
    assert fit_spreads(rows, may_part=True) == pytest.approx((0.187, 0.234, False), abs=0.015)
    assert fit_spreads(rows[:49], may_part=True) is None


def scattered(day):
    """Move each flight's scans by a factor of sigma 0.1 on its minutes to the area."""
    bags, arrivals = day.tables["logged_bags"], day.tables["arrivals"].set_index("flight")
    flight = bags["container"].map(day.tables["containers"].set_index("container")["arrival"])
    came = flight.map((arrivals["on_block"] - day.date).dt.total_seconds())
    minutes = bags["at_area"].groupby(flight).transform("min") - came
    factors = pd.Series(np.random.default_rng(0).lognormal(0, 0.1, len(arrivals)), arrivals.index)
    return with_log(day, at_area=(bags["at_area"] + minutes * (flight.map(factors) - 1)).round())


def test_a_log_gives_its_spreads_in_place_of_the_former_figure(tbp, tmp_path):
    day, setup = plain()
    setup = replace(setup, figures={"reach_spread_minutes": Figure(3, LEARNT)})
    found = learn_airport([scattered(day)], setup)
    unload, drive = (found.setup.figure(name) for name in SPREADS)
    # Each of two independent parts must vary more than their sum does.
    assert unload == (pytest.approx(0.115, abs=0.025), LEARNT)
    assert drive.value == pytest.approx(1.25 * unload.value, abs=0.011)
    assert any("scaled together" in line for line in found.untold)
    assert "reach_spread_minutes" not in found.setup.figures

    write_day(scattered(day), tmp_path / "day")
    said = json.loads(tbp("learn", tmp_path / "day", "--out", tmp_path / "hub.toml", "--json")[1])
    assert said["unload_spread"] == unload.value and 0.7 < said["reach_spread_minutes"] < 1.7


def test_a_short_log_leaves_the_spreads_assumed():
    day, setup = plain()
    early = with_log(day, at_area=lambda bags: bags["at_area"].where(bags["at_area"] < 36_000))
    found = learn_airport([early], setup)
    assert found.setup.figure("drive_spread") == (0.25, ASSUMED)
    assert any(line.startswith("How much unloading and drives vary") for line in found.untold)


def test_too_few_drivers_do_not_bend_the_curve_and_the_check_names_them():
    day, setup = plain()
    free = learn_airport([day], setup).setup
    assert check_days([with_setup(day, replace(free, drivers="00:00-24:00=9"))]).agrees
    found = learn_airport([day], replace(setup, drivers="00:00-24:00=1"))
    assert found.setup.missed_curve == free.missed_curve
    assert any("they look too few" in line for line in found.untold)
    cause = sentences_of(check_days([with_setup(day, found.setup)])).cause
    assert cause.startswith("The likely cause is that the set-up has too few drivers")
    assert "Also" not in cause
    slow = replace(free, belts={at: Figure(30) for at in free.belts}, drivers="00:00-24:00=2")
    assert "drivers" not in sentences_of(check_days([with_setup(day, slow)])).cause


def test_real_waits_for_a_driver_are_not_counted_twice():
    day, setup = plain()
    # Nobody drives from 09:00 to 10:00, so all bags from then with under 75 minutes miss too.
    tables, minute = day.tables, pd.Timedelta(minutes=1)
    bags, came = tables["logged_bags"], tables["arrivals"].set_index("flight")["on_block"]
    flight = bags["container"].map(tables["containers"].set_index("container")["arrival"])
    ready = (flight.map(came) - day.date) / minute + logs.FIRST
    leaves = bags["departure"].map(tables["departures"].set_index("flight")["off_block"])
    late = ready.between(540, 599) & ((leaves - day.date) / minute < 600 + 15 + logs.CLOSEOUT)
    day = with_log(day, outcome=bags["outcome"].mask(late, "missed"))
    setup = replace(setup, drivers="10:00-09:00=20")

    def error(learnt):
        check = check_days([with_setup(day, replace(learnt, drivers=setup.drivers))])
        return check.replayed / check.observed - 1

    assert abs(error(learn_airport([day], setup).setup)) < 0.02
    assert error(learn_airport([day], replace(setup, drivers="")).setup) > 0.05
