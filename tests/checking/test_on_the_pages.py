"""From dropped files to the sentence on agreement, with no tag or name left anywhere."""

import gzip
import io
import struct
import zipfile
from contextlib import suppress

import pytest

from tbp.experiments import NOT_CHECKED
from tbp_ui.cli import main
from tbp_ui.storage.airports import airports
from tests.baglogs.logs import SECRET, files_with, log_frame

pytestmark = pytest.mark.slow
ROSTER = "Hall,From,To,People\nCellar,00:00,24:00,1\nDock,00:00,24:00,1\n"
REFERENCE = "QX7ZK9"
QUICK = ["--redraws", "2", "--every", "30", "--workers", "1"]


def exports():
    """Three files. One row of the log has slipped, so that its personal cells are out of place."""
    log = log_frame().assign(PNR=REFERENCE).replace({"NORTH": "TX1", "SOUTH": "TX2"}, regex=True)
    log.loc[12] = log.loc[2].to_dict() | {"Tag": "0700000010", "Line": SECRET, "Type": "0700000010"}
    log.loc[13] = log.loc[2].to_dict() | {"Tag": "0700000011", "Inbound": "0700000011"}
    return {name: text.encode() for name, text in files_with(log, roster=ROSTER).items()}


def unpacked(data):
    """Yield the bytes, and those of whatever is packed inside them."""
    yield data
    with suppress(OSError, EOFError):
        yield from unpacked(gzip.decompress(data)) if data else ()
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as packed:
        for name in packed.namelist():
            yield from unpacked(packed.read(name))


def leaks_in(folder):
    tags = range(700_000_001, 700_000_012)
    words = [*map(str, tags), SECRET.split("/")[0], REFERENCE]
    forms = [word.encode(code) for word in words for code in ("utf-8", "utf-16-le", "utf-32-le")]
    forms += [struct.pack(kind, tag) for tag in tags for kind in ("<q", "<d")]
    files = [path for path in folder.rglob("*") if path.is_file()]
    return sorted(
        path.name
        for path in files
        if any(form in data for data in unpacked(path.read_bytes()) for form in forms)
    )


def test_the_search_for_leaks_finds_them_inside_packed_files(tmp_path):
    with zipfile.ZipFile(tmp_path / "outer.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("inner.gz", gzip.compress(exports()["log.csv"]))
    (tmp_path / "numbers").write_bytes(struct.pack("<q", 700_000_004))
    (tmp_path / "flights.csv").write_bytes(exports()["flights.csv"])
    assert leaks_in(tmp_path) == ["numbers", "outer.xlsx"]


@pytest.mark.usefixtures("shared_workers")
def test_dropped_files_lead_to_the_agreement_and_leave_no_tag(open_page, home, tmp_path, capsys):
    out = tmp_path / "downloads"
    out.mkdir()
    page = open_page("/data?every=30&redraws=2").upload("Drop your files", exports())
    assert "Which infeed area does each of the log's induction lines feed?" in page.text
    page.choose("TX1", "Dock").choose("TX2", "Cellar").open_popover("profile-saving")
    page.download("Download", out)
    page.press("Keep and review 2 days")
    (airport,) = airports().values()
    assert airport.setup.lines == {"TX1": "Dock", "TX2": "Cellar", "CHK": "none"}

    page.go_to("review").shows("where the log counts 2")
    assert "The replay" in page.block("tbp-agreement") and page.view.period
    page.press("Review 2 days").download("Download all as Excel", out)
    page.go_to("compare").shows("Checked against 2 days")

    day = str(home / "days" / f"{airport.day_ids[airport.dates[0]]}.zip")
    for name, data in exports().items():
        (tmp_path / name).write_bytes(data)
    files = [str(tmp_path / name) for name in exports()]
    for command in (
        ["learn", *files, "--json", "--out", str(out / "learnt.toml")],
        ["import", *files, "--date", "2026-03-09", "--out", str(out / "day.xlsx")],
        ["validate", day, "--json"],
        ["report", day, *QUICK, "--out", str(out / "report.html")],
        ["replay", day, "--policy", "dispatchers", "--every", "30", "--out", str(out / "replay")],
        ["airport", "export", airport.name, "--out", str(out / "airport.zip")],
    ):
        assert main(command) == 0
    assert main(["import", *files, "--out", str(out / "refused")]) != 0  # it drafts a profile
    (out / "printed.txt").write_text("".join(capsys.readouterr()), "utf-8")
    assert "Checked against 2 days" in (out / "report.html").read_text("utf-8")
    assert len(list(out.iterdir())) == 9 and any((home / "cache").iterdir())
    assert leaks_in(home) == leaks_in(out) == []


def test_a_day_with_no_log_says_that_it_is_not_checked(open_page):
    for address in ("/review", "/compare", "/plan"):
        open_page(f"{address}?day=small&every=30&redraws=2").shows(NOT_CHECKED)


def test_the_synthetic_week_is_one_press_away(open_page):
    page = open_page("/data").press("Try a synthetic week")
    assert "3 areas, 90 arrivals" in page.text and "Synthetic day." in page.text
    assert page.buttons("Keep and review 7 days")
