"""Runners whose jobs are done in this process, where a test's changes hold, and simple jobs."""

import multiprocessing
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from tbp.experiments.runner import Job, Runner
from tbp.experiments.studies.running import run_study
from tbp_ui.storage.home import cache


class ThreadWorkers(ThreadPoolExecutor):
    def __init__(self, count=1, *, shares_disk=True, **_):
        super().__init__(count)
        self.count, self.shares_disk = count, shares_disk

    def slots(self):
        return self.count

    def warm_up(self):
        pass

    def close(self):
        self.shutdown()


def run_here(study, folder):
    with Runner(cache(), ThreadWorkers()) as runner:
        return run_study(study, folder, runner)


@dataclass(frozen=True)
class Nap(Job):
    name: str
    seconds: float = 0

    @property
    def key(self):
        return self.name

    def run(self, cache):
        time.sleep(self.seconds)
        return {"name": np.array(self.name)}


class Die(Job):
    def run(self, cache):
        os.kill(os.getpid(), signal.SIGKILL)


class MakeLock(Job):
    """It keeps a lock, as Pyomo does."""

    def run(self, cache):
        MakeLock.lock = multiprocessing.Lock()
        return {}


class Niceness(Job):
    def run(self, cache):
        return {"nice": np.array(os.nice(0))}
