"""training.sqlite as another program sees it, before, during and after its migration."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

from tbp_ui.storage import database
from tests.days import ROOT
from tests.released.stored import pinned

# With hardly any cache, the half-made change is on the disk when the process dies.
KILLED_MIGRATION = """
import os, signal, sqlite3, sys
from tbp_ui.storage import database

def die():
    os.kill(os.getpid(), signal.SIGKILL)

def connect(*arguments, plain=sqlite3.connect, **options):
    connection = plain(*arguments, **options)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_trace_callback(lambda statement: sys.argv[1] in statement and die())
    return connection

sqlite3.connect = connect
database.run("SELECT 1")
"""


def contents(home):
    with closing(sqlite3.connect(home / database.FILE)) as opened:
        names = [n for (n,) in opened.execute("SELECT name FROM sqlite_master WHERE type='table'")]
        tables = {name: opened.execute(f"SELECT * FROM {name}").fetchall() for name in names}
        return opened.execute("PRAGMA user_version").fetchone()[0], tables


def rows_lost(before, after):
    """A row may gain columns at its end."""
    return [
        (table, row)
        for table, rows in before.items()
        for row in rows
        if row not in [kept[: len(row)] for kept in after.get(table, ())]
    ]


def execute(home, script):
    with closing(sqlite3.connect(home / database.FILE)) as opened:
        opened.executescript(script)


def as_format_2(home):
    """The released file as format 2 left it, with the debrief of attempt 1 stored."""
    debrief = json.dumps(pinned("debriefs")["1"]).replace("'", "''")
    stored = f"INSERT INTO debriefs VALUES (1, '{debrief}')"
    execute(home, f"{database.MIGRATIONS[1]}; {stored}; PRAGMA user_version = 2")


def kill_migration(home, at):
    """In a process of its own, as it reaches the statement that contains `at`."""
    command = [sys.executable, "-c", KILLED_MIGRATION, at]
    ended = subprocess.run(command, cwd=ROOT, env=os.environ | {"TBP_HOME": str(home)})
    assert ended.returncode == -signal.SIGKILL
    assert (home / f"{database.FILE}-wal").stat().st_size > 0
