"""Keep the reading account as a table beside the day's own. It is no part of the day's id."""

import re
from typing import get_args

import pandas as pd

from tbp.data.tables.cells import clean_text
from tbp.data.tables.grid import Grid, plain_name
from tbp_core.day import Account, Entry, Topic

ACCOUNT_NAME = "reading_account"
ACCOUNT_FORMAT = 1

_TOPICS: tuple[Topic, ...] = get_args(Topic)
_EDITED = (
    "the tables were changed after it was written, so this account is of the tables as they are "
    "now; what was made up then still counts as made up"
)


def is_account(label: str) -> bool:
    """Say whether a file or sheet, as messages name it, is a kept account."""
    return is_account_name(re.split(r"/|, sheet ", label)[-1].split(".")[0])


def is_account_name(name: str) -> bool:
    """Say whether a file's stem or a sheet's title is that of a kept account."""
    return plain_name(name) == plain_name(ACCOUNT_NAME)


def account_table(account: Account, day_id: str) -> pd.DataFrame:
    """Return an account as a table, under rows with its format and its day's id."""
    rows = [("format", "", "", ACCOUNT_FORMAT), ("day", "", day_id, None), *account.entries]
    return pd.DataFrame(rows, columns=Entry._fields, dtype=object)


def with_kept_account(fresh: Account, kept: Grid | None, day_id: str) -> Account:
    """Return the kept account if it is this day's. None stands for one that could not be read."""
    file = kept.file if kept else ACCOUNT_NAME
    try:
        its_id, account = _parse(kept.rows if kept else [])
    except ValueError as error:
        return Account((*fresh.entries, Entry("unused", file, str(error))))
    if its_id == day_id:
        return account
    made_up = account.of("made up")
    said = {entry.text for entry in made_up}
    entries = [e for e in fresh.entries if e.topic not in ("real", "made up") or e.text not in said]
    return Account((*entries, Entry("note", file, _EDITED), *made_up))


def _parse(rows: list[list[str]]) -> tuple[str, Account]:
    """Return the day's id and its account, or raise ValueError with the cause."""
    damaged = ValueError("it is damaged, so this account is of the tables as they are now")
    width = len(Entry._fields)
    cells = [[*map(clean_text, row), *[""] * width][:width] for row in rows if "".join(row).strip()]
    if len(cells) < 2 or cells[1][0] != "format" or not _is_count(cells[1][3]):
        raise damaged
    if int(cells[1][3]) > ACCOUNT_FORMAT:
        raise ValueError("a newer tbp wrote it, so this account is of the tables as they are now")
    if len(cells) < 4 or tuple(cells[0]) != Entry._fields or cells[2][0] != "day":
        raise damaged
    entries = []
    for topic, source, text, number in cells[3:]:
        if topic not in _TOPICS or not (_is_count(number) or (topic != "rows" and not number)):
            raise damaged
        entries.append(Entry(topic, source, text, int(number) if number else None))
    if not (account := Account(tuple(entries))).balanced:
        raise damaged
    return cells[2][2], account


def _is_count(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,15}", text))
