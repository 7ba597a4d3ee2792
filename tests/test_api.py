"""The public API takes what a program would hand it, and a day that a program edits stays true."""

import doctest
import inspect
import pickle
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import tbp
from tbp.data import create_airport
from tests.airport.kept import HUB
from tests.days import TINY

QUICK = tbp.Settings(every=10)
DOCUMENTED = [name for name in tbp.__all__ if callable(getattr(tbp, name))]


@pytest.fixture
def day():
    return tbp.load_day(TINY)


def cost(day):
    return tbp.replay_day(day, "nearest", QUICK).score.objective


@pytest.mark.parametrize("name", DOCUMENTED)
def test_every_argument_is_explained(name):
    thing = getattr(tbp, name)
    takes_arguments = inspect.isfunction(thing) or inspect.isfunction(thing.__init__)
    arguments = inspect.signature(thing).parameters if takes_arguments else {}
    if name not in ("Observation", "Airport"):  # only tbp makes these
        assert [one for one in arguments if f"    {one}: " not in thing.__doc__] == []
    assert ">>> " in thing.__doc__ or not inspect.isfunction(thing)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["", *(n for n in DOCUMENTED if ">>>" in getattr(tbp, n).__doc__)])
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if name == "open_airport":
        create_airport(HUB, [tbp.load_day(TINY)])
    text = getattr(tbp, name, tbp).__doc__
    example = doctest.DocTestParser().get_doctest(text, {"tbp": tbp}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed


@pytest.mark.parametrize(
    "derive",
    [
        lambda day: tbp.redraw_day(day, seed=1),
        lambda day: replace(day, name="other"),
        lambda day: tbp.Day("other", day.tables),
    ],
)
def test_days_share_no_tables(day, derive):
    before, other = {name: table.copy() for name, table in day.tables.items()}, derive(day)
    other.tables["staffing"].loc[0, "bags_per_minute"] = 1
    other.tables["bags"]["bags"] *= 2
    other.tables["areas"] = other.tables["areas"].iloc[:1]
    assert all(table.equals(day.tables[name]) for name, table in before.items())


def test_what_a_day_says_of_itself_follows_an_edit(day):
    digest, bags, midnight, before = day.digest, day.bags, day.date, cost(day)
    day.tables["bags"]["bags"] *= 2
    assert day.bags == 2 * bags and cost(day) > before
    assert day.digest == tbp.load_day(day.tables).digest != digest
    day.tables["bags"]["bags"] /= 2
    assert pickle.loads(pickle.dumps(day)).digest == day.digest == digest
    day.tables["arrivals"].loc[0, "airline"] = "Another"
    assert day.digest != digest
    day.tables["arrivals"]["scheduled"] += pd.Timedelta(days=1)
    day.tables["about"] = pd.DataFrame({"key": ["synthetic"], "value": ["bags"]})
    assert (day.date - midnight).days == 1 and day.origin.endswith("Synthetic: bags")


@pytest.mark.parametrize(
    ("table", "column", "value", "cause"),
    [
        ("staffing", "bags_per_minute", -5, "below the least allowed, 0"),
        ("staffing", "bags_per_minute", np.nan, "is empty"),
        ("staffing", "bags_per_minute", np.inf, "is not a number"),
        ("drive_times", "seconds", -1, "below the least allowed, 0"),
        ("drive_times", "area", "NOWHERE", "is not in areas"),
        ("areas", "desired_percent", 150, "above the most allowed, 100"),
        ("areas", "queue2_percent", 100, "is below queue1_percent"),
        ("arrivals", "scheduled", pd.NaT, "is empty"),
        ("arrivals", "stand", "", "the flight came"),
        ("containers", "arrival", "XX1", "is not in arrivals"),
        ("containers", "trip", "", "is empty"),
        ("bags", "departure", "XX1", "is not in departures"),
        ("bags", "bags", -1, "below the least allowed, 0"),
    ],
)
def test_an_edit_with_no_meaning_is_refused_by_its_place(day, table, column, value, cause):
    day.tables[table].loc[1, column] = value
    for use in (cost, tbp.hindsight_bound, lambda day: tbp.score_plan(day, {})):
        with pytest.raises(tbp.InputError, match=f"{table}, row 3, column {column}: .*{cause}"):
            use(day)


@pytest.mark.parametrize(
    ("table", "edit", "cause"),
    [
        ("staffing", lambda t: pd.concat([t, t.iloc[:1]]), "overlaps a shift"),
        ("arrivals", lambda t: pd.concat([t, t.iloc[:1]]), "is in an earlier row already"),
        ("arrivals", lambda t: t.iloc[1:], "is not in arrivals"),
        ("arrivals", lambda t: t.assign(scheduled="soon"), "is not a time"),
        ("containers", lambda t: t.assign(trip="T"), "belongs to another arrival"),
        ("bags", lambda t: t.drop(columns="departure"), "the column is missing"),
        ("bags", lambda t: None, "the table is missing"),
    ],
)
def test_a_table_with_no_meaning_is_refused(day, table, edit, cause):
    day.tables[table] = edit(day.tables[table])
    with pytest.raises(tbp.InputError, match=cause):
        cost(day)


def test_edits_that_no_file_could_hold_still_replay(day):
    before, digest = cost(day), day.digest
    day.tables["bags"]["bags"] *= 1.1
    day.tables["bags"]["note"] = "scaled"
    day.tables["staffing"]["bags_per_minute"] = 1e6
    day.tables["drive_times"].loc[1, "seconds"] = np.inf
    assert np.isfinite(after := cost(day)) and after != before and day.digest != digest


def test_frames_are_read_as_their_files_are(day):
    names = {"stand": str, "planned_stand": str}
    read = {path.stem: pd.read_csv(path, dtype=names) for path in TINY.glob("*.csv")}
    indexed = read | {"arrivals": read["arrivals"].set_index("flight")}
    nullable = {name: table.convert_dtypes() for name, table in read.items()}
    for frames in (day.tables, read, indexed, nullable):
        assert tbp.load_day(frames).digest == day.digest
    read["staffing"].loc[1, "bags_per_minute"] = -5
    with pytest.raises(tbp.InputError, match=r"staffing\.csv, row 3, column bags_per_minute"):
        tbp.load_day(read)


def test_a_name_path_or_frames_stand_for_a_day(day, small, tmp_path):
    replay = tbp.replay_day(day, "nearest", QUICK)
    plan = replay.assignments.set_index("trip")
    for source in (TINY, str(TINY), day.tables):
        assert cost(source) == replay.score.objective
        assert tbp.score_plan(source, plan) == tbp.score_plan(source, plan["area"]) == replay.score
    tbp.write_day("small", tmp_path / "day")
    assert tbp.load_day(tmp_path / "day").digest == small.digest
    assert tbp.redraw_day("small", seed=1).digest == tbp.redraw_day(small, seed=1).digest


@pytest.fixture
def lists(day, tmp_path):
    """The tiny day's flights as frames, and the same as files."""
    frames = {n: day.tables[n][["flight", "scheduled"]] for n in ("arrivals", "departures")}
    for name, frame in frames.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    return frames, [tmp_path / f"{name}.csv" for name in frames]


def test_frames_import_as_their_files_do(day, lists):
    frames, files = lists
    when = date(day.date.year, day.date.month, day.date.day)
    expected = tbp.import_day(files, bags=200).digest
    assert tbp.import_day(frames, bags=200, date=when).digest == expected
    assert tbp.import_day(list(frames.values()), bags=200, date=day.date).digest == expected


def test_a_seed_of_0_overrules_a_profile(lists, tmp_path, request):
    (profile := tmp_path / "profile.toml").write_text("format = 1\nseed = 7\nbags = 200\n")
    ids = {seed: tbp.import_day(lists[1], bags=200, seed=seed).digest for seed in (0, 7)}
    assert ids[0] != ids[7] == tbp.import_day(lists[1], profile=profile).digest
    assert tbp.import_day(lists[1], profile=profile, seed=0).digest == ids[0]
    command = request.getfixturevalue("tbp")
    for seed, flags in ((0, ["--seed", 0]), (7, [])):
        out = tmp_path / f"day-{seed}"
        assert command("import", *lists[1], "--profile", profile, *flags, "--out", out)[0] == 0
        assert tbp.load_day(out).digest == ids[seed]


@pytest.mark.slow
def test_one_source_is_fitted_as_a_list_of_one_is():
    day = tbp.load_day("d1")
    expected = tbp.fit_uncertainty([day]).table
    assert tbp.fit_uncertainty(day).table.equals(expected)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda day: tbp.load_day(day.tables["bags"]), tbp.InputError, "several tables"),
        (lambda day: tbp.load_day({"bags": [1]}), TypeError, "'bags' must be a data frame"),
        (lambda day: tbp.replay_day(None), TypeError, "expected a Day"),
        (lambda day: tbp.replay_day("smal"), tbp.InputError, "the samples are small"),
        (lambda day: tbp.import_day("gone.csv"), tbp.InputError, "no such folder or file"),
        (lambda day: tbp.replay_day(day, "det", {"every": 5}), TypeError, "must be a Settings"),
        (lambda day: tbp.replay_day(day, ["det"]), ValueError, "policy must be one of"),
        (lambda day: tbp.score_plan(day, 5), TypeError, "plan must be"),
        (lambda day: tbp.Settings(weights={"late": 0}), ValueError, "must be a Weights"),
    ],
)
def test_what_cannot_work_says_why(day, call, error, words):
    with pytest.raises(error, match=words):
        call(day)
