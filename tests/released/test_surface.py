"""Nothing that a release offered is lost. Additions pass."""

from functools import cache
from importlib import import_module
from urllib.parse import urlencode

import pytest

import tbp_core
from tbp_ui.cli.parser import build_parser
from tbp_ui.navigation import FORMER_PAGES, PAGES
from tbp_ui.view import View
from tests.released import surface
from tests.released.outputs import RUNS, outputs_of
from tests.released.stored import RELEASES, pinned
from tests.released.surface import describe, lost
from tests.released.visiting import QUICK, data_of, open_tab, visit

each_release = pytest.mark.parametrize("release", RELEASES)
results_now = cache(surface.results)


@each_release
def test_the_api_keeps_its_names_arguments_and_members(release):
    # Nobody makes a connection in the 10 minutes that tbp 0.2 assumed.
    corrected = {"/Settings/arguments/passenger_minutes/default was 10 and is 25"}
    assert set(lost(pinned("api", release), surface.api())) <= corrected


@pytest.mark.parametrize("package", ["tbp", "tbp_core"])
def test_both_packages_offer_every_released_name(package):
    names = {name for release in RELEASES for name in pinned("api", release)}
    module, starred = import_module(package), {}
    exec(f"from {package} import *", starred)
    assert names - set(dir(module)) == set()
    for name in names:
        assert getattr(module, name) is starred[name] is getattr(tbp_core, name)


@pytest.mark.slow
@each_release
def test_results_keep_their_columns_keys_and_members(release):
    assert lost(pinned("results", release), results_now()) == []


@each_release
def test_every_command_flag_and_choice_is_still_understood(release):
    parser = build_parser()

    def understood(line):
        try:
            return callable(parser.parse_args(line.split()).run)
        except SystemExit:
            return False

    assert [line for line in pinned("command_lines", release) if not understood(line)] == []


def test_version_is_still_a_flag(tbp):
    code, out, _ = tbp("--version")
    assert (code, out[:4]) == (0, "tbp ")


@pytest.mark.usefixtures("shared_workers")
@pytest.mark.parametrize("run", RUNS)
def test_a_command_keeps_its_json_keys_files_and_columns(run, tmp_path):
    now = outputs_of(run, tmp_path)
    for release in RELEASES:
        pins = pinned("outputs", release).items()
        assert lost({name: pin for name, pin in pins if name.startswith(f"{run} --")}, now) == []


def test_every_pinned_output_and_every_json_or_out_flag_is_run():
    def flags(arguments):
        return {"--json", "--out"} & set(arguments)

    run = {
        f"{name} {flag}" for name, arguments in RUNS.items() for flag in flags(arguments.split())
    }
    commands = surface.commands().items()
    offered = {
        f"{name} {flag}" for name, one in commands for flag in flags(one._option_string_actions)
    }
    assert offered.union(*(pinned("outputs", release) for release in RELEASES)) <= run


@each_release
def test_every_page_keeps_its_path(release):
    assert lost(list(pinned("addresses", release)["pages"]), [*PAGES, *FORMER_PAGES]) == []


@each_release
def test_an_address_still_means_the_same(release, released_home):
    for query in pinned("addresses", release)["queries"]:
        view = View.at_address(query)
        assert (view.missing, lost(query, view.address())) == ((), []), query


@pytest.mark.slow
def test_an_address_of_analysis_leads_to_what_its_tab_held(open_page):
    now_in_review = {
        "review": "The flights behind",
        "find": "Stand Z01",
        "dispatchers": "Upload what your dispatchers decided",
        "days": "A review that is interrupted",
    }
    pins = [pinned("addresses", release).get("tabs", {}) for release in RELEASES]
    for tab, title in {tab: title for tabs in pins for tab, title in tabs.items()}.items():
        page = open_page(f"/analysis?{urlencode(QUICK)}&tab={tab}&find=Z01&area=A-HALL")
        if tab in now_in_review:
            page.shows(now_in_review[tab])
            assert not page.app.tabs
        elif tab == "studies":
            assert page.widget("selectbox", "Open a saved study")
        else:
            assert open_tab(page.app) == title
        assert "every=30" in page.query and "area=A-HALL" in page.query


@pytest.mark.slow
def test_tbp_start_day_is_the_day_of_an_address_that_names_none(monkeypatch):
    monkeypatch.setenv("TBP_START_DAY", "small")
    assert data_of(visit("data"), "address")[0]["parts"]["day"] == "small"


@pytest.mark.usefixtures("shared_workers")
@pytest.mark.parametrize(("megabytes", "keeps"), [("0", False), ("1", True)])
def test_tbp_cache_mb_limits_the_cache_in_tbp_home(home, tmp_path, monkeypatch, megabytes, keeps):
    monkeypatch.setenv("TBP_CACHE_MB", megabytes)
    outputs_of("what-if", tmp_path)
    assert any(path.is_file() for path in (home / "cache").rglob("*")) == keeps


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda day, seed=0, more=1, *, until=None, other=2: None, False),
        (lambda day, seed=0, until=None: None, False),
        (lambda date, seed=0, *, until=None: None, True),
        (lambda day, more=1, seed=0, *, until=None: None, True),
        (lambda day, *, seed=0, until=None: None, True),
        (lambda day, /, seed=0, *, until=None: None, True),
        (lambda day, seed=1, *, until=None: None, True),
        (lambda day, seed=0, *, until: None, True),
        (lambda day, seed=0, *, until=None, more: None, True),
        (lambda day, seed=0: None, True),
    ],
)
def test_the_pins_tell_a_loss_from_an_addition(later, breaks):
    before = describe(lambda day, seed=0, *, until=None: None)
    assert bool(lost(before, describe(later))) == breaks
