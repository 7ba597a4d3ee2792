"""A review's tables in the API, on the command line and in the page's workbook."""

import io
from dataclasses import replace

import pandas as pd
import pytest

import tbp
from tbp.api import arguments
from tbp.experiments import NOT_CHECKED
from tbp.experiments.many_days import reading
from tbp_ui.reports.many_days import period_workbook
from tests.dispatchers.days import logged_day, plain_day
from tests.studies.test_many_days import day_on, period_of
from tests.ui.test_logged_days import counted_day

QUICK = tbp.Settings(every=10)


def missed(day, policy, settings=QUICK):
    return tbp.replay_day(day, policy, settings).score.missed_bags_with_queueing


def test_each_days_tables_add_up_to_its_replay(tmp_path):
    days = day_on("2026-03-02", 45), day_on("2026-03-01")
    for day in days:
        tbp.write_day(day, tmp_path / f"{day.date:%F}")
    expected = [missed(day, "nearest") for day in reversed(days)]
    for given in (iter([*days, days[0]]), tmp_path):
        tables = tbp.review_days(given, "nearest", QUICK).tables
        assert tables["Days"]["missed_bags_with_queueing"].tolist() == pytest.approx(expected)
        for title in ("Flights", "Missed by cause", "By airline", "By wave", "By flight pair"):
            assert tables[title].groupby("date")["missed"].sum().tolist() == pytest.approx(expected)
    files = list((tmp_path / "2026-03-01").glob("*.csv"))
    assert len(tbp.review_days(files, "nearest", QUICK).tables["Days"]) == 1
    with pytest.raises(ValueError, match="at least one day"):
        tbp.review_days([])


def test_the_api_has_every_table_of_the_pages_workbook(open_page, tmp_path):
    page = open_page("/review?day=small&every=10&policy=nearest")
    sheets = pd.read_excel(page.download("Download all as Excel", tmp_path), None)
    tables = tbp.review_days("small", "nearest", QUICK).tables
    assert set(sheets) - set(tables) == {"About"}
    for title in ("Flights", "Overload episodes", "By airline", "Evenness", "Against hindsight"):
        ours = tables[title].drop(columns="date")
        pd.testing.assert_frame_equal(sheets[title], ours, check_dtype=False)


def test_with_no_policy_a_day_has_its_dispatchers_or_else_det():
    logged, plain = logged_day(lambda _: "MID"), plain_day(11)
    tables = tbp.review_days([logged, plain], settings=QUICK, redraws=2).tables
    expected = [missed(logged, "dispatchers"), missed(plain, "det")]
    assert tables["Days"]["missed_bags_with_queueing"].tolist() == pytest.approx(expected)
    assert tables["Dispatchers by area"][["area", "trips"]].to_numpy().tolist() == [["MID", 24]]
    marked = tbp.review_days(plain, "nearest", QUICK, redraws=2).tables["Against hindsight"]
    assert len(marked) and marked["costly_again"].str.endswith("of 2").all()


@pytest.mark.usefixtures("shared_workers")
def test_the_command_plays_the_dispatchers_where_it_can(request, tmp_path):
    command, out = request.getfixturevalue("tbp"), tmp_path / "review.xlsx"
    tbp.write_day(logged_day(), tmp_path / "days" / "logged")
    tbp.write_day(plain_day(11), tmp_path / "days" / "plain")
    arguments = "review", tmp_path / "days", "--every", 10, "--out", out
    assert command(*arguments)[0] == 0
    assert pd.read_excel(out, "Days")["policy"].tolist() == ["As it happened", "DET"]
    code, _, errors = command(*arguments, "--policy", "dispatchers")
    assert (code, "plain was left out" in errors) == (2, True)


def test_a_days_own_curve_lies_under_the_changed_settings(tmp_path, monkeypatch):
    own = tbp.Settings(missed_curve=tbp.MissedCurve(warm=(0.5, -0.005)))
    for module in (reading, arguments):
        monkeypatch.setattr(module, "default_settings", lambda _: own)
    day = day_on("2026-03-01")
    expected = missed(day, "nearest", replace(own, every=10))
    assert expected > missed(day, "nearest") + 0.5
    for days in (
        period_of([day], tmp_path).days,
        tbp.review_days(day, "nearest", QUICK).tables["Days"],
    ):
        assert days["missed_bags_with_queueing"].tolist() == pytest.approx([expected])


def test_the_check_is_in_the_api_and_in_a_periods_workbook(tmp_path):
    days = counted_day(), plain_day(11)
    review = tbp.review_days(days, "nearest", QUICK)
    sheets = pd.read_excel(io.BytesIO(period_workbook(period_of(days, tmp_path))), None)
    for tables in (review.tables, sheets):
        assert tables["Check by day"]["observed_missed"].tolist() == [5]
    assert review.agreement == sheets["About"]["value"][0] != NOT_CHECKED
    assert tbp.review_days(days[1], "nearest", QUICK).agreement == NOT_CHECKED
