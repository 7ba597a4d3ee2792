"""Files that belong together are replaced together, and the user's own stay."""

import errno
import itertools
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from tbp import Settings, write_day
from tbp.data.files.disk import write_together
from tbp.experiments.studies.folder import StudyDesign, write_design
from tbp.experiments.studies.study import Study
from tbp_core.policies.catalogue import BUILT_IN
from tbp_ui.reports.study import write_results
from tests.days import TINY, tiny

OLD = {"a.csv": "old", "b.csv": "old", "gone.csv": "old", "mine.txt": "mine"}
NEW = {"a.csv": "new", "added.csv": "new", "b.csv": "new"}
DISK_FULL = OSError(errno.ENOSPC, "No space left on device")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_text("utf-8") for path in files}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text)


def fail_at(patch, step, number, error=DISK_FULL):
    real, calls = getattr(os, step), itertools.count()

    def failing(*arguments):
        if next(calls) == number:
            raise type(error)(*error.args)
        return real(*arguments)

    patch.setattr(os, step, failing)


def assert_all_or_nothing(monkeypatch, folder, write, step, error=DISK_FULL):
    """Fail at each call of `step` in turn, until there is none left to fail."""
    before = contents(folder)
    for number in itertools.count():
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", lambda _: None)
            fail_at(patch, step, number, error)
            try:
                write()
                break
            except type(error):
                assert contents(folder) == before
    assert number > 1


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("error", [DISK_FULL, KeyboardInterrupt()], ids=["full", "interrupted"])
def test_a_failure_at_any_step_leaves_the_old_set(tmp_path, monkeypatch, step, error):
    def write():
        write_together(tmp_path, NEW, [tmp_path / "gone.csv"])

    fill(tmp_path, OLD)
    assert_all_or_nothing(monkeypatch, tmp_path, write, step, error)
    assert contents(tmp_path) == NEW | {"mine.txt": "mine"}


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failure_at_any_step_leaves_the_old_day(tmp_path, monkeypatch, step):
    folder, day = shutil.copytree(TINY, tmp_path / "day"), tiny(stands=None, updates=None)
    assert_all_or_nothing(monkeypatch, folder, lambda: write_day(day, folder), step)


def test_a_killed_process_leaves_no_mix_and_the_next_clears_up(tmp_path, monkeypatch):
    (folder := tmp_path / "out").mkdir()
    fill(folder, OLD)
    real, crashes = os.replace, []

    def after_a_copy(*arguments):
        crashes.append(shutil.copytree(folder, tmp_path / str(len(crashes))))
        real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", after_a_copy)
        write_together(folder, NEW, [folder / "gone.csv"])
    for crash in crashes:
        assert len({path.read_text() for path in crash.glob("*.csv")}) <= 1
        write_together(crash, NEW, [crash / "gone.csv"])
        assert contents(crash) == contents(folder)


@pytest.mark.parametrize(
    "command", [["replay", "--policy", "det"], ["direct-runs", "--vehicles", 1]]
)
def test_a_full_disk_leaves_a_commands_old_run(tbp, tmp_path, monkeypatch, command):
    ours = "assignments.csv solves.csv corrections.csv run.json runs.csv runs.json"
    fill(tmp_path, old := dict.fromkeys([*ours.split(), "mine.txt"], "old"))
    fail_at(monkeypatch, "fsync", 2)
    code, _, errors = tbp(*command, TINY, "--every", 30, "--out", tmp_path)
    assert (code, ".json: No space left" in errors, contents(tmp_path)) == (2, True, old)


@pytest.mark.skipif(os.name != "posix", reason="links need rights on Windows")
def test_a_link_in_a_set_is_written_through(tmp_path):
    (link := tmp_path / "a.csv").symlink_to("elsewhere")
    write_together(tmp_path, NEW)
    assert (link.is_symlink(), contents(tmp_path)) == (True, NEW | {"elsewhere": "new"})


@pytest.fixture
def design():
    return StudyDesign.of(
        Study(days=(tiny(),), policies=(BUILT_IN["det"],), seeds=1, settings=Settings())
    )


def test_a_study_leaves_no_table_of_an_earlier_one(tmp_path, monkeypatch, design):
    fill(tmp_path, dict.fromkeys(["table-4-det.csv", "report.html", "table-1-mine.csv"], "old"))
    assert_all_or_nothing(monkeypatch, tmp_path, lambda: write_results(design, tmp_path), "replace")
    assert set(contents(tmp_path)) == {"report.html", "table-1-mine.csv"}


def test_a_study_of_other_code_moves_aside_whole_or_not_at_all(tmp_path, monkeypatch, design):
    write_design(replace(design, code="other"), tmp_path)
    fill(tmp_path, dict.fromkeys(["runs.csv", "means.csv", "table-1-mine.csv"], "old"))
    before = contents(tmp_path)
    fail_at(monkeypatch, "replace", 2)
    with pytest.raises(OSError, match="No space"):
        write_design(design, tmp_path)
    assert before.items() <= contents(tmp_path).items()
    write_design(design, tmp_path)
    assert [name for name in contents(tmp_path) if Path(name).match("other/*.csv")] != []
    assert [path.name for path in tmp_path.glob("*.csv")] == ["table-1-mine.csv"]
