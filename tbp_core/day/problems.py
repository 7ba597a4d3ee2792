"""Collect and report what is wrong with a user's files."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from tbp_core.day.wording import listed

SHOWN_PROBLEMS = 200
MOST_KEPT_APART = 3
MOST_COLUMNS_KEPT_APART = 8
EXAMPLES = 3

# What differs between two faults of one kind: a quoted text, or a number or a time.
_VALUE = re.compile(
    r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[-+]?\.?\d(?:[\w%]|[-+:., ](?=\d))*)"""
)
_HINT = re.compile(r"; (?:did you mean|is it) .*")


@dataclass(frozen=True)
class Problem:
    """A problem is one fault in a user's files. `str` gives it as a line of text.

    Attributes:
        file: The file, sheet or table that has it.
        cause: What is wrong.
        row: Its first row, counted as in a spreadsheet: the file's first line is row 1.
        column: Its column.
        count: How often it occurs.
    """

    file: str
    cause: str
    row: int | None = None
    column: str | None = None
    count: int = 1

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.cause}"


class InputError(ValueError):
    """This is raised for files or tables that cannot be used.

    Attributes:
        problems: Every `Problem` that stands in the way.
        warnings: What else looked doubtful.
    """

    def __init__(self, problems: Sequence[Problem], warnings: Sequence[Problem] = ()) -> None:
        self.problems, self.warnings = merge_problems(problems), merge_problems(warnings)
        super().__init__(self.problems, self.warnings)

    def __str__(self) -> str:
        return format_problems(self.problems)


def merge_problems(problems: Sequence[Problem]) -> tuple[Problem, ...]:
    """Merge each fault that repeats down a column into one problem, where its first stood."""
    if len(problems) <= MOST_KEPT_APART:
        return tuple(problems)
    kinds = {cause: _kind(cause) for cause in {problem.cause for problem in problems}}
    alike: dict[tuple[str, str], dict[str | None, list[int]]] = {}
    for at, problem in enumerate(problems):
        if problem.count == 1:
            columns = alike.setdefault((problem.file, kinds[problem.cause]), {})
            columns.setdefault(problem.column, []).append(at)
    kept = dict(enumerate(problems))
    for columns in alike.values():
        groups = list(columns.values())
        if len(groups) > MOST_COLUMNS_KEPT_APART:  # it repeats across a matrix too
            groups = [sorted(at for group in groups for at in group)]
        for group in groups:
            if len(group) > MOST_KEPT_APART:
                kept[group[0]] = _as_one([kept.pop(at) for at in group])
    return tuple(kept[at] for at in sorted(kept))


def _kind(cause: str) -> str:
    return re.sub(r"\0(?:(?:, | and )\0)+", "\0", _VALUE.sub("\0", _HINT.sub("", cause)))


def _as_one(alike: list[Problem]) -> Problem:
    first = alike[0]
    own = _VALUE.findall(first.cause)
    # Other values tell more than the same one again.
    unlike: dict[str, Problem] = {}
    for problem in alike:
        if len(unlike) <= EXAMPLES:
            unlike.setdefault(problem.cause, problem)
    examples = []
    for other in list(unlike.values())[1:] or alike[1 : EXAMPLES + 1]:
        values = zip(_VALUE.findall(other.cause), own, strict=False)
        value = next((its for its, firsts in values if its != firsts), "")
        place = "" if other.row is None else f"row {other.row}"
        if other.column != first.column:
            place = f"{place} of column {other.column}".removeprefix(" of ")
        examples.append(f"{place} ({value})" if place and value else place or value)
    cause = f"{first.cause}{'' if first.cause.endswith(('?', '.')) else '.'}"
    cause += f" The same fault occurs {len(alike):,} times"
    if examples := list(dict.fromkeys(filter(None, examples))):
        cause += f", also {'with' if first.row is None else 'in'} {listed(examples)}"
    return replace(first, cause=cause, count=len(alike))


def format_problems(problems: Sequence[Problem]) -> str:
    """Write one line a problem. A long list is thinned so that no column crowds out another."""
    if len(problems) <= SHOWN_PROBLEMS:
        return "\n".join(map(str, problems))
    groups: dict[tuple[str, str | None], list[Problem]] = {}
    for problem in problems:
        groups.setdefault((problem.file, problem.column), []).append(problem)
    each = max(5, SHOWN_PROBLEMS // len(groups))
    lines: list[str] = []
    for (file, column), group in groups.items():
        lines += map(str, group[:each])
        if len(group) > each:
            lines.append(str(Problem(file, f"and {len(group) - each:,} more", column=column)))
    return "\n".join(lines)


def quoted(text: object) -> str:
    """Put a user's text in quotes for a message, cut short if it is long."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggestion(name: str, known: Iterable[str], likeness: float = 0.65) -> str:
    """Return a "did you mean" to append to a cause, or nothing if no name is close."""
    by_folded = {other.casefold(): other for other in known}
    close = difflib.get_close_matches(name.casefold()[:100], by_folded, n=1, cutoff=likeness)
    return f"; did you mean {quoted(by_folded[close[0]])}?" if close else ""
