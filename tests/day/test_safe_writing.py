"""Whenever writing stops, a reader finds the old contents, the new ones or a clear error."""

import errno
import os
import shutil
import stat
from pathlib import Path

import pandas as pd
import pytest

from tbp import InputError, generate_day, load_day, write_day
from tbp.data.files.disk import write_safely
from tests.days import TINY, day_of, tiny, tiny_files, zipped

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes or files")

OLD = tiny()
# Any mix of the two would pass every check.
NEW = tiny(
    bags=("C2,XB8,20", "C2,XB8,21"),
    staffing=("08:25:00,8", "08:25:00,9"),
    stands=None,
    updates=None,
)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def disk_full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@posix_only
def test_the_file_is_synced_before_it_takes_its_name_and_the_folders_after(tmp_path, monkeypatch):
    path, synced = tmp_path / "new" / "file", []
    monkeypatch.setattr(os, "fsync", lambda at: synced.append((os.fstat(at), path.exists())))
    write_safely(path, b"data")
    assert [(found.st_ino, named) for found, named in synced] == [
        (tmp_path.stat().st_ino, False),
        (path.stat().st_ino, False),
        (path.parent.stat().st_ino, True),
    ]
    assert synced[1][0].st_size == 4


@posix_only
@pytest.mark.parametrize(
    "write",
    [lambda path: write_safely(path, b""), lambda path: write_day(OLD, path.parent)],
    ids=["file", "day"],
)
def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(tmp_path, write):
    path, usual = tmp_path / "bags.csv", os.umask(0o027)
    try:
        write(path)
        assert mode(path) == 0o640
        path.chmod(0o664)
        write(path)
        assert mode(path) == 0o664
    finally:
        os.umask(usual)


@posix_only
def test_a_link_stays_a_link_and_a_pipe_a_pipe(tmp_path):
    (link := tmp_path / "link").symlink_to("file")
    write_safely(link, b"through")
    assert (link.is_symlink(), (tmp_path / "file").read_bytes()) == (True, b"through")
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_safely(pipe, b"piped")
        assert (pipe.is_fifo(), reader.read()) == (True, b"piped")


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("day.xlsx", ("generate", "--bags", 50, "--seed", 1, "--force")),
        ("law.csv", ("fit", "small")),
    ],
)
def test_a_failure_is_named_and_leaves_only_the_old_file(
    tbp, tmp_path, monkeypatch, step, name, command
):
    (path := tmp_path / name).write_bytes(b"old")
    monkeypatch.setattr(os, step, disk_full)
    code, _, err = tbp(*command, "--out", path)
    assert (code, f"{path}: No space left" in err) == (2, True)
    assert (names(tmp_path), path.read_bytes()) == ([name], b"old")


def test_a_full_disk_leaves_the_old_day(tmp_path, monkeypatch):
    write_day(OLD, tmp_path)
    before = names(tmp_path)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        write_day(NEW, tmp_path)
    assert (names(tmp_path), load_day(tmp_path).digest) == (before, OLD.digest)


def test_a_crash_at_any_step_never_leaves_a_mix(tmp_path, monkeypatch):
    folder, crashes = shutil.copytree(TINY, tmp_path / "day"), []
    (folder / "containers.csv").rename(folder / "ULDs.csv")
    write_day(generate_day(bags=50, seed=1), folder / "source.xlsx")

    def after_a_copy(step):
        def take(*arguments, **options):
            crashes.append(shutil.copytree(folder, tmp_path / str(len(crashes))))
            return step(*arguments, **options)

        return take

    with monkeypatch.context() as patch:
        for step in ("fsync", "replace", "unlink"):
            patch.setattr(os, step, after_a_copy(getattr(os, step)))
        write_day(NEW, folder)

    def found(read, source):
        try:
            return read(source).digest
        except InputError as error:
            return "unfinished" if "did not finish" in str(error) else str(error)

    states = [found(load_day, crash) for crash in [*crashes, folder]]
    assert list(dict.fromkeys(states)) == [OLD.digest, "unfinished", NEW.digest]
    # The tables alone, as `tbp check *.csv` would give them. Most steps leave those as they were.
    for tables in {
        frozenset((path.name, path.read_bytes()) for path in crash.glob("*.csv"))
        for crash in crashes
    }:
        state = found(day_of, dict(sorted(tables)))
        assert state in (OLD.digest, NEW.digest) or "is missing" in state or "holds no" in state

    broken = crashes[states.index("unfinished")]
    packed = tmp_path / "broken.zip"
    packed.write_bytes(zipped({f"day/{path.name}": path.read_bytes() for path in broken.iterdir()}))
    assert found(load_day, packed) == "unfinished"
    write_day(NEW, broken)
    assert (names(broken), load_day(broken).digest) == (names(folder), NEW.digest)


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ("arrivals", "Arrivals.csv"),
        ("containers", "ulds.csv"),
        ("updates", "Update.TXT"),
        ("stands", "gates.tsv"),
    ],
)
def test_force_replaces_tables_under_any_name_and_nothing_else(
    tbp, tmp_path, monkeypatch, table, name
):
    monkeypatch.chdir(tmp_path)
    Path(name).write_text(tiny_files()[f"{table}.csv"])
    Path("bags").mkdir()
    mine = [Path(other) for other in ("notes.txt", "my.csv", "bags.xlsx", ".x.part", "bags/a")]
    for path in mine:
        path.write_text("mine")
    command = "generate", "--bags", 50, "--seed", 1, "--out", "."
    assert (tbp(*command)[0], name in names(tmp_path)) == (2, True)
    assert (tbp(*command, "--force")[0], name in names(tmp_path)) == (0, False)
    assert load_day(".").digest == generate_day(bags=50, seed=1).digest
    assert {path.read_text() for path in mine} == {"mine"}


def test_tables_in_json_or_gzip_are_replaced_too(tmp_path):
    updates = pd.read_csv(TINY / "updates.csv", dtype=str)
    updates.to_json(tmp_path / "updates.json", orient="records")
    updates.to_csv(tmp_path / "Updates.csv.gz", index=False)
    (tmp_path / "about.json").write_text('[{"author": "me"}]')
    write_day(NEW, tmp_path)
    assert [name for name in names(tmp_path) if not name.endswith(".csv")] == ["about.json"]


def test_notes_that_are_named_like_a_table_are_not_thrown_away(tmp_path):
    (tmp_path / "About.txt").write_text("What I found last week\n")
    with pytest.raises(InputError, match=r"About\.txt.*rename it"):
        write_day(NEW, tmp_path)
    assert names(tmp_path) == ["About.txt"]
