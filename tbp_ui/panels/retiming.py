"""Search behind a page for the flights to retime."""

from tbp.experiments import Retiming, RetimingSearch, Runner
from tbp_ui.panels.jobs import watch_job


def watch_retiming(search: RetimingSearch) -> Retiming | None:
    """Return the search's answer, or show that it is under way."""

    def work(runner: Runner) -> Retiming:
        return Retiming(search, runner.run_all([search])[0])

    return watch_job(search.key, "Picking flights to retime, and checking on other days", work)
