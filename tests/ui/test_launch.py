"""However the dashboard is started, it contacts nothing outside. The outside is a mock."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import wraps
from http.client import HTTPConnection
from pkgutil import resolve_name

import pytest

from tbp_core.solve import precompile
from tbp_core.solve.search import search
from tbp_ui.cli import parser
from tbp_ui.serving.start import SCRIPT
from tbp_ui.storage import samples
from tests.browser import LOOPBACK, Server
from tests.days import ROOT, replayed, tiny

MOCKED = sys.executable, ROOT / "tests" / "ui" / "mocked_outside.py"
STREAMLIT = *MOCKED, "streamlit", "run", ROOT / "app.py"


def handshake(server, origin):
    headers = {
        "Origin": origin,
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    with closing(HTTPConnection(LOOPBACK, server.port, timeout=60)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


@pytest.mark.parametrize("way", ["streamlit", "tbp"])
def test_a_page_from_elsewhere_is_refused_without_a_look_up(start_server, tmp_path, way):
    class Mocked(Server):
        def command_line(self):
            if way == "tbp":
                return [*MOCKED, "tbp", "app", "--no-browser", "--port", str(self.port)]
            return [*STREAMLIT, f"--server.port={self.port}", "--server.headless=false"]

    server = start_server(tmp_path, kind=Mocked, HOME=str(tmp_path))
    assert handshake(server, "http://elsewhere.invalid") == 403  # before any page has run
    assert handshake(server, server.url) == 101
    log = server.log.read_text()
    assert "OUTSIDE" not in log
    assert f"The dashboard is at {server.url}" in log
    assert (f"BROWSER {server.url}" in log) == (way == "streamlit")
    if way == "tbp" and os.name == "posix":
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0


@pytest.mark.slow
def test_a_headless_start_on_every_address_looks_nothing_up(tmp_path):
    flags = "--never-listen", "--server.address=0.0.0.0", "--server.headless=true"
    run = subprocess.run(
        [*STREAMLIT, *flags], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert "SERVING" in run.stdout
    assert "OUTSIDE" not in run.stdout


def test_streamlit_finds_no_pages_to_open_by_itself():
    """That is why a fresh server treats a deep link as any other does, whatever the page."""
    assert not SCRIPT.with_name("pages").exists()


def test_a_module_of_the_users_cannot_stand_in_for_the_dashboard(tbp, monkeypatch):
    monkeypatch.setitem(sys.modules, "app", sys.modules[__name__])
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: pytest.fail("it started"))
    code, _, err = tbp("app")
    assert (code, "rename" in err) == (2, True)


@pytest.mark.slow
def test_help_loads_no_solver_and_still_offers_what_the_solver_does():
    check = (
        "import sys, tbp_ui.cli as cli; cli.build_parser().format_help();"
        "sys.exit(bool({'numpy', 'streamlit'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", check], cwd=ROOT).returncode == 0
    for name, module in (
        ("POLICIES", "tbp_core.policies.catalogue"),
        ("DATE_ORDERS", "tbp.data"),
        ("PRESETS", "tbp.experiments.studies.study"),
    ):
        assert getattr(parser, name) == tuple(resolve_name(f"{module}:{name}"))
    for name, module in (
        ("DISPATCHERS", "tbp.data"),
        ("DEFAULT_SECONDS", "tbp_core.replay.hindsight"),
        ("USUAL_REDRAWS", "tbp.experiments.redraws.shuffling"),
        ("USUAL_VEHICLES", "tbp_ui.reports.direct_runs"),
    ):
        assert getattr(parser, name) == resolve_name(f"{module}:{name}")


def test_the_search_is_compiled_ahead_for_the_types_that_a_replay_has():
    replayed(tiny(), "semi", every=10)
    assert search.signatures == [precompile.argument_types()]
    assert precompile.search_is_compiled()


def test_a_kept_sample_is_the_sample_and_a_damaged_one_is_read_again(small, monkeypatch, tmp_path):
    monkeypatch.setattr(samples, "FOLDER", tmp_path)
    reads, read = [], samples.load_sample

    @wraps(read)
    def counted(name):
        reads.append(name)
        return read(name)

    monkeypatch.setattr(samples, "load_sample", counted)
    first, again = samples.open_sample("small"), samples.open_sample("small")
    assert reads == ["small"]
    (kept,) = tmp_path.glob("*.pickle")
    kept.write_bytes(kept.read_bytes()[:500])
    for day in (first, again, samples.open_sample("small"), samples.open_sample("small")):
        assert all(day.tables[name].equals(table) for name, table in small.tables.items())
    assert kept.stat().st_size > 500
    assert reads == ["small"] * 2
