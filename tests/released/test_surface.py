"""Nothing that the release offered is lost. Additions pass."""

import pytest

from tbp_ui.cli.parser import build_parser
from tbp_ui.navigation import PAGES
from tbp_ui.view import View
from tests.released import surface
from tests.released.stored import pinned
from tests.released.surface import describe, lost


def test_the_api_keeps_its_names_arguments_and_members():
    assert lost(pinned("api"), surface.api()) == []


def test_results_keep_their_columns_and_keys():
    assert lost(pinned("results"), surface.results()) == []


def test_every_command_flag_and_choice_is_still_understood():
    def understood(line):
        try:
            return callable(build_parser().parse_args(line.split()).run)
        except SystemExit:
            return False

    assert [line for line in pinned("command_lines") if not understood(line)] == []


def test_version_is_still_a_flag(tbp):
    code, out, _ = tbp("--version")
    assert (code, out[:4]) == (0, "tbp ")


def test_commands_keep_their_json_keys_files_and_columns(tmp_path):
    assert lost(pinned("outputs"), surface.outputs(tmp_path)) == []


def test_every_page_keeps_its_path():
    assert lost(list(pinned("addresses")["pages"]), list(PAGES)) == []


@pytest.mark.parametrize("query", pinned("addresses")["queries"], ids=lambda query: query["day"])
def test_an_address_still_means_the_same(query, released_home):
    view = View.at_address(query)
    assert view.notices == []
    assert lost(query, view.address()) == []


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
