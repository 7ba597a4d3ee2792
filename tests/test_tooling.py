"""The pinned versions agree with the ranges, and only CI insists on Node."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement

from tests.days import ROOT


def text_of(name):
    return (ROOT / name).read_text("utf-8")


def pins():
    lines = [line.split("#")[0].strip() for line in text_of("requirements.txt").splitlines()]
    return dict(line.split("==") for line in lines if line not in ("", "-e ."))


def allowed_versions():
    project = tomllib.loads(text_of("pyproject.toml"))["project"]
    return {need.name: need.specifier for need in map(Requirement, project["dependencies"])}


@pytest.mark.parametrize("name", ["numba", "streamlit"])
def test_a_patched_library_is_held_to_the_tested_minor_version(name):
    major, minor, _ = map(int, pins()[name].split("."))
    others = f"{major}.{minor - 1}.99", f"{major}.{minor + 1}", f"{major + 1}.0"
    assert list(allowed_versions()[name].filter(others)) == []


def test_every_dependency_is_pinned_within_its_range():
    ranges = allowed_versions()
    assert pins().keys() == ranges.keys()
    assert [name for name, pin in pins().items() if pin not in ranges[name]] == []


@pytest.mark.skipif(not os.environ.get("CI"), reason="outside CI, other versions may be tried")
def test_ci_runs_the_pinned_versions():
    assert {name: version(name) for name in pins()} == pins()


def test_the_javascript_linter_is_pinned():
    locked = json.loads(text_of("package-lock.json"))["packages"]
    for name, pin in json.loads(text_of("package.json"))["devDependencies"].items():
        assert locked[f"node_modules/{name}"]["version"] == pin


@pytest.mark.parametrize(
    "name", ["requirements.txt", "pyproject.toml", "package.json", "package-lock.json", ".npmrc"]
)
def test_no_registry_is_named(name):
    assert not re.findall(
        r'index-url|find-links|trusted-host|registry\s*=|"resolved"', text_of(name)
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("make"), reason="there is no make")
@pytest.mark.parametrize(
    ("ci", "passes", "words"), [("", True, "NOTE"), ("true", False, "CI must")]
)
def test_without_node_only_ci_fails(tmp_path, ci, passes, words):
    command, bare = (shutil.which("make"), "lint-js"), {"PATH": str(tmp_path), "CI": ci}
    run = subprocess.run(command, cwd=ROOT, env=bare, capture_output=True, text=True)
    assert (run.returncode == 0, words in run.stdout + run.stderr) == (passes, True)


SKIPPING = {
    "test_marked.py": "@pytest.mark.skipif(True, reason='no data')\ndef test(): pass",
    "test_inside.py": "def test(): pytest.skip('no browser')",
    "test_module.py": "pytest.importorskip('no_such_package')",
}


@pytest.mark.slow
@pytest.mark.parametrize(("ci", "outcome"), [("", "3 skipped"), ("true", "1 failed, 2 errors")])
def test_only_in_ci_does_a_skipped_test_fail(tmp_path, pytestconfig, ci, outcome):
    assert pytestconfig.pluginmanager.has_plugin("tests.no_skips")
    for name, code in SKIPPING.items():
        (tmp_path / name).write_text(f"import pytest\n{code}\n")
    command = sys.executable, "-m", "pytest", "-ptests.no_skips", "--continue-on-collection-errors"
    own = {"CI": ci, "PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    run = subprocess.run(
        command, cwd=tmp_path, env=os.environ | own, capture_output=True, text=True
    )
    assert f"= {outcome} in " in run.stdout
