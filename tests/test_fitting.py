import io
import json

import numpy as np
import pandas as pd
import pytest

from tbp import InputError, fit_uncertainty
from tbp.data.files.workbook import as_workbook
from tbp.data.fitting.estimate_log import EstimateLog, log_of_day, read_estimates
from tbp.data.fitting.statistics import error_statistics
from tbp_core.replay.timeline import Timeline
from tests.days import DATA, SHARED, TINY, needs_reference_days, stamp, tiny


def write_log(path, flights, rng):
    """One estimate a flight, made 90 minutes ahead, off by -2 + 3 t(5) minutes."""
    lines = ["Flight,Seen at,EIBT,AIBT"]
    for number in range(flights):
        estimate = 600 + number % 500 + 1440 * (number % 6)
        actual = estimate - 2 + 3 * rng.standard_t(5)
        lines.append(f"XA{number},{stamp(estimate - 90)},{stamp(estimate)},{stamp(actual)}")
    path.write_text("\n".join(lines))
    return path


def test_the_fit_recovers_a_known_law(tmp_path):
    path = write_log(tmp_path / "log.csv", 4000, np.random.default_rng(1))
    fit = fit_uncertainty([path])
    far = fit.table.set_index("lead_minutes").loc[40]
    assert (far["location"], far["scale"]) == pytest.approx((-2, 3), abs=0.15)
    assert far["df"] == pytest.approx(5, abs=1)
    assert fit.table["location"][0] > 0  # a flight that is due now and not here can only be late
    assert fit.coverage == pytest.approx({50: 0.5, 80: 0.8, 95: 0.95}, abs=0.03)
    found = error_statistics(read_estimates([path])[0])
    row = found.by_minute.set_index("before").loc[20]
    assert row["scale_low"] < 3 < row["scale_high"] < 3.3
    assert (row["flights"], row["age"]) == pytest.approx((4000, 68), abs=0.5)


def test_the_held_estimates_are_those_that_a_policy_has(small):
    timeline, expected = Timeline.of(small), []
    for now in range(timeline.start - 60, int(timeline.last_arrival) + 1):
        known = timeline.known_at(now)
        awaited = ~known.arrived & (known.estimate - now <= 64) & (now - known.estimate <= 30)
        expected += (timeline.final.on_block - known.facts.on_block)[awaited].tolist()
    assert sorted(log_of_day(small).samples.error) == pytest.approx(sorted(expected), abs=1e-5)


def test_too_little_data_falls_back_to_a_pooled_fit_and_says_so(tbp, tmp_path):
    code, out, _ = tbp("fit", TINY, "--out", tmp_path / "uncertainty.csv", "--json")
    assert code == 0
    assert "one pooled fit" in " ".join(json.loads(out)["notes"])
    table = tiny(uncertainty=(tmp_path / "uncertainty.csv").read_text()).tables["uncertainty"]
    assert table["scale"].nunique() == 1


def test_a_log_without_flights_or_with_bad_times_is_refused(tmp_path):
    path = write_log(tmp_path / "log.csv", 0, None)
    with pytest.raises(InputError, match="hold 0 flights"):
        fit_uncertainty([path])
    path.write_text(path.read_text() + "\nXA1,soon,,")
    with pytest.raises(InputError, match="row 2, column seen_at"):
        fit_uncertainty([path])


@needs_reference_days
def test_on_haneda_the_80_percent_range_holds_on_the_last_two_days():
    fit = fit_uncertainty([SHARED / "data" / "haneda-estimates.csv"])
    assert "the last 2 of 6 days" in fit.notes[0]
    assert 0.75 <= fit.coverage[80] <= 0.85


@pytest.mark.parametrize("name", ["arrivals.csv", "updates.csv", "arrivals.xlsx", "folder"])
def test_a_log_is_known_by_its_columns_whatever_its_name(tmp_path, name):
    text = (DATA / "cases" / "fit-log-named-arrivals" / "arrivals.csv").read_text()
    rows, path = pd.read_csv(io.StringIO(text)), tmp_path / name
    if name == "folder":
        path.mkdir()
        rows[:60].to_csv(path / "arrivals.csv", index=False)
        rows[60:].to_csv(path / "more.csv", index=False)
    else:
        path.write_bytes(as_workbook({"Arrivals": rows}) if "xlsx" in name else text.encode())
    log = EstimateLog.joined(read_estimates([path]))
    assert (len(log.actual), np.isfinite(log.seen).sum()) == (60, 120)
    assert log.actual[0] % 1440 == 5 * 60 + 59


def test_loose_tables_are_still_one_day_beside_a_log(tmp_path):
    path = write_log(tmp_path / "log.csv", 30, np.random.default_rng(1))
    logs = read_estimates([*TINY.glob("*.csv"), path])
    assert [len(log.actual) for log in logs] == [30, tiny().tables["arrivals"]["on_block"].count()]
