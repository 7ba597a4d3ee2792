import os
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

import locket
import pytest
from hypothesis import settings

from tbp import Settings, load_day, replay_day
from tbp_ui.cli import main
from tests import browser as browsing
from tests.days import tiny

# The servers and workers that tests start would otherwise each compile the sources anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")

SLOW_FIXTURES = {"browser", "installed", "start_server"}


@pytest.hookimpl(tryfirst=True)  # before -m chooses by the marks
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        # A locator that races a rerun gets a second try. A server or script error never does.
        if "visit" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=1, only_rerun=r"Error: Locator\b"))
    items.sort(key=rank)


def rank(item):
    """The longest kinds first. The wheel compiles its solver while the other worker does ours."""
    uses = item.fixturenames
    return "installed" not in uses, "browser" not in uses, not item.get_closest_marker("slow")


@pytest.hookimpl(tryfirst=True)  # before any fixture starts a process that would compile too
def pytest_runtest_setup(item):
    if hasattr(item.config, "workerinput") and "installed" not in item.fixturenames:
        compile_in_turn(Path(item.config.option.basetemp).with_name("solver.lock"))


@cache
def compile_in_turn(lock):
    """One worker compiles the kernels, and the other then finds them on disk."""
    with locket.lock_file(lock), suppress(Exception):  # the solver's own tests report its faults
        for policy in ("semi", "semi-plus"):
            replay_day(tiny(), policy, Settings(every=10))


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

        def start(*arguments, kind=browsing.Server, **options):
            started.append(running.enter_context(kind(*arguments, **options)))
            return started[-1]

        yield start
    for server in started:
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visit(browser, start_server, request):
    """Open a page as a new visitor. Afterwards: no script or server error, no outside request.

    It asks for `start_server` so that its pages close before those servers stop. The shared
    server starts only when a page is opened on it.
    """
    pages, faults, log_sizes = [], [], {}

    def note_request(request):
        if not request.url.removeprefix("blob:").startswith(
            ("http://127.0.0.1:", "data:", "file:")
        ):
            faults.append(request.url)

    def open_page(path="/", url=None, **options):
        if url is None or "server" in request.fixturenames:
            server = request.getfixturevalue("server")
            log_sizes.setdefault(server.log, len(server.log.read_text()))
            url = url or server.url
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
    for log, size in log_sizes.items():
        assert "Traceback" not in log.read_text()[size:]
