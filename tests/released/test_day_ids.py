"""A day's id is in bookmarks, exercises and attempts."""

from dataclasses import replace
from zipfile import ZipFile

import pytest

from tbp_core import load_day
from tbp_core.day.schema import TABLES, Column, Table
from tbp_ui.storage.days import kept_days, open_kept_day
from tests.days import day_of, sample, tiny_files
from tests.released.stored import RELEASES, pinned, stored

SAMPLE_IDS = sorted({pair for one in RELEASES for pair in pinned("sample_ids", one).items()})
STANDS = "stand,x,y{}\n01,0,0{}\n02,5,5{}\n"


def add_column(monkeypatch, table, column):
    columns = (column, *TABLES[table].columns)
    monkeypatch.setitem(TABLES, table, replace(TABLES[table], columns=columns))


def grow_the_format(monkeypatch):
    add_column(monkeypatch, "stands", Column("pier", "text", "", optional=True))
    add_column(monkeypatch, "stands", Column("lanes", "count", "", optional=True, default=1))
    add_column(monkeypatch, "arrivals", Column("towed", "time", "", optional=True))
    add_column(monkeypatch, "areas", Column("height", "number", "", optional=True))
    tugs = Table("tugs", "", (Column("tug", "text", ""),), optional=True)
    monkeypatch.setitem(TABLES, "tugs", tugs)


def tiny_id(**edits):
    return day_of(tiny_files(**{"stands": STANDS.format("", "", "")} | edits)).digest


@pytest.mark.xdist_group("nine days")  # on the worker that makes them anyway
@pytest.mark.parametrize(("name", "day_id"), SAMPLE_IDS)
def test_a_sample_keeps_its_id(name, day_id):
    assert sample(name).digest == day_id


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_the_kept_days_and_variants_open_under_their_ids(released_home):
    names = {}
    for path in released_home.glob("days/*.zip"):
        with ZipFile(path) as packed:
            names[path.stem] = packed.comment.decode()
    assert kept_days() == names
    ids = [path.stem for path in released_home.glob("*/*.zip")]
    assert [open_kept_day(day_id).digest for day_id in ids] == ids


@pytest.mark.parametrize("name", stored("home/days/*.zip"))
def test_a_later_table_or_column_changes_no_stored_id(copied, monkeypatch, name):
    grow_the_format(monkeypatch)
    day = load_day(path := copied(name))
    assert "tugs" in day.tables
    assert "height" in day.tables["areas"]
    assert day.digest == path.stem


def test_a_later_table_or_column_counts_once_it_holds_something(monkeypatch):
    plain = tiny_id()
    grow_the_format(monkeypatch)
    assert tiny_id(stands=STANDS.format(",pier,lanes", ",,1", ",,1"), tugs="tug\n") == plain
    filled = [
        tiny_id(stands=STANDS.format(",pier", ",A", ",")),
        tiny_id(stands=STANDS.format(",pier", ",", ",A")),
        tiny_id(stands=STANDS.format(",lanes", ",1", ",0")),
        tiny_id(tugs="tug\nT1\n"),
        tiny_id(tugs="tug\nT2\n"),
    ]
    assert len({plain, *filled}) == 6
    add_column(monkeypatch, "tugs", Column("driver", "text", "", optional=True))
    assert tiny_id(tugs="tug\nT2\n") == filled[-1]
