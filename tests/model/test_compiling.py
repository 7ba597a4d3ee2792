import os
import shutil
import subprocess
import sys

import pytest
from numba import njit

from tbp_core.model.fingerprint import ROOT

FILES = {
    "model/constant.py": "STEP = 1\n",
    "model/inner.py": """
from tbp_core.model.compiling import part
from tbp_core.model.constant import STEP
@part
def inner(x):
    return x + STEP
""",
    "model/outer.py": """
from tbp_core.model.compiling import compiled
from tbp_core.model.inner import inner
@compiled
def outer(x):
    return inner(x)
""",
}
ASK = "from tbp_core.model.outer import outer; print(outer(1), len(outer.stats.cache_hits))"


@pytest.mark.slow
def test_compiled_code_is_kept_until_it_is_damaged_or_anything_that_it_uses_changes(tmp_path):
    package = tmp_path / "tbp_core"
    (package / "model").mkdir(parents=True)
    for name in ("model/compiling.py", "model/fingerprint.py", "lazy.py"):
        shutil.copy(ROOT / "tbp_core" / name, package / name)
    for name, text in (FILES | {"__init__.py": ""}).items():
        (package / name).write_text(text)

    def answer_and_hits():
        environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
        command = sys.executable, "-B", "-c", ASK
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert answer_and_hits() == ["2", "0"]
    (package / "model/outer.py").write_text('"""Reworded."""\n' + FILES["model/outer.py"])
    assert answer_and_hits() == ["2", "1"]
    (package / "model/constant.py").write_text("STEP = 5\n")
    assert answer_and_hits() == ["6", "0"]
    for suffix in ("nbi", "nbc"):
        (file,) = package.rglob(f"*.{suffix}")
        file.write_bytes(file.read_bytes()[:100])
        assert answer_and_hits() == ["6", "0"]
    assert answer_and_hits() == ["6", "1"]


def test_no_module_keeps_compiled_code_in_another_way():
    sources = [path for package in ROOT.glob("tbp*") for path in package.rglob("*.py")]
    assert sources
    assert [path.name for path in sources if "cache=True" in path.read_text("utf-8")] == []


def test_numba_still_has_the_private_parts_that_are_replaced():
    cached = njit(cache=True)(lambda: 0)
    assert cached._cache._cache_file.load
    names = "load_overload", "_load_overload", "save_overload", "flush"
    assert all(hasattr(cached._cache, name) for name in names)
