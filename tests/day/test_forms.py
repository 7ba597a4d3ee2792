"""Files as people really save them give the same day as the clean one."""

import csv
import io
import re
import zipfile
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tbp import InputError, Settings, generate_day, load_day, replay_day, score_plan, write_day
from tbp.data import limits
from tbp.data.files.read import Hints, read_day
from tbp.data.files.sources import Upload
from tests.days import DATA, TINY, day_of, tiny, tiny_files, zipped

CLEAN = tiny()
TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")


def each(change):
    return {name: change(text) for name, text in tiny_files().items()}


def with_times(write):
    return each(lambda text: TIME.sub(lambda t: write(datetime.fromisoformat(t[0])), text))


def header(change):
    return each(lambda text: change(text[: text.index("\n")]) + text[text.index("\n") :])


def points(day):
    return score_plan(day, DATA / "tiny.plan.csv").objective


def german(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


FORMS = {
    "utf-8 with a mark": each(lambda text: text.encode("utf-8-sig")),
    "utf-16 with tabs": each(lambda text: text.replace(",", "\t").encode("utf-16")),
    "utf-16 without a mark": each(lambda text: text.encode("utf-16-le")),
    "semicolons and decimal commas": each(german),
    "a sep line": each(lambda text: "sep=;\n" + german(text)),
    "windows line ends": each(lambda text: text.replace("\n", "\r\n")),
    "old mac line ends": each(lambda text: text.replace("\n", "\r")),
    "shouted file names": {n.upper().replace("_", " "): t for n, t in tiny_files().items()},
    "spaced headings": header(lambda line: line.title().replace("_", " ")),
    "a title above": each(lambda text: "Export of 9 March, hub\n\n" + text),
    "empty rows and columns": each(lambda t: "".join(f",{x},,\n,,\n\n" for x in t.splitlines())),
    "stray spaces": each(lambda text: text.replace(",", " ,\xa0")),
    "percent signs": tiny_files(areas=("70,120,140", "70%,120 %,140%")),
    "iso with T": with_times(datetime.isoformat),
    "iso with an offset": with_times(lambda t: f"{t.isoformat()}+01:00"),
    "dotted dates": with_times(lambda t: f"{t:%d.%m.%Y %H:%M}"),
    "us dates": with_times(lambda t: f"3/9/2026 {t.hour}:{t:%M:%S %p}"),
    "month names": with_times(lambda t: f"9 Mar 2026 {t:%H:%M}"),
    "spreadsheet serials": with_times(
        lambda t: f"{(t - datetime(1899, 12, 30)) / timedelta(1):.10f}"
    ),
    "a-cdm names": tiny_files(
        arrivals=("scheduled,on_block,stand", "SIBT,AIBT,Position"),
        departures=("scheduled,off_block", "SOBT,AOBT"),
        containers=("container,", "ULD,"),
        bags=("container,", "ULD,"),
        updates=(",on_block,", ",EIBT,", ",stand,", ",Gate,"),
    ),
    "timetable names": tiny_files(
        arrivals=("scheduled,on_block,stand", "STA,ONB,Gate"),
        departures=("scheduled", "STD"),
        updates=(",on_block,", ",EON,"),
    ),
    "padded flight numbers": tiny_files(
        containers=(",XA1,", ",XA 0001,"), bags=(",XB8,", ",xb008,"), updates=(",XB3,", ",XB 3,")
    ),
    "matrices with areas on top": tiny_files(
        drive_times="Seconds\nstand,NORTH,SOUTH\n01,120,300\n02,330,90\n"
    ),
    "matrices with areas down the side": tiny_files(
        belt_times=";M1;M2\nNORTH;300;660\nSOUTH;720;240\n"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_day(form):
    assert day_of(FORMS[form]).digest == CLEAN.digest


def test_windows_1252():
    day = day_of(each(lambda text: text.replace("SOUTH", "SÜD").encode("cp1252")))
    assert day.tables["areas"]["area"].tolist() == ["NORTH", "SÜD"]


def test_loose_files_and_a_nested_folder(tmp_path):
    write_day(CLEAN, tmp_path / "export" / "day")
    assert (
        load_day(tmp_path / "export").digest
        == load_day(sorted(TINY.iterdir())).digest
        == CLEAN.digest
    )


def test_a_matrix_may_have_gaps_and_names_a_bad_cell():
    day = tiny(drive_times=",01,02\nNORTH,120,330\nSOUTH,,90\n")
    assert day.tables["drive_times"].to_numpy().tolist() == [
        ["01", "NORTH", 120],
        ["02", "NORTH", 330],
        ["02", "SOUTH", 90],
    ]
    with pytest.raises(InputError, match="row 3, column SOUTH: 'far' is not a number"):
        tiny(drive_times="stand,NORTH,SOUTH\n01,120,300\n02,330,far\n")


def test_updates_may_be_one_column_of_estimates():
    day = tiny(updates="Time,Flight,EIBT\n2026-03-09 07:30,XA2,2026-03-09 08:09\n")
    assert day.tables["updates"].to_numpy()[0, 1:].tolist() == [
        "XA2",
        "on_block",
        "2026-03-09 08:09:00",
    ]


def test_a_workbook_with_excels_own_dates_percentages_and_padded_numbers():
    book = openpyxl.Workbook()
    for name, text in tiny_files().items():
        sheet = book.create_sheet(name[:-4].title().replace("_", " "))
        sheet.append(["Exported from the hub"])
        headings, *rows = csv.reader(text.splitlines())
        sheet.append([None, *headings])
        for number, row in enumerate(rows, 3):
            for at, (heading, value) in enumerate(zip(headings, row, strict=True), 2):
                cell = sheet.cell(number, at, value or None)
                if TIME.fullmatch(value):
                    cell.value = datetime.fromisoformat(value)
                elif heading.endswith("percent"):
                    cell.value, cell.number_format = int(value) / 100, "0%"
                elif re.fullmatch(r"-?[\d.]+", value):
                    cell.value, cell.number_format = (
                        float(value),
                        "00" if value[0] == "0" != value else "General",
                    )
    book.save(data := io.BytesIO())
    assert read_day([Upload("day.xlsx", data.getvalue())], "").digest == CLEAN.digest


def test_24_00_is_the_next_midnight():
    day = tiny(staffing=("2026-03-09 10:00:00", "2026-03-09 24:00"))
    assert day.tables["staffing"]["end"].max() == datetime(2026, 3, 10)


def test_day_or_month_is_decided_once_for_the_whole_day():
    files = with_times(lambda t: f"{t:%d/%m/%Y %H:%M}")
    with pytest.raises(InputError, match="could be 09 March or 03 September"):
        day_of(files)
    upload = [Upload("day.zip", zipped(files))]
    assert read_day(upload, "", Hints("day-first")).digest == CLEAN.digest
    assert read_day(upload, "", Hints("month-first")).date == datetime(2026, 9, 3)
    # One shift that ends the next day settles it for every table.
    files["staffing.csv"] = files["staffing.csv"].replace("09/03/2026 10:00", "10/03/2026 02:00")
    assert day_of(files).date == datetime(2026, 3, 9)


@pytest.mark.parametrize("night", [datetime(2026, 3, 29, 0, 50), datetime(2026, 10, 25, 0, 50)])
def test_a_night_on_which_the_clocks_change(night):
    shift = night.replace(tzinfo=UTC) - datetime(2026, 3, 9, 8, tzinfo=UTC)
    berlin = ZoneInfo("Europe/Berlin")
    day = day_of(
        with_times(lambda t: (t.replace(tzinfo=UTC) + shift).astimezone(berlin).isoformat())
    )
    assert points(day) == pytest.approx(points(CLEAN))
    assert "another offset" in day.warnings[0].cause


def test_utc_beside_times_without_an_offset_is_refused():
    local = timezone(timedelta(hours=1))
    utc = with_times(lambda t: t.replace(tzinfo=local).astimezone(UTC).isoformat())
    with pytest.raises(InputError, match="has no offset"):
        tiny(updates=utc["updates.csv"])


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"arrivals": ("XA5,", "XA 001,")}, "'XA 001' is in row 2 already"),
        ({"arrivals": ("stand,planned_stand", "gate,position")}, "could be 'gate' or 'position'"),
        ({"belt_times": "area;makeup;seconds\nNORTH;M1;1,200\n"}, "can be read two ways"),
    ],
)
def test_what_is_ambiguous_is_refused(edits, cause):
    with pytest.raises(InputError, match=cause):
        tiny(**edits)


def test_what_was_passed_over_is_a_warning():
    files = tiny_files(bags=(",bags", ",amount"), arrivals=("planned_stand", "planed_stand"))
    files["updates_v2.csv"] = files.pop("updates.csv")
    causes = " ".join(warning.cause for warning in day_of(files).warnings)
    for words in ("each row counts as 1", "is it 'planed_stand'", "did you mean 'updates'"):
        assert words in causes


def test_a_column_can_be_mapped(tbp, tmp_path):
    (tmp_path / "day.zip").write_bytes(
        zipped(tiny_files(containers=("unload_minutes", "Entladen")))
    )
    assert tbp("check", tmp_path / "day.zip")[0] == 2
    assert tbp("check", tmp_path / "day.zip", "--map", "containers.unload_minutes=Entladen")[0] == 0


@pytest.mark.parametrize(
    ("limit", "value"), [("ROWS", 10), ("AREAS", 1), ("FLIGHTS", 5), ("FILES", 3), ("COLUMNS", 6)]
)
def test_past_a_limit_the_day_is_refused(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=f"over the limit of {value} "):
        day_of(tiny_files())


def test_a_zips_paths_write_nothing(tmp_path, monkeypatch):
    (inner := tmp_path / "a" / "b").mkdir(parents=True)
    monkeypatch.chdir(inner)
    with zipfile.ZipFile("day.zip", "w") as packed:
        for name, text in tiny_files().items():
            packed.writestr(f"../{name}", text)
    assert load_day("day.zip").digest == CLEAN.digest
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["day.zip"]


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(1, 900), st.integers(0, 2**32), st.integers(2, 8))
def test_a_generated_day_survives_csv_and_excel(tmp_path_factory, bags, seed, areas):
    day, folder = generate_day(bags=bags, seed=seed, areas=areas), tmp_path_factory.mktemp("trip")
    result = replay_day(day, "nearest", Settings(every=60))
    for path in (folder / "csv", folder / "day.xlsx"):
        write_day(day, path)
        assert score_plan(load_day(path), result.assignments) == result.score
        assert load_day(path).digest == day.digest


def test_a_workbook_holds_names_as_text(tmp_path):
    day = day_of(each(lambda text: text.replace("NORTH", "=1+1")))
    write_day(day, tmp_path / "day.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "day.xlsx")["areas"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert load_day(tmp_path / "day.xlsx").digest == day.digest


@pytest.mark.slow
@settings(max_examples=120)
@given(
    st.sampled_from(sorted(FORMS)),
    st.integers(0, 9),
    st.integers(0, 999),
    st.integers(0, 40),
    st.binary(max_size=6),
)
def test_damaged_bytes_give_a_message_or_a_day(form, table, at, lost, junk):
    files = dict(FORMS[form])
    name = sorted(files)[table]
    data = files[name] if isinstance(files[name], bytes) else files[name].encode()
    files[name] = data[: at % len(data)] + junk + data[at % len(data) + lost :]
    try:
        assert day_of(files).bags >= 0
    except InputError as error:
        assert str(error)


@pytest.mark.parametrize(
    "place", ["Москва".encode("cp1251"), "北京首都".encode("gbk"), "Malmö".encode() + b"\xe9"]
)
def test_another_code_page_is_refused_rather_than_garbled(place):
    text = tiny_files()["departures.csv"].encode().replace(b"SIN", place)
    with pytest.raises(InputError, match=r"departures\.csv, row 3: is in neither UTF-8"):
        tiny(departures=text)


def test_runs_of_western_accents_are_still_read():
    text = tiny_files()["departures.csv"].replace("SIN", "Küçük SÃO créée")
    assert tiny(departures=text.encode("cp1252")).digest == tiny(departures=text).digest
