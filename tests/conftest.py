import gc
import os
import pickle
import sys
from contextlib import ExitStack
from functools import cache
from inspect import signature

import pytest
from hypothesis import settings
from streamlit.testing.v1 import local_script_runner

from tbp import load_day
from tbp.data.synthetic.samples import load_sample
from tbp_ui.background import batches, live_replay
from tbp_ui.background.task import Task
from tbp_ui.cli import main
from tests import browser as browsing
from tests.figures import faulty_figures
from tests.pages import Page

# The tests, their servers and their workers would otherwise each compile the sources anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")

pytest_plugins = ["tests.airport.kept", "tests.no_skips", "tests.shared_pool"]

SLOW_FIXTURES = {"browser", "start_server", "pool"}


@pytest.hookimpl(tryfirst=True)  # before -m and xdist go by the marks
def pytest_collection_modifyitems(items):
    for item in items:
        uses = item.fixturenames
        if SLOW_FIXTURES.intersection(uses):
            item.add_marker(pytest.mark.slow)
        # A locator that races a rerun gets a second try. A server or script error never does.
        if "visit" in uses:
            item.add_marker(pytest.mark.flaky(reruns=1, only_rerun=r"Error: Locator\b"))
        # A group runs on one worker, so its server or pool starts once and its caches stay warm.
        if "visit" in uses and "start_server" not in signature(item.function).parameters:
            item.add_marker(pytest.mark.xdist_group("server"))
        elif "pool" in uses:
            item.add_marker(pytest.mark.xdist_group("pool"))
    # The quick tests come last, where they keep both workers busy to the end.
    items.sort(key=lambda i: ("browser" not in i.fixturenames, not i.get_closest_marker("slow")))


def pytest_collection_finish():
    gc.freeze()  # what is loaded by now stays, so the collector need not keep walking it
    gc.set_threshold(100_000)  # pandas makes many short-lived objects, and few cycles


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data folder."""
    monkeypatch.setenv("TBP_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@cache
def pickled_sample(name):
    return pickle.dumps(load_sample(name))


@pytest.fixture(autouse=True)
def samples_read_once(monkeypatch):
    """Reading a sample takes up to a second, so `load_day` gets a copy of the first reading."""
    monkeypatch.setattr("tbp.data.loading.load_sample", lambda n: pickle.loads(pickled_sample(n)))


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """Each `AppTest` would look through all installed packages for components, and find none."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)


@pytest.fixture(autouse=True)
def no_polling_for_scripts(monkeypatch):
    """`AppTest` would interrupt its script a thousand times a second to see if it has ended."""
    check = local_script_runner.require_widgets_deltas

    def wait(runner, timeout):
        runner._script_thread.join(timeout)
        if not runner.script_stopped():
            check(runner, 0)  # which stops the script, and fails

    monkeypatch.setattr(local_script_runner, "require_widgets_deltas", wait)


@pytest.fixture(autouse=True)
def no_work_for_closed_pages(monkeypatch):
    """A page's replays and redraws would go on for some seconds, and slow the next tests."""
    watch, watched = Task.watch, set()

    def note_and_watch(task):
        watched.add(task)
        watch(task)

    monkeypatch.setattr(Task, "watch", note_and_watch)
    yield
    for task in watched:
        task._watched_at -= live_replay.UNWATCHED_SECONDS
    for batch in batches._batches.values():
        batch.asked_at -= batches.UNWATCHED_SECONDS


@pytest.fixture(autouse=True)
def no_variants_drawn_ahead(monkeypatch):
    """A page would start workers for them, which would go on into the next tests."""
    monkeypatch.setattr("tbp_ui.views.training.setting_up._stock.order", lambda *_: None)


@pytest.fixture(scope="session")
def small():
    return load_day("small")


@pytest.fixture
def tbp(capsys):
    """Run the command line, and return its exit code, output and errors. A faulty figure fails."""

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        printed, errors = capsys.readouterr()
        assert "--json" in arguments or not faulty_figures(printed)
        return code, printed, errors

    return run


@pytest.fixture
def open_page(shared_workers):
    """Open an address as a new visitor, with no browser and no server."""
    return Page


@pytest.fixture(scope="session")
def browser():
    if browsing.find_chromium() is None:
        pytest.skip("no Chromium found; put it on the PATH or set TBP_CHROMIUM")
    with browsing.chromium(*browsing.THRIFTY_FLAGS) as running:
        yield running


@pytest.fixture(scope="session")
def tabs(browser):
    return browsing.Tabs(browser)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with browsing.Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def own_port():
    """At an address that it has seen, a tab has Streamlit's scripts fetched and compiled."""
    return browsing.free_port()


@pytest.fixture
def start_server(own_port):
    """A server of the test's own. Afterwards: no error in its log."""
    started = []
    with ExitStack() as running:

        def start(*arguments, kind=browsing.Server, **options):
            started.append(running.enter_context(kind(*arguments, port=own_port, **options)))
            return started[-1]

        yield start
    for server in started:
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visit(tabs, start_server, request):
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

    def note_error(error):
        faults.append(error.stack or error.message)

    def open_tab(path="/", url=None, **options):
        if url is None or "server" in request.fixturenames:
            server = request.getfixturevalue("server")
            log_sizes.setdefault(server.log, len(server.log.read_text()))
            url = url or server.url
        page = tabs.take(**options)
        page.on("pageerror", note_error)
        page.on("request", note_request)
        pages.append(page)
        page.goto(url + path)
        return page

    yield open_tab
    for page in pages:
        page.remove_listener("pageerror", note_error)
        page.remove_listener("request", note_request)
        tabs.give_back(page)
    assert faults == []
    for log, size in log_sizes.items():
        assert "Traceback" not in log.read_text()[size:]
