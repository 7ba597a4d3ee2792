"""What can be wrong with a user's files, and how it is reported."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

SHOWN_PROBLEMS = 200


@dataclass(frozen=True)
class Problem:
    """One fault. Rows count as in a spreadsheet: the file's first line is row 1."""

    file: str
    cause: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.cause}"


class InputError(ValueError):
    """Files that cannot be used, with every problem found in them."""

    def __init__(self, problems: Sequence[Problem], warnings: Sequence[Problem] = ()) -> None:
        super().__init__(tuple(problems), tuple(warnings))
        self.problems, self.warnings = tuple(problems), tuple(warnings)

    def __str__(self) -> str:
        return listing(self.problems)


def listing(problems: Sequence[Problem]) -> str:
    """One line a problem. A long list is thinned so that no column crowds out another."""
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
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggestion(name: str, known: Iterable[str], likeness: float = 0.65) -> str:
    """A 'did you mean' to append to a cause, or nothing."""
    by_folded = {other.casefold(): other for other in known}
    close = difflib.get_close_matches(name.casefold()[:100], by_folded, n=1, cutoff=likeness)
    return f"; did you mean {quoted(by_folded[close[0]])}?" if close else ""
