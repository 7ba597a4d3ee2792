"""HiGHS runs in this process, which reads pickled jobs on standard input and answers each.

Pyomo captures its process's output while it solves, so two solves in one process hang; and
only a process can be stopped at a hard deadline.
"""

import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any

from tbp_core.lazy import loading_for_good


def serve() -> None:
    """Answer jobs until the parent closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def read_jobs() -> None:
        # The pipe closes when the parent ends, however it ends, and no solve outlives it.
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        except EOFError:
            os._exit(0)
        except Exception:
            _fail()

    with loading_for_good():
        from tbp_core.solve.milp_solving import solve_milp
    # Unpickling imports modules too, and two threads that import at once may find one half made.
    threading.Thread(target=read_jobs, daemon=True).start()
    while True:
        pickle.dump(solve_milp(*jobs.get()), answers)
        answers.flush()


def _fail() -> None:
    try:
        sys.excepthook(*sys.exc_info())
    finally:
        os._exit(1)


if __name__ == "__main__":
    try:
        serve()
    except Exception:
        _fail()
