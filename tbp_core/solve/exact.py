"""The exact engine has HiGHS solve the MILP in a worker process."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np

from tbp_core.model.arrays import Ints
from tbp_core.model.window import Window
from tbp_core.solve.solution import Solution, Status

OPTIMALITY_GAP = 1e-6
GRACE_SECONDS = 10.0
"""HiGHS looks at its clock only now and then; this long past the limit, the worker is killed."""

WORKER = (sys.executable, "-P", "-m", "tbp_core.solve.worker")


class ExactEngine:
    """The engine keeps one worker between solves. Setting `cancel` ends the solve in progress."""

    def __init__(self, cancel: threading.Event | None = None) -> None:
        self._cancel = cancel or threading.Event()
        self._worker: subprocess.Popen[bytes] | None = None

    def solve(
        self, window: Window, start: Ints, seconds: float, gap: float = OPTIMALITY_GAP
    ) -> Solution:
        """Return a plan no worse than `start`, which is what remains if HiGHS gives nothing."""
        objective = window.objective(start)
        if len(start) == 0:  # HiGHS answers an empty model with "no solution"
            return Solution(start, objective, "optimal", objective)
        status, plan, bound = self._ask((window, start, seconds, gap), seconds + GRACE_SECONDS)
        if plan is not None and (improved := window.objective(plan)) < objective - 1e-9:
            start, objective = plan, improved
        if bound is None or not np.isfinite(bound) or status == "solver-failed":
            bound = 0.0
        uncrowded = float(window.cost.min(axis=1).sum())
        return Solution(start, objective, status, min(objective, max(bound, uncrowded)))

    def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker is not None:
            worker.kill()
            with contextlib.suppress(OSError):
                worker.__exit__(None, None, None)

    def _ask(self, job: tuple[Any, ...], seconds: float) -> tuple[Status, Ints | None, Any]:
        if self._worker is None or self._worker.poll() is not None:
            self.close()
            try:
                self._worker = _start_worker()
            except OSError:
                return "solver-failed", None, None
        answers: list[Any] = []
        talk = threading.Thread(target=_exchange, args=(self._worker, job, answers), daemon=True)
        talk.start()
        deadline = time.monotonic() + seconds
        while talk.is_alive() and not self._cancel.is_set() and time.monotonic() < deadline:
            talk.join(0.05)
        if answers:
            return answers[0]
        status: Status = "solver-failed"
        if talk.is_alive():
            status = "cancelled" if self._cancel.is_set() else "time-limit"
        self.close()
        return status, None, None


def _start_worker() -> subprocess.Popen[bytes]:
    # A plain subprocess: multiprocessing would run the caller's main script again.
    search_path = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, search_path))}
    return subprocess.Popen(WORKER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _exchange(worker: subprocess.Popen[bytes], job: tuple[Any, ...], answers: list[Any]) -> None:
    assert worker.stdin and worker.stdout
    with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
        pickle.dump(job, worker.stdin)
        worker.stdin.flush()
        answers.append(pickle.load(worker.stdout))
