"""Each private part of Streamlit that tbp relies on is still there, in the same shape."""

import inspect
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
import streamlit
from streamlit import cli_util, net_util
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest
from streamlit.web import cli
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_routes

from tbp_ui import streamlit_patches as patches
from tests.days import ROOT

STREAMLIT = Path(streamlit.__file__).parent


def texts(folder, *patterns):
    return [path.read_text("utf-8") for pattern in patterns for path in folder.rglob(pattern)]


@pytest.mark.parametrize(
    ("target", "arguments"),
    [
        (net_util.get_external_ip, []),
        (net_util.get_internal_ip, []),
        (AppSession.request_rerun, ["self", "client_state"]),
        (server_util.get_display_address, ["address"]),
        (server_util.get_url, ["host_ip"]),
        (cli_util.print_to_cli, ["message", "kwargs"]),
        (cli_util.open_browser, ["url"]),
    ],
)
def test_a_target_takes_the_same_arguments(target, arguments):
    assert list(inspect.signature(target).parameters) == arguments


def test_a_patch_whose_target_has_gone_fails_loudly(monkeypatch):
    monkeypatch.delattr(net_util, "get_external_ip")
    with pytest.raises(AttributeError):
        patches.stop_look_ups()


def test_streamlit_looks_up_addresses_only_through_the_patched_names():
    sources = [text for text in texts(STREAMLIT, "*.py") if text != inspect.getsource(net_util)]
    uses = {
        use for text in sources if "net_util" in text for use in re.findall(r"net_util\.\w+", text)
    }
    assert uses == {"net_util.get_external_ip", "net_util.get_internal_ip"}
    assert not any("net_util import" in text for text in sources)


def test_only_a_refresh_of_a_page_that_was_left_is_dropped(monkeypatch):
    assert "self._pages_manager = PagesManager(" in inspect.getsource(AppSession.__init__)
    passed, pages = [], PagesManager(str(ROOT / "app.py"))
    pages.set_script_intent("new", "")
    monkeypatch.setattr(AppSession, "request_rerun", AppSession.request_rerun)  # to be put back
    monkeypatch.setattr(patches, "_request_rerun", lambda _, state: passed.append(state))
    patches.drop_stale_refreshes()
    stale, *others = (
        ClientState(page_script_hash="old", fragment_id="page"),
        ClientState(page_script_hash="new", fragment_id="page"),
        ClientState(page_script_hash="old"),
        None,
    )
    for state in (stale, *others):
        AppSession.request_rerun(SimpleNamespace(_pages_manager=pages), state)
    assert passed == others


def test_a_script_run_is_told_from_an_import():
    script = "import streamlit as st, tbp_ui.streamlit_patches as p; st.text(p.in_script_run())"
    assert AppTest.from_string(script, default_timeout=60).run().text[0].value == "True"
    assert not patches.in_script_run()


def test_a_components_folder_is_served_where_we_say(tmp_path):
    assert patches.serve_folder("x", tmp_path) == "component/tbp_ui.streamlit_patches.x"
    assert starlette_routes.BASE_ROUTE_COMPONENT == "component"


def test_streamlits_command_takes_our_flags_and_lets_ctrl_c_through(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli.main.commands["run"], "callback", interrupt)
    flags = re.findall(r'"(--\w+\.\w+)=', (ROOT / "tbp_ui/cli/launch.py").read_text("utf-8"))
    assert flags
    with pytest.raises(KeyboardInterrupt):
        patches.run_streamlit(["run", "app.py", *(f"{flag}=1" for flag in flags)])


def test_the_elements_that_our_styles_and_scripts_name_are_in_streamlits_pages():
    ours = "".join(texts(ROOT / "tbp_ui", "*.css", "*.js", "ready.py"))
    names = set(re.findall(r"(?:data-testid=\"?|\.)(st[A-Z]\w+)", ours))
    theirs = b"".join(path.read_bytes() for path in (STREAMLIT / "static").rglob("*.js"))
    assert len(names) > 5
    assert [name for name in names if name.encode() not in theirs] == []


def test_the_private_names_that_our_scripts_use_are_in_streamlits_pages():
    ours = (ROOT / "tbp_ui/components/streamlit_patches.js").read_text("utf-8")
    names = {
        *re.findall(r"(?:(?<=App\(\))|(?<=app\.state)|(?<=widgetMgr))\.(\w+)", ours),
        *re.findall(r"data-test-[\w-]+", ours),
    }
    theirs = "".join(texts(STREAMLIT / "static", "index.*.js"))
    assert len(names) > 5
    assert [name for name in names if name not in theirs] == []


def test_no_other_file_imports_a_part_of_streamlit():
    paths = [ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("tbp_ui/**/*.py")]
    reaching = {
        path.name
        for path in paths
        if re.search(
            r"from streamlit|import streamlit\.|\bst\.(_|runtime)", path.read_text("utf-8")
        )
    }
    assert reaching == {"streamlit_patches.py"}
