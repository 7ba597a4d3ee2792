"""A small file that unfolds to a great deal is refused, with little memory and time."""

import gzip
import json
import subprocess
import sys

import pytest

from tbp import InputError
from tbp.data import limits
from tests.day.containers import sheets
from tests.days import ROOT, day_of, tiny_files


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_bombs_are_refused_under_a_cap_on_memory_and_time():
    command = [sys.executable, "-m", "tests.day.bombs"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stdout + run.stderr
    outcomes = list(map(json.loads, run.stdout.splitlines()))
    assert len(outcomes) > 30
    assert [(words, outcome) for words, outcome in outcomes if words not in outcome] == []


@pytest.mark.parametrize(("name", "text"), [("a.csv", "a,b\n" * 11), ("a.jsonl", '{"a":1}\n' * 11)])
def test_rows_are_limited(monkeypatch, name, text):
    monkeypatch.setattr(limits, "ROWS", 10)
    with pytest.raises(InputError, match="limit of 10 rows"):
        sheets(name, text)


def test_a_days_gzipped_files_count_together_as_they_unpack(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_MB", 0.05)
    files = {f"{n}.gz": gzip.compress(t.encode() + b"\n" * 20_000) for n, t in tiny_files().items()}
    with pytest.raises(InputError, match=r"^test\.zip: is larger than the limit") as refusal:
        day_of(files)
    assert len(refusal.value.problems) == 1
