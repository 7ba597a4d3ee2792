"""A fingerprint changes with the code that is used, and with nothing else."""

import shutil

import pytest

from tbp.experiments import code_version as code
from tbp_core import lazy
from tbp_core.model import fingerprint
from tbp_core.model.fingerprint import ROOT, function_fingerprint, module_fingerprint

OFFERING = "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n"
OFFERING += "    from .b.deep import STEP\n    from tbp.a.other import OTHER\n"
SEARCH = "tbp_core.solve.search", "search"
SEARCH_CODE = function_fingerprint(*SEARCH)


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write source files under a root of the test's own, as a new process would find them."""
    monkeypatch.setattr(fingerprint, "ROOT", tmp_path)
    monkeypatch.setattr(fingerprint, "__file__", str(tmp_path / "fingerprint.py"))
    (tmp_path / "__pycache__").mkdir()

    def write_files(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        for function in [*vars(fingerprint).values(), lazy.offered_names]:
            getattr(function, "cache_clear", lambda: None)()

    yield write_files
    write_files({})


@pytest.mark.parametrize(
    ("line", "use"),
    [
        ("from tbp.a.b.deep import STEP", "STEP"),
        ("from tbp.a.b.deep import STEP as S", "S"),
        ("from tbp.a.b.deep import *", "STEP"),
        ("from tbp.a.b import deep", "deep.STEP"),
        ("import tbp.a.b.deep", "tbp.a.b.deep.STEP"),
        ("import tbp.a.b.deep as d", "d.STEP"),
        ("from .b.deep import STEP", "STEP"),
        ("from .b import deep", "deep.STEP"),
        ("from ..a.b.deep import STEP", "STEP"),
        ("from tbp.a import STEP", "STEP"),
        ("try:\n    from .b.deep import STEP\nexcept ImportError:\n    pass", "STEP"),
        ("def g():\n    from .b.deep import STEP\n    return STEP", "g()"),
    ],
)
def test_every_form_of_import_is_followed(write, line, use):
    def after(files):
        write(files)
        return function_fingerprint("tbp.a.top", "f"), module_fingerprint("tbp.a.top")

    before = after(
        {
            "tbp/a/__init__.py": OFFERING,
            "tbp/a/top.py": f"{line}\ndef f():\n    return {use}\n",
            "tbp/a/other.py": "OTHER = 1\n",
            "tbp/a/b/__init__.py": "",
            "tbp/a/b/deep.py": "STEP = 1\n",
        }
    )
    assert after({"tbp/a/other.py": "OTHER = 2\n"}) == before
    assert after({"tbp/a/b/deep.py": '"""A step."""\n\nSTEP = (1)  # one\n'}) == before
    function, module = after({"tbp/a/b/deep.py": "STEP = 2\n"})
    assert function != before[0] and module != before[1]


def test_a_package_counts_with_its_nested_folders(write):
    write({"tbp/a/__init__.py": "", "tbp/a/b/c/deep.py": "STEP = 1\n"})
    before = module_fingerprint("tbp.a")
    write({"tbp/a/b/c/deep.py": "STEP = 2\n"})
    assert module_fingerprint("tbp.a") != before


@pytest.mark.parametrize(
    ("file", "old", "new", "solver", "results"),
    [
        ("tbp_core/solve/tuning.py", "(NamedTuple):", "(NamedTuple):\n    more: int", True, True),
        ("tbp_core/policies/det.py", "import ", "import os, ", False, True),
        ("tbp_core/model/uncertainty.csv", "1", "2", False, True),
        ("tbp_core/day/wording.py", '" and "', '" & "', False, True),
        ("tbp_core/solve/search.py", '"""', '"""Reworded. ', False, False),
        ("tbp/training/attempt.py", "import ", "import os, ", False, False),
    ],
)
def test_an_edit_to_tbp_renews_only_what_it_touches(
    write, tmp_path, monkeypatch, file, old, new, solver, results
):
    for package in filter(lambda path: path.is_dir(), (ROOT / "tbp_core", ROOT / "tbp")):
        shutil.copytree(package, tmp_path / package.name, ignore=shutil.ignore_patterns("__pyc*__"))
    monkeypatch.setattr(code, "UNCERTAINTY_FILE", tmp_path / "tbp_core/model/uncertainty.csv")
    text = (ROOT / file).read_text("utf-8")
    assert old in text
    write({file: text.replace(old, new, 1)})
    assert (function_fingerprint(*SEARCH) != SEARCH_CODE) == solver
    assert (code.digest_of_tbp() != code.TBP_CODE) == results
