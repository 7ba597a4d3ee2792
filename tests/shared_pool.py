"""Worker processes that outlast a test, as each new one takes seconds to import tbp."""

import os
from contextlib import closing
from pathlib import Path

import pytest

from tbp.experiments.workers import LocalWorkers


def in_folder(folder, function, *arguments):
    os.chdir(folder)
    return function(*arguments)


@pytest.fixture(scope="session")
def pool():
    with closing(LocalWorkers(2)) as workers:
        yield workers


@pytest.fixture
def shared_workers(pool, monkeypatch):
    """Not for tests that kill a worker, or whose workers must import a user's policy."""
    submit = LocalWorkers.submit

    def submit_to_pool(_, *call):
        return submit(pool, in_folder, Path.cwd(), *call)

    monkeypatch.setattr(LocalWorkers, "submit", submit_to_pool)
    monkeypatch.setattr(LocalWorkers, "warm_up", lambda _: None)
