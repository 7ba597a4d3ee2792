"""Load a day from whatever a program hands over: names, paths or data frames."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from tbp.data.files.read import Hints, read_day
from tbp.data.files.sources import Source, Upload
from tbp.data.files.write import as_csv, table_files, zipped
from tbp.data.synthetic.samples import is_sample, load_sample, samples
from tbp.data.tables.spelling import DateOrder
from tbp_core.day import Day, InputError, Problem

TableSource = str | Path | pd.DataFrame
DaySource = Day | TableSource | Mapping[str, pd.DataFrame] | Sequence[TableSource]
Columns = Mapping[str, Mapping[str, str]]


def load_day(
    source: DaySource, *, dates: DateOrder | None = None, columns: Columns | None = None
) -> Day:
    """Read and check a day, or raise InputError with every problem in it.

    Args:
        source: A sample's name, a folder, a zip, a workbook, a list of files, or a dictionary of
            data frames by table name. A `Day` is returned as it is.
        dates: "day-first" or "month-first", for files that leave 03/09/2026 open.
        columns: What headings mean that tbp does not know, as {table: {heading: column}}.

    Example:
        >>> day = tbp.load_day("small")
        >>> tbp.load_day(day.tables).digest == day.digest
        True
    """
    given = as_list(source)
    if len(given) == 1 and isinstance(given[0], Day):
        return given[0]
    if len(given) == 1 and isinstance(given[0], str | Path) and is_sample(given[0]):
        return load_sample(str(given[0]).lower())
    if any(isinstance(one, pd.DataFrame) for one in given):
        cause = "a day has several tables: give {name: frame}, or use import_day for a flight list"
        raise InputError([Problem("the data frame", cause)])
    sources, name = as_sources(given), "day"
    if sources and isinstance(sources[0], Path):
        path = sources[0].resolve()
        name = path.parent.name if len(sources) > 1 else path.name if path.is_dir() else path.stem
    return read_day(sources, name, Hints(dates, columns or {}))


def days_in(given: str | Path) -> list[str]:
    """Return the days in a folder that has no tables of its own, or else the given day."""
    folder = Path(given)
    if not folder.is_dir() or table_files(folder):
        return [str(given)]
    inside = (p for p in folder.iterdir() if p.is_dir() or p.suffix.lower() in (".zip", ".xlsx"))
    return sorted(str(p) for p in inside if not p.name.startswith(".")) or [str(given)]


def as_list(given: Any) -> list[Any]:
    """Return the things in a list, or a single thing in a list of its own."""
    single = str | bytes | pd.DataFrame | Mapping
    return list(given) if isinstance(given, Iterable) and not isinstance(given, single) else [given]


def as_sources(given: DaySource) -> list[Source]:
    """Return a path or a file in memory for each thing given, so that all pass the same checks."""
    sources: list[Source] = []
    for number, one in enumerate(as_list(given) or [""], 1):
        if isinstance(one, Mapping):
            sources += [_as_file(name, frame) for name, frame in one.items()]
        elif isinstance(one, pd.DataFrame):
            sources.append(_as_file(f"data frame {number}", one))
        elif isinstance(one, Day):
            sources.append(Upload("day.zip", zipped(one)))
        elif not isinstance(one, str | os.PathLike):
            raise TypeError(
                "expected a Day, a sample's name, a path, a data frame or a dictionary of data "
                f"frames, not {type(one).__name__}"
            )
        elif is_sample(str(one)):
            sources.append(Upload(f"{one}.zip", zipped(load_sample(str(one).lower()))))
        elif str(one) and Path(one).exists():
            sources.append(Path(one))
        else:
            cause = f"there is no such folder or file, and the samples are {', '.join(samples())}"
            raise InputError([Problem(str(one), cause)])
    return sources


def _as_file(name: str, frame: pd.DataFrame) -> Upload:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{name!r} must be a data frame, not {type(frame).__name__}")
    return Upload(f"{str(name).removesuffix('.csv')}.csv", as_csv(plain_frame(frame)).encode())


def plain_frame(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the frame with a named index as columns, None for gaps, and times with their zones."""
    if named := [level for level in frame.index.names if level is not None and level not in frame]:
        frame = frame.reset_index(named)
    return frame.astype(object).where(frame.notna(), None)
