"""An airport goes to a colleague as one file, through the command line and Python too."""

import io
import zipfile
from dataclasses import replace

import pytest

from tbp import InputError, Settings, open_airport, replay_day, write_day
from tbp.data import Upload, read_map, zipped
from tbp.data.setups.setup_file import write_setup
from tbp_ui.storage.airport_files import describe, export_airport, import_airport, is_airport_file
from tbp_ui.storage.airports import airports, create_airport, keep_days
from tbp_ui.storage.days import open_kept_day
from tests.airport.kept import (
    FARTHER,
    HUB,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    add_exercise,
    add_log,
    add_what_if,
    day_on,
    files_in,
)
from tests.airport.maps import written

pytestmark = pytest.mark.usefixtures("days_read_once")


@pytest.fixture
def exported(home, tmp_path, monkeypatch):
    """Export an airport, and go on in a colleague's empty data folder."""
    setup = replace(HUB, map=read_map(written(tmp_path)))
    key = create_airport(setup, [day_on(MONDAY, 21), day_on(TUESDAY, 21)]).key
    keep_days(key, [day_on(MONDAY), day_on(TUESDAY)])
    add_log(day_on(MONDAY))
    add_what_if(day_on(TUESDAY))
    add_exercise(day_on(MONDAY, 21))
    create_airport(replace(HUB, name="Secret"), [secret := day_on(THURSDAY)])
    add_log(secret)
    add_what_if(secret, "Secret")
    add_exercise(secret, "Secret")
    upload = Upload("hub.zip", export_airport(key))
    monkeypatch.setenv("TBP_HOME", str(tmp_path / "colleague"))
    return upload


def members(upload):
    with zipfile.ZipFile(io.BytesIO(upload.data)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def repacked(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return Upload("hub.zip", data.getvalue())


def missed(day):
    return replay_day(day, "nearest", Settings(every=10)).score.missed_bags_with_queueing


def test_a_colleague_gets_the_same_ids_and_figures_and_nothing_else(exported, home, tmp_path):
    told = (
        "Small hub: 2 days, 2026-03-09 to 2026-03-10, with a map, 1 log, 1 what-if and 1 exercise."
    )
    assert str(describe(exported)) == told
    assert is_airport_file(exported) and not is_airport_file(
        Upload("d.zip", zipped(day_on(MONDAY)))
    )
    airport = import_airport(exported)
    assert airport.stale_dates == [] and airport.kept[MONDAY].replaced == (
        day_on(MONDAY, 21).digest,
    )

    mine, theirs = files_in(home), files_in(tmp_path / "colleague")
    unneeded = day_on(THURSDAY).digest, day_on(TUESDAY, 21).digest, "secret"
    wanted = {
        n for n in mine if not any(word in n for word in unneeded) and b"Secret" not in mine[n]
    }
    assert set(theirs) == wanted
    assert [name for name in theirs if theirs[name] != mine[name]] == ["airports/small-hub.toml"]

    (file := tmp_path / "file.zip").write_bytes(exported.data)
    for source in ("Small hub", file, str(file)):
        (day,) = open_airport(source).days("2026-03-10", WEDNESDAY)
        assert (day.digest, missed(day)) == (day_on(TUESDAY).digest, missed(day_on(TUESDAY)))
    with pytest.raises(InputError, match="no day for 2026-03-11; its days are from 2026-03-09"):
        open_airport(file).day(WEDNESDAY)
    with pytest.raises(InputError, match="did you mean 'Small hub'"):
        open_airport("Smal hub")


def test_an_airport_of_the_same_name_is_touched_only_when_asked(exported, tmp_path):
    create_airport(FARTHER, [day_on(MONDAY, 22), day_on(WEDNESDAY)])
    before = files_in(tmp_path / "colleague")
    with pytest.raises(InputError, match="'Small hub' is kept already"):
        import_airport(exported)
    assert files_in(tmp_path / "colleague") == before
    assert import_airport(exported, name="Theirs").dates == [MONDAY, TUESDAY]
    merged = import_airport(exported, replace=True)
    assert (merged.dates, merged.stale_dates) == ([MONDAY, TUESDAY, WEDNESDAY], [WEDNESDAY])
    assert merged.kept[MONDAY].ids == tuple(day_on(MONDAY, bags).digest for bags in (20, 22, 21))
    assert open_kept_day(day_on(MONDAY, 22).digest).bags == day_on(MONDAY).bags + 2


def test_a_bad_member_refuses_the_whole_file(exported, tmp_path, monkeypatch):
    good = members(exported)
    log, what_if, exercise = (
        next(n for n in good if n.startswith(k)) for k in ("logs", "what", "ex")
    )
    last, other = f"days/{day_on(TUESDAY).digest}.zip", day_on(THURSDAY)
    for name, content, cause in [
        ("tbp-airport.json", b'{"format": 2}', "upgrade tbp"),
        ("tbp-airport.json", b"[", "is damaged"),
        ("airport.toml", good["airport.toml"].replace(b'day = "', b'day = "../'), "under .kept."),
        ("airport.toml", b" " * 6_000_000, "larger than the limit"),
        (last, None, "is missing"),
        (last, zipped(other), "it was changed"),
        (last, good[last][:-200], "cannot be read"),
        (log, good[log].replace(b"SOUTH", b"NOWHERE"), "not a log of the day"),
        (what_if, good[what_if].replace(last[5:21].encode(), b"d1"), "does not hold"),
        (exercise, b"title = ", "not valid TOML"),
    ]:
        files = {n: data for n, data in (good | {name: content}).items() if data is not None}
        with pytest.raises(InputError, match=cause):
            import_airport(repacked(files))
    with pytest.raises(InputError, match="cut short"):
        import_airport(Upload("hub.zip", exported.data[:-100]))
    monkeypatch.setattr("tbp.data.limits.UNPACKED_MB", 1)
    with pytest.raises(InputError, match="limit of 1 MB"):
        import_airport(repacked(good | {"padding": bytes(2_000_000)}))
    assert files_in(tmp_path / "colleague") == {}


def test_no_path_is_taken_from_the_file_and_it_may_be_zipped_again(exported, tmp_path):
    files = {f"hub/{name}": data for name, data in members(exported).items()}
    strays = (
        "hub/../../stray.toml",
        "hub/what-ifs/../stray.json",
        "hub/days/stray.zip",
        "hub/.DS_Store",
    )
    assert import_airport(repacked(files | dict.fromkeys(strays, b"{}"))).dates == [MONDAY, TUESDAY]
    assert not list(tmp_path.rglob("stray*"))


@pytest.mark.slow
def test_the_command_line_keeps_rebuilds_exports_and_imports(tbp, tmp_path, monkeypatch):
    for on in (MONDAY, TUESDAY):
        write_day(day_on(on), tmp_path / "week" / str(on))
    write_day(day_on(MONDAY, 21), tmp_path / "again")
    write_setup(FARTHER, setup := tmp_path / "hub.toml")
    line = "Small hub: 2 days, 2026-03-09 to 2026-03-10.\n"
    assert tbp("airport", "add", "Small hub", tmp_path / "week")[:2] == (0, line)
    assert tbp("airport", "list")[1] == line
    assert day_on(TUESDAY).digest in tbp("airport", "list", "Small hub")[1].splitlines()[1]
    for arguments in (("Small hub", tmp_path / "again"), (setup,)):
        code, _, err = tbp("airport", "add", *arguments)
        assert code == 2 and "add --force" in err
        code, out, _ = tbp("airport", "add", *arguments, "--force")
    assert code == 0 and "Not built with its set-up: 2 days" in out
    assert tbp("airport", "rebuild", "Small hub")[1] == f"Rebuilt 2 days.\n{line}"
    ids, file = airports()["small-hub"].day_ids, tmp_path / "out.zip"
    assert tbp("airport", "export", "Small hub", "--out", file)[:2] == (0, line)
    assert "--name" in tbp("airport", "import", file)[2]

    monkeypatch.setenv("TBP_HOME", str(tmp_path / "colleague"))
    assert tbp("airport", "import", file)[:2] == (0, line)
    assert airports()["small-hub"].day_ids == ids
    assert "is not an airport" in tbp("airport", "import", setup)[2]
