import pandas as pd
import pytest

from tbp import replay_day, write_day
from tbp.experiments.cache import Cache
from tbp.experiments.many_days.reviewing import review_period
from tbp.experiments.redraws import replay_spec
from tbp.experiments.runner import Runner
from tbp_core.policies.catalogue import NEAREST
from tests.days import day_of, tiny, tiny_files
from tests.studies.runners import ThreadWorkers


def day_on(date, late_minutes=0):
    """TIGHT's bags cannot make it on time, and FINE's miss only if F comes late."""
    files = tiny_files(updates=None)
    stand, makeup = (
        tiny().tables["drive_times"]["stand"].iloc[0],
        tiny().tables["belt_times"]["makeup"].iloc[0],
    )
    came = pd.Timestamp("2026-03-09 08:00") + pd.Timedelta(minutes=late_minutes)
    files |= {
        "arrivals.csv": f"flight,scheduled,on_block,stand\nF,2026-03-09 08:00,{came},{stand}",
        "departures.csv": "flight,scheduled,off_block,makeup,closeout_minutes\n"
        + "\n".join(
            f"{name},2026-03-09 {at},2026-03-09 {at},{makeup},10"
            for name, at in (("TIGHT", "08:15"), ("FINE", "08:55"))
        ),
        "containers.csv": "container,arrival,trip,unload_minutes\nC,F,T,4",
        "bags.csv": "container,departure,bags\nC,TIGHT,2\nC,FINE,3",
    }
    return day_of({name: text.replace("2026-03-09", date) for name, text in files.items()})


def period_of(days, folder):
    for at, day in enumerate(days):
        write_day(day, folder / str(at))
    sources = [(folder / str(at), "") for at in range(len(days))]
    with Runner(Cache(folder / "cache"), ThreadWorkers()) as runner:
        return review_period(sources, NEAREST, {"every": 10}, runner)


def test_a_pair_that_misses_again_and_again_has_its_cause(tmp_path):
    days = [day_on(f"2026-03-0{n}", late) for n, late in ((3, 45), (1, 0), (2, 45))]
    period = period_of([*days, days[0]], tmp_path)
    assert period.days["date"].tolist() == ["2026-03-01", "2026-03-02", "2026-03-03"]
    assert period.days["objective"].iloc[0] == replay_day(days[1], "nearest").score.objective
    assert period.pairs[["departure", "days_missed", "cause"]].to_numpy().tolist() == [
        ["TIGHT", 3, "Too tight even on time"],
        ["FINE", 2, "The arrival is often late"],
    ]


def test_overloads_add_up_and_a_day_is_not_replayed_twice(tmp_path, small, monkeypatch):
    period = period_of([small], tmp_path)
    assert period.overloads["minutes"].sum() == period.days["overload_minutes"].sum() > 0
    monkeypatch.setattr(replay_spec, "replay_to_end", None)
    assert period_of([small], tmp_path).days.equals(period.days)


@pytest.mark.usefixtures("shared_workers")
def test_a_range_is_imported_and_reviewed_and_a_bad_day_loses_no_other(tbp, tmp_path):
    rows = [
        f"{side}{n},2026-03-0{day} {hour + n // 6:02}:{n % 6}0,{way}"
        for day in (1, 2) for side, hour, way in (("XA1", 8, "arrival"), ("XD2", 10, "departure"))
        for n in range(12)
    ]  # fmt: skip
    (tmp_path / "flights.csv").write_text("\n".join(["flight,scheduled,direction", *rows]))
    dates = "--date", "2026-03-01", "--until", "2026-03-03"
    code, _, errors = tbp("import", tmp_path / "flights.csv", *dates, "--out", tmp_path / "days")
    assert (code, "2026-03-03: was left out" in errors) == (2, True)
    write_day(day_on("2026-03-04"), tmp_path / "days" / "broken")
    (tmp_path / "days" / "broken" / "bags.csv").unlink()
    code, out, errors = tbp(
        "review", tmp_path / "days", "--every", 10, "--out", tmp_path / "r.xlsx"
    )
    assert (code, "Over 2 days" in out, "broken was left out" in errors) == (2, True, True)
    assert pd.read_excel(tmp_path / "r.xlsx", "Days")["date"].tolist() == [
        "2026-03-01",
        "2026-03-02",
    ]
