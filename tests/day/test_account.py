"""The reading account tells of every row and column, and is kept with the day."""

import csv
import io
import random
from dataclasses import replace

import pytest

from tbp import generate_day, load_day, write_day
from tbp.data.files.find import FoundTables
from tbp.data.files.read import build_day, read_day
from tbp.data.files.sources import Upload
from tbp.data.files.write import day_files, zipped
from tbp.data.tables.grid import Grid
from tbp_core.day.account import Account, Entry
from tests.days import day_of, tiny, tiny_files

IMPORTED = replace(
    tiny(),
    account=Account(
        (
            Entry("read", "=board.csv", "read as arrivals", 9),
            Entry("rows", "=board.csv", "used", 6),
            Entry("rows", "=board.csv", 'merged; "codeshares"', 3),
            Entry("column", "=board.csv", "'STA' is scheduled"),
            Entry("made up", "", "bags", 180),
        )
    ),
)


def grids(files, **options):
    return {
        name[:-4]: Grid(name, list(csv.reader(io.StringIO(text))), **options)
        for name, text in files.items()
    }


def built(files):
    return build_day("", FoundTables(grids(files)))


def texts(day, topic, source=None):
    return [entry.text for entry in day.account.of(topic, source)]


def test_it_tells_of_columns_readings_warnings_and_what_is_made_up():
    day = tiny(
        arrivals=("flight,scheduled", "Board\nflight,STA", "origin", "Remark"),
        containers=(",trip,", ",tour,"),
        bags=("C2,XB8,20", "C2,XB8,0"),
        about='key,value\nsynthetic,"bags, updates"\n',
    )
    assert "'STA' is scheduled" in texts(day, "column", "arrivals.csv")
    assert texts(day, "unused") == ["the column 'Remark'", "the column 'tour'"]
    assert texts(day, "note") == [
        "1 title row above the headings",
        "10 containers without a trip became 7 trips, paired in unloading order",
    ]
    assert texts(day, "warning") == ["row 3, column container: 'C2' holds no bags"]
    assert [entry[2:] for entry in day.account.of("made up")] == [("bags", 160), ("updates", 7)]
    assert Entry("real", "", "flights", 10) in day.account.entries


@pytest.mark.parametrize("seed", range(12))
def test_every_row_is_accounted_for(seed):
    rng, files, expected = random.Random(seed), {}, {}
    for name, text in tiny_files().items():
        header, *rows = text.splitlines()
        extras = {
            "empty": rng.choice(["", ",,"]),
            "totals row": "Total:",
            "repeated header": header,
        }
        expected[name] = {"used": len(rows)}
        for fate in rng.choices(list(extras), k=rng.randrange(5)):
            rows.insert(rng.randint(0, len(rows)), extras[fate])
            expected[name][fate] = expected[name].get(fate, 0) + 1
        files[name] = "".join(f"{line}\n" for line in [*["Hub"] * rng.randrange(2), header, *rows])
    day = day_of(files)
    assert (day.digest, day.account.balanced) == (IMPORTED.digest, True)
    for name, fates in expected.items():
        assert {entry.text: entry.number for entry in day.account.of("rows", name)} == fates
        assert day.account.of("read", name)[0].number == sum(fates.values())


def test_tables_made_here_add_nothing_to_the_importers_account():
    made = grids(tiny_files(), made_here=True)
    assert not build_day("", FoundTables(made)).account
    found = FoundTables(made, account=list(IMPORTED.account.entries))
    assert build_day("", found).account == IMPORTED.account


def test_it_is_kept_with_the_day(tmp_path):
    days = [read_day([Upload("day.zip", zipped(IMPORTED))], "")]
    for path in (tmp_path / "day", tmp_path / "day.xlsx"):
        write_day(IMPORTED, path)
        days.append(load_day(path))
    assert {(day.account, day.digest) for day in days} == {(IMPORTED.account, tiny().digest)}


def test_a_stale_one_goes_with_its_day(tmp_path):
    write_day(IMPORTED, tmp_path)
    (tmp_path / "Reading Account.txt").write_text("old")
    write_day(generate_day(bags=50, seed=1), tmp_path)
    assert list(tmp_path.glob("[Rr]eading*")) == []


def test_after_an_edit_it_is_fresh_but_remembers_what_was_made_up():
    files = day_files(IMPORTED)
    assert built(files).account == IMPORTED.account
    day = built(files | {"bags.csv": files["bags.csv"].replace("C2,XB8,20", "C2,XB8,21")})
    assert "=board.csv" not in str(day.account)
    assert "were changed" in texts(day, "note")[0]
    assert day.account.of("made up") == [Entry("made up", "", "bags", 180)]
    assert "bags" not in texts(day, "real")


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("format,,,1", "format,,,2", "newer"),
        ("format,,,1\n", "", "damaged"),
        ("used,6", "used,six", "damaged"),
        ("used,6", "used,7", "damaged"),
        ("made up", "invented", "damaged"),
    ],
)
def test_a_damaged_or_newer_one_never_stops_the_day(old, new, why):
    files = day_files(IMPORTED)
    day = built(files | {"reading_account.csv": files["reading_account.csv"].replace(old, new)})
    assert (day.digest, len(day.account.of("read"))) == (IMPORTED.digest, 11)
    assert why in texts(day, "unused", "reading_account.csv")[0]


def test_nor_does_one_that_is_not_text():
    assert day_of(tiny_files() | {"reading_account.csv": b"\1\2\0\0\xff"}).digest == IMPORTED.digest
