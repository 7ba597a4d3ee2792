"""Give a command the runner that its --workers and --scheduler ask for."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from tbp.experiments import DaskWorkers, LocalWorkers, Progress, Runner, Workers
from tbp_core.model import SettingsError
from tbp_core.policies import Policy
from tbp_ui.storage.home import cache

NO_WORKERS = "The scheduler has no workers. Waiting for one."


@contextmanager
def runner_from(options: Namespace, unit: str, *policies: Policy) -> Iterator[Runner]:
    """Open a runner for these policies, with a progress bar that counts its jobs as `unit`."""
    if options.workers is not None and options.workers < 1:
        raise SettingsError("--workers must be at least 1")
    remote = options.scheduler
    workers: Workers = DaskWorkers(remote, policies) if remote else LocalWorkers(options.workers)

    def report(progress: Progress) -> None:
        if bar.total is None:  # what was done before says nothing of the pace
            bar.initial = bar.n = progress.done
        bar.total = progress.total
        bar.set_postfix_str(NO_WORKERS if progress.workerless else "", progress.workerless)
        bar.update(progress.done - bar.n)

    try:
        with (
            tqdm(unit=unit, mininterval=0.5, file=sys.stderr, smoothing=0) as bar,
            Runner(cache(), workers, report) as runner,
        ):
            yield runner
    except KeyboardInterrupt:
        print("Stopped. The same command takes it up again.", file=sys.stderr)
        raise
