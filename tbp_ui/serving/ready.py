"""Load what the first page needs while the server answers, and show the wait to early visitors.

Nothing slow may be imported at the top of this file. The server has loaded Streamlit already.
"""

import contextlib
import importlib
import os
import pkgutil
import subprocess
import sys
import threading
import time
from functools import cache
from pathlib import Path

import streamlit as st

from tbp_core.lazy import loading_for_good
from tbp_core.model import ROOT, function_fingerprint
from tbp_ui.background.task import Task
from tbp_ui.site_files import SHARE_VARIABLE, START_DAY_VARIABLE

QUIET_SECONDS = 1.5
"""The first page gets the cores to itself for this long."""
COMPILING = "This happens on the first start only, and takes up to half a minute"


class Readiness:
    """This loads or compiles the solver in a task, and tells waiting visitors what it is doing."""

    def __init__(self) -> None:
        self.doing = "Loading tbp."
        self.compiling, self.done = False, threading.Event()
        self.imported = threading.Event()
        """Until then no other thread may import pandas, or both could get half of it."""
        self.task = Task(self._get_ready).start()

    def _get_ready(self, _: Task[None]) -> None:
        try:
            with loading_for_good():
                helper = _compile_search_aside()
                importlib.import_module("pandas")
                self.imported.set()
                self._load_solver(helper)
                _open_first_day("det")
        finally:
            self.imported.set()
            self.done.set()
        time.sleep(QUIET_SECONDS)
        _import_pages("compare", "briefing", "review", "plan")
        if SHARE_VARIABLE not in os.environ:
            from tbp_ui.background.batches import start_workers

            start_workers()

    def _load_solver(self, helper: subprocess.Popen[bytes] | None) -> None:
        from tbp_core.solve import search_is_compiled

        if search_is_compiled():
            return
        self.compiling = True
        self.doing = "Compiling the solver for this computer: pricing the bags."
        _open_first_day("nearest")  # which compiles all that needs no search
        self.doing = "Compiling the solver for this computer: the search for a plan."
        if helper:
            helper.wait()


def _compile_search_aside() -> subprocess.Popen[bytes] | None:
    """Compile on another core, unless the search is on disk. Asking Numba takes a second."""
    kept = f"search.search.{function_fingerprint('tbp_core.solve.search', 'search')}.*.nbc"
    if any((ROOT / "tbp_core/solve/__pycache__").glob(kept)):
        return None
    command, quiet = [sys.executable, "-m", "tbp_core.solve.precompile"], subprocess.DEVNULL
    return subprocess.Popen(command, cwd=ROOT, stdin=quiet, stderr=quiet)


@cache
def get_ready() -> Readiness:
    """Start getting the server ready, once, and return how far that is."""
    return Readiness()


def wait_until_ready() -> None:
    """Wait for the solver. Numba compiles under one lock, so until then a page could only hang."""
    ready, place, hidden = get_ready(), st.empty(), st.empty()
    if not ready.done.is_set():
        place.progress(0.0, ready.doing)
        ready.imported.wait()
        with hidden.container(key="preload"):
            _preload_widgets()
    while not ready.done.wait(0.5):
        seconds = ready.task.seconds
        note = f"{ready.doing} {COMPILING} ({seconds:.0f} s)." if ready.compiling else ready.doing
        place.progress(seconds / (seconds + (7 if ready.compiling else 2)), note)
    place.empty()
    hidden.empty()


def _preload_widgets() -> None:
    """The browser fetches a widget's code when it first meets one, which it can do meanwhile."""
    unseen = ".st-key-preload, [data-testid=stStatusWidget] { display: none; }"
    st.html(f"<style>{unseen}</style><span></span>")
    st.components.v2.component("tbp_preload", js="export default () => {}", isolate_styles=False)()
    st.selectbox("-", ["-"])
    st.text_input("-")
    st.button("-")
    st.segmented_control("-", ["-"])
    st.tabs(["-"])


def _import_pages(*packages: str) -> None:
    importlib.import_module("tbp_ui.navigation")
    for package in packages:
        folder = str(Path(__file__).parents[1] / "views" / package)
        for module in pkgutil.iter_modules([folder], f"tbp_ui.views.{package}."):
            importlib.import_module(module.name)


def _open_first_day(policy: str) -> None:
    from tbp import InputError
    from tbp.data import default_settings, dispatchers_of
    from tbp_core.model import SettingsError
    from tbp_core.policies import BUILT_IN
    from tbp_ui.background.open_days import open_day, replay_of
    from tbp_ui.view import FIRST_DAY

    with contextlib.suppress(InputError, SettingsError):  # the page reports it
        day = open_day(os.environ.get(START_DAY_VARIABLE, FIRST_DAY))
        shown = dispatchers_of(day.day) or BUILT_IN[policy]
        replay = replay_of(day, shown, default_settings(day.day))
        replay.watch(day.peak_minute + 1)
        _import_pages("control_room")
        replay.reach(day.peak_minute + 1)
        if not replay.error:
            _ = replay.at(day.peak_minute).score
