"""A stray quote never costs a row in silence, and a note of several lines is no stray quote."""

import csv
import io
from itertools import combinations, product

import pytest

from tbp import InputError, fit_uncertainty, import_day, load_day
from tbp.data.files import encoding
from tbp.data.logs.reading import read_log
from tbp.data.plans import read_plan
from tbp_core.replay.timeline import Timeline
from tests.day.containers import sheets, tiny_rows
from tests.days import ROOT, day_of, tiny

TABLES = {
    name: [[*rows[0], "note"], *([*row, "ok"] for row in rows[1:5])]
    for name, rows in tiny_rows().items()
    if name in ("updates", "bags")
}
TABLES["words"] = [["first", "last"], ["Ann", "Lee"], ["Bo", "Ek"], ["Cy", "Orr"]]
TABLES["ragged"] = [TABLES["updates"][0], *(row[:-1] for row in TABLES["updates"][1:])]


def written(rows, delimiter, edits):
    lines = (
        delimiter.join(edits.get((r, c), "{}").format(cell) for c, cell in enumerate(row))
        for r, row in enumerate(rows)
    )
    return "\n".join(lines)


def places(rows):
    return [(r, c) for r, row in enumerate(rows) for c in range(len(row))]


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", ", "])
def test_an_unclosed_quote_in_any_cell_is_named(delimiter):
    rows = [["A title"], *TABLES["updates"]]
    for row, column in places(rows):
        with pytest.raises(InputError, match=f"^a.csv, row {row + 1}: has an unclosed quote"):
            sheets("a.csv", written(rows, delimiter, {(row, column): '"{}'}))


@pytest.mark.slow
@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("closer", ['"{}x', '{}"'], ids=["opens a cell", "ends a cell"])
def test_two_stray_quotes_in_any_two_rows_are_named(table, closer):
    rows = TABLES[table]
    for first, second in combinations(places(rows), 2):
        # Two words a row are so few that these look just like a wrapped heading.
        wrapped = table == "words" and ((first[0], second[0]) == (0, 1) or first[1] > second[1])
        if first[0] < second[0] and not wrapped:
            text = written(rows, ",;\t"[sum(second) % 3], {first: '"{}', second: closer})
            with pytest.raises(InputError, match=f"row {first[0] + 1}: has an unclosed quote"):
                pytest.fail(f"{text}\nwas read as {sheets('a.csv', text)}")


def test_stray_quotes_blocks_apart_are_named(monkeypatch):
    monkeypatch.setattr(encoding, "BLOCK_BYTES", 64)
    rows = [["flight", "time", "note"], *([f"XA{n}", "08:00", "ok"] for n in range(99))]
    with pytest.raises(InputError, match=r"row 21: has an unclosed quote.* row 81"):
        sheets("a.csv", written(rows, ",", {(20, 2): '"{}', (80, 2): '{}"'}))


NOTES = [
    "see email\nfrom ops",
    'late, again\n\nsaid "soon", twice\n',
    "call ops, ramp, gate, crew, tower\nthen wait, ask, note, file, close",
    "first\nsecond,with,many,commas,in,it",
    "belt 3 down; 12 bags\n08:10, belt 4, then 5, then 6, at last",
]


@pytest.mark.parametrize("note", NOTES)
def test_a_quoted_note_of_several_lines_is_one_cell(note):
    for table, delimiter, row, last in product(("updates", "bags"), ",;", (1, 3), (True, False)):
        rows = [list(cells) for cells in TABLES[table]]
        rows[row][-1] = note
        rows = rows if last else [[cells[-1], *cells[:-1]] for cells in rows]
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
        assert sheets("a.csv", text.getvalue())["a"] == rows


def test_wrapped_titles_and_headings_and_quotes_within_a_line_are_read():
    text = '"Hub, T1, March\nBy A, B, C"\n"Flight\nno","Time,\nlocal" ,x\nXA1,08:00,"Big" 12" bag'
    assert len(sheets("a.csv", 'Hub, T1, March\nflight,"due\nat","came\nat",stand')["a"]) == 2
    assert sheets("a.csv", text)["a"][1:] == [
        ["Flight\nno", "Time,\nlocal ", "x"],
        ["XA1", "08:00", 'Big 12" bag'],
    ]


def test_a_days_spare_column():
    files = {path.name: path.read_text() for path in (ROOT / "sample_data" / "small").iterdir()}
    lines = files["updates.csv"].splitlines()
    lines[0] += ",note"
    lines[11] += ',"see email'
    with pytest.raises(InputError, match=r"^updates\.csv, row 12: has an unclosed quote"):
        day_of(files | {"updates.csv": "\n".join(lines)})


@pytest.mark.parametrize(
    "read",
    [
        lambda path: load_day(path.parent),
        import_day,
        lambda path: fit_uncertainty([path.rename(path.with_name("estimates.csv"))]),
        lambda path: read_plan(Timeline.of(tiny()), path),
        lambda path: read_log(tiny(), Timeline.of(tiny()), path),
    ],
    ids=["a day", "a flight list", "estimates", "a plan", "a dispatchers' log"],
)
def test_every_reader_names_it(tmp_path, read):
    (path := tmp_path / "arrivals.csv").write_text('flight,area,note\nXA1,N,"see\nXA2,S,"call\n')
    with pytest.raises(InputError, match=r"\.csv, row 2: has an unclosed quote"):
        read(path)
