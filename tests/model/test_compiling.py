import os
import shutil
import subprocess
import sys

import pytest

from tbp_core.model.fingerprint import PACKAGE, with_imports

FILES = {
    "__init__.py": "",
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
def test_compiled_code_is_kept_until_anything_that_it_uses_changes(tmp_path):
    package = tmp_path / "tbp_core"
    (package / "model").mkdir(parents=True)
    for name in ("compiling.py", "fingerprint.py"):
        shutil.copy(PACKAGE / "model" / name, package / "model")
    for name, text in FILES.items():
        (package / name).write_text(text)

    def answer_and_hits():
        environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
        command = sys.executable, "-B", "-c", ASK
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [answer_and_hits(), answer_and_hits()] == [["2", "0"], ["2", "1"]]
    (package / "model/constant.py").write_text("STEP = 5\n")
    assert answer_and_hits() == ["6", "0"]
    assert len(list(package.rglob("*.nbi"))) == 1


def test_no_module_keeps_compiled_code_in_another_way():
    cached = [
        path.name for path in PACKAGE.rglob("*.py") if "cache=True" in path.read_text("utf-8")
    ]
    assert cached == ["compiling.py"]
    assert PACKAGE / "solve/tuning.py" in with_imports(PACKAGE / "solve/search.py")
