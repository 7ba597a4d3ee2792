"""A new page needs a script, and one line in `PAGES`."""

from tbp_ui.navigation import FORMER_PAGES, PAGES, STYLE_SHEETS
from tests.days import ROOT


def test_every_script_is_listed_and_runs_the_function_of_its_name():
    scripts = {path.stem: path.read_text("utf-8") for path in ROOT.glob("pages/*.py")}
    assert scripts.keys() == {*PAGES, *FORMER_PAGES}
    assert all(text.endswith(f"run_page({name})\n") for name, text in scripts.items())


def test_every_pages_style_sheet_is_loaded_and_no_pattern_is_idle():
    package = ROOT / "tbp_ui"
    found = [set(package.glob(pattern)) for pattern in STYLE_SHEETS]
    assert all(found)
    assert set(package.glob("views/**/*.css")) <= set().union(*found)
