import os
from contextlib import ExitStack

import pytest
from hypothesis import settings

from tbp_core import load_day
from tbp_ui.cli import main
from tests import browser as browsing

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """A locator that races a rerun gets a second try. A server or script error never does."""
    for item in items:
        if "visit" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=1, only_rerun=r"Error: Locator\b"))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data folder."""
    monkeypatch.setenv("TBP_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def small():
    return load_day("small")


@pytest.fixture
def tbp(capsys):
    """Run the command line, and return its exit code, output and errors."""

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def browser():
    if browsing.find_chromium() is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("no Chromium found; put it on the PATH or set TBP_CHROMIUM")
    with browsing.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with browsing.Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def start_server():
    """A server of the test's own. Afterwards: no error in its log."""
    started = []
    with ExitStack() as running:

        def start(*arguments, **options):
            started.append(running.enter_context(browsing.Server(*arguments, **options)))
            return started[-1]

        yield start
    for server in started:
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visit(browser, server, start_server):
    """Open a page as a new visitor. Afterwards: no script or server error, no outside request.

    It asks for `start_server` so that its pages close before those servers stop.
    """
    pages, faults, log_size = [], [], len(server.log.read_text())

    def note_request(request):
        if not request.url.removeprefix("blob:").startswith(
            ("http://127.0.0.1:", "data:", "file:")
        ):
            faults.append(request.url)

    def open_page(path="/", url=server.url, **options):
        page = browsing.new_page(browser, **options)
        page.on("pageerror", lambda error: faults.append(error.stack or error.message))
        page.on("request", note_request)
        pages.append(page)
        page.goto(url + path)
        return page

    yield open_page
    for page in pages:
        page.context.close()
    assert faults == []
    assert "Traceback" not in server.log.read_text()[log_size:]
