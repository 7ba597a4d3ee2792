"""Give a runner to long work that a page starts."""

from collections.abc import Callable

from tbp.experiments import LocalWorkers, Runner
from tbp_ui.storage.home import cache


def page_runner(report: Callable[[float], None]) -> Runner:
    """Return a runner that gives way to the pages, and calls `report` with the share done."""
    return Runner(cache(), LocalWorkers(background=True), lambda progress: report(progress.share))
