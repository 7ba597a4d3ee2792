import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbp import InputError, load_day, replay_day, write_day
from tbp.data import limits
from tbp.data.files.read import read_day
from tbp.data.files.sources import Upload
from tests.days import TINY, day_of, tiny, tiny_files, zipped


def problems(**edits):
    with pytest.raises(InputError) as caught:
        tiny(**edits)
    return caught.value.problems


def test_folder_and_zip_give_one_day(tmp_path):
    unknown_in_path = {f"My Day/{name}": text for name, text in tiny_files().items()}
    unknown_in_path |= {"__MACOSX/My Day/._bags.csv": b"\0\5\26\7", "My Day/notes.txt": "hello"}
    (tmp_path / "day.zip").write_bytes(zipped(unknown_in_path))
    assert load_day(tmp_path / "day.zip").digest == load_day(TINY).digest


def test_identifiers_stay_text():
    day = day_of({name: text.replace("NORTH", "NA") for name, text in tiny_files().items()})
    assert day.tables["areas"]["area"].tolist() == ["NA", "SOUTH"]
    assert set(day.tables["arrivals"]["stand"]) == {"01", "02"}


def test_bags_count_only_arrivals_that_came():
    assert tiny().bags == 194 - 14


def test_each_row_is_one_bag_without_the_column():
    day = tiny(bags="container,departure\nC1,XA1\nC1,XA1\nC2,XB8\n")
    assert day.bags == 3


def test_containers_without_a_trip_pair_in_unloading_order():
    rows = ["C3,XA1,7", "C1,XA1,4", "C2,XA1,5", *(f"C{n},XA2,{n}" for n in range(4, 11))]
    day = tiny(containers="container,arrival,unload_minutes\n" + "\n".join(rows))
    assert day.tables["containers"]["trip"].tolist()[:4] == ["XA1-T2", "XA1-T1", "XA1-T1", "XA2-T1"]


@pytest.mark.parametrize(
    ("table", "old", "new", "row", "column", "cause"),
    [
        ("areas", "NORTH,70", "NORTH,170", 2, "desired_percent", "above the most allowed"),
        ("areas", "110,130", "130,110", 3, "queue2_percent", "below queue1_percent"),
        ("staffing", "08:22:00,2026", "08:20:00,2026", 3, "start", "overlaps"),
        ("staffing", "09:00:00,8", "08:39:00,8", 5, "end", "not after the start"),
        ("staffing", ",10\n", ",inf\n", 2, "bags_per_minute", "not a number"),
        ("drive_times", "01,SOUTH", "01,NORTH", 3, "stand and area", "in row 2 already"),
        ("belt_times", "SOUTH,M1", "SOUHT,M1", 4, "area", "did you mean 'SOUTH'"),
        ("arrivals", "08:04:00,01", "08:04:00,1", 2, "stand", "not in drive_times.csv"),
        ("arrivals", "08:04:00,01", "08:04:00,", 2, "stand", "the flight came"),
        ("arrivals", "03-09 08:04", "02-30 08:04", 2, "on_block", "that exists"),
        ("arrivals", "2026-03-09 08:04", "2027-03-09 08:04", 2, "on_block", "days from the day"),
        ("departures", "M1,10,XA,JFK", "M1,,XA,JFK", 2, "closeout_minutes", "is empty"),
        ("containers", "C3,XA1,T2", "C3,XA1,T1", 4, "trip", "more than two containers"),
        ("containers", "C4,XA2,T3", "C4,XA2,T2", 5, "trip", "belongs to 'XA1'"),
        ("containers", "5.5", "5,5", 6, None, "more cells than the header"),
        ("bags", "C2,XB8,20", "C2,XB8,-20", 4, "bags", "below the least allowed"),
        ("bags", "C2,XB8,20", "C2,XB8,2.5", 4, "bags", "not a whole number"),
        ("bags", "departure,", "deperture,", 1, "departure", "is it 'deperture'"),
        ("updates", "XA2,stand,01", "XA2,stand,09", 4, "value", "not in drive_times.csv"),
        ("updates", "XA2,stand", "XA2,gait", 4, "field", "is not one of"),
        ("updates", "XA5,cancelled,arrival", "XA5,cancelled,departure", 6, "flight", "departures"),
    ],
)
def test_a_problem_names_file_row_column_and_cause(table, old, new, row, column, cause):
    found = problems(**{table: (old, new)})[0]
    assert (found.file, found.row, found.column) == (f"{table}.csv", row, column)
    assert cause in found.cause


def test_all_problems_are_reported_together():
    found = problems(
        areas=("NORTH,70", "NORTH,lots"),
        staffing=None,
        bags=("C2,XB8", "C2,ZZ8", "C3,XA9,18", "C3,XA9,-1"),
    )
    assert [(p.file, p.row) for p in found] == [
        ("areas.csv", 2),
        ("staffing.csv", None),
        ("bags.csv", 4),
        ("bags.csv", 5),
    ]


def test_a_trip_needs_a_reachable_area():
    found = problems(drive_times=("01,SOUTH,300\n", ""), belt_times=("NORTH,M2,660\n", ""))
    assert [p.cause[:27] for p in found] == [f"'T{n}' has no reachable area:" for n in (1, 3)]


def test_a_later_format_is_refused():
    assert "upgrade tbp" in problems(about="key,value\nformat,3\n")[0].cause


def test_a_backward_connection_is_only_a_warning():
    day = tiny(departures=("XB8,2026-03-09 09:00:00", "XB8,2026-03-09 08:11:00"))
    assert [(w.file, w.row) for w in day.warnings] == [("bags.csv", 7), ("bags.csv", 13)]


@pytest.mark.parametrize(
    "data", [b"", b"not a zip", zipped({"a.txt": "x"}), zipped(tiny_files())[:900]]
)
def test_what_is_no_day_gets_a_message(data):
    with pytest.raises(InputError, match=r"^upload: "):
        read_day([Upload("upload", data)], "upload")


def test_shifts_without_an_area_are_not_said_to_overlap():
    with pytest.raises(InputError) as refused:
        tiny(staffing=("NORTH", "", "SOUTH", ""))
    assert [problem.column for problem in refused.value.problems] == ["area"]


def test_a_zip_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_MB", 0.001)
    with pytest.raises(InputError, match="larger than the limit"):
        day_of(tiny_files())


def test_a_written_day_reads_back_the_same_and_holds_no_formula(tmp_path):
    day = day_of({n: text.replace("NORTH", "=1+1") for n, text in tiny_files().items()})
    write_day(day, tmp_path)
    assert "\n'=1+1," in (tmp_path / "areas.csv").read_text()
    assert load_day(tmp_path).digest == day.digest


JUNK = st.sampled_from(["", "-1", "0", "nan", "1e999", "1e9", '"', "XA1", "01", "\0", "x,y", "\n"])


@given(st.sampled_from(sorted(tiny_files())), st.integers(0, 99), st.integers(0, 99), JUNK)
def test_a_damaged_cell_gives_a_message_or_a_day_that_replays(name, row, column, junk):
    rows = [line.split(",") for line in tiny_files()[name].splitlines()]
    rows[row % len(rows)][column % len(rows[0])] = junk
    try:
        day = tiny(**{name[:-4]: "\n".join(map(",".join, rows))})
    except InputError as error:
        assert all(problem.file.endswith(".csv") for problem in error.problems)
    else:
        assert 0 <= replay_day(day, "nearest").score.objective < float("inf")
