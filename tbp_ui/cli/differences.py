"""Give what a change adds to each figure, as the commands print it and as JSON."""

from collections.abc import Mapping
from typing import Any

from tbp.analysis import FIGURE_NAMES, FIGURE_UNITS, Interval, written
from tbp.data import (
    PERSON_RATE,
    Figure,
)
from tbp_ui.reports.plots import bags_first


def of_a_person(person: Figure) -> dict[str, object]:
    """Return the JSON's keys on a person's rate."""
    return {PERSON_RATE: person.value, f"{PERSON_RATE}_basis": person.basis}


def differences(usual: Mapping[str, float], added: Mapping[str, Interval]) -> dict[str, Any]:
    """Return each figure's interval, unchanged mean and verdict, as the commands' JSON has them."""
    return {
        figure: one._asdict() | {"unchanged": usual[figure], "verdict": one.verdict}
        for figure, one in added.items()
    }


def difference_table(
    name: str, usual: Mapping[str, float], added: Mapping[str, Interval], *, by_bags: bool
) -> str:
    """Return a line for each figure, with its unchanged mean under `name`."""
    lines = [f"\n{'':<36}{name:>12}  Difference (95% interval)"]
    for figure in bags_first(added) if by_bags else added:
        change = written(added[figure], FIGURE_UNITS[figure], sign=True)
        unchanged = f"{FIGURE_NAMES[figure]:<36}{written(usual[figure]):>12}"
        lines.append(f"{unchanged}  {change:<42}{added[figure].verdict}")
    return "\n".join(lines)
