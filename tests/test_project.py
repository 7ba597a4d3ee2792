"""The docs agree with the code."""

import re
import subprocess
import sys

import pytest

import tbp
from scripts.day_format_doc import DOC, up_to_date
from tbp_core.model.named_settings import flatten_settings
from tests.days import ROOT


def test_the_day_format_doc_follows_the_declaration():
    assert DOC.read_text("utf-8") == up_to_date(DOC.read_text("utf-8"))


def test_every_setting_and_public_name_is_documented():
    docs = "".join(path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md"))
    names = [*flatten_settings(tbp.Settings()), *tbp.__all__]
    assert [name for name in names if f"`{name}" not in docs] == []


@pytest.mark.slow
def test_the_api_example_runs(capsys):
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/commands.md").read_text("utf-8"), re.S
    )
    exec(example, {})
    assert re.search(r"semi: [\d,]+ points, [\d.]+% above", capsys.readouterr().out)


@pytest.mark.slow
def test_reports_need_no_streamlit():
    files = (ROOT / "tbp_ui/reports").rglob("[a-z]*.py")
    modules = ", ".join(".".join(p.relative_to(ROOT).with_suffix("").parts) for p in files)
    check = f"import sys, {modules}; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], cwd=ROOT).returncode == 0


def test_the_docs_links_and_paths_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        text = page.read_text("utf-8")
        links = [page.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
        paths = [ROOT / path for path in re.findall(r"`((?:tbp\w*|tests)/[\w/.]*)`", text)]
        assert [path for path in links + paths if not path.exists()] == [], page
