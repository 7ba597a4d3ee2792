"""Load what the first page needs while the server starts."""

import contextlib
import importlib
import os
import pkgutil
from pathlib import Path

from tbp_core import InputError
from tbp_ui.background.library import open_day
from tbp_ui.background.warm_up import warm_up
from tbp_ui.reports.html import compile_templates
from tbp_ui.site_files import START_DAY_VARIABLE
from tbp_ui.view import FIRST_DAY

LOADING_SECONDS = 1.5
PAGE_PACKAGES = ("control_room", "compare", "briefing", "analysis")


def get_ready() -> None:
    """Before the server answers, so that a first page need not wait. Compiling is not awaited."""
    loading = warm_up()
    with contextlib.suppress(InputError):  # the page reports it
        day = open_day(os.environ.get(START_DAY_VARIABLE, FIRST_DAY))
        _ = day.day.digest  # the key to its replays on disk
    for package in PAGE_PACKAGES:
        folder = str(Path(__file__).parents[1] / package)
        for module in pkgutil.iter_modules([folder], f"tbp_ui.{package}."):
            importlib.import_module(module.name)
    compile_templates()
    loading.wait(LOADING_SECONDS)
