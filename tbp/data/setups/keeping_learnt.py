"""Keep what was learnt when the sheets that it replaced come again, with more days' files."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from tbp.data.importers.report import ImportReport
from tbp.data.setups.setup import Replaced, Setup
from tbp.data.setups.time_blocks import BELTS, DRIVES
from tbp.data.tables.figures import FIGURES, GIVEN, LEARNT, Figure

Key = TypeVar("Key")


def replaced_in(before: Setup, after: Setup) -> Replaced:
    """Return the given figures and tables that learning has changed, now or earlier."""
    figures = {n: one for n, one in _given(before.figures).items() if after.figure(n) != one}
    old = before.replaced
    return Replaced(
        {**old.figures, **figures},
        {**_given(before.drives), **old.drives} if has_learnt(after.drives) else {},
        {**_given(before.belts), **old.belts} if has_learnt(after.belts) else {},
    )


def has_learnt(figures: Mapping[Key, Figure]) -> bool:
    """Tell whether any of these figures or times is learnt."""
    return any(one.basis == LEARNT for one in figures.values())


def keep_learnt(before: Setup, read: Setup, parts: Collection[str], report: ImportReport) -> Setup:
    """Undo the sheets' change of a learnt part, if they only say again what learning replaced."""
    old, figures, kept = before.replaced, dict(read.figures), []
    for name, one in _given(read.figures).items():
        if before.figure(name).basis == LEARNT and _repeats({name: one}, old.figures):
            figures[name] = before.figure(name)
            kept.append(FIGURES[name].label.lower())
    read = replace(read, figures=figures)
    for part, name in ((DRIVES, "drives"), (BELTS, "belts")):
        learnt = {p: one for p, one in getattr(before, name).items() if p[1] in read.area_names}
        if part not in parts or not has_learnt(learnt):
            continue
        if _repeats(getattr(read, name), getattr(old, name)):
            read = replace(read, **{name: learnt})  # type: ignore[arg-type]
            kept.append(part.replace("_", " "))
        else:
            read = replace(read, replaced=read.replaced._replace(**{name: {}}))
            report.warn(
                "the set-up", f"its learnt {part.replace('_', ' ')} gave way to the sheet's"
            )
    for words in kept:
        report.note(
            "the set-up", f"its learnt {words} stayed, as the sheet has only the old figures"
        )
    return read


def _given(figures: Mapping[Key, Figure]) -> dict[Key, Figure]:
    return {key: one for key, one in figures.items() if one.basis == GIVEN}


def _repeats(said: Mapping[Key, Figure], old: Mapping[Key, Figure]) -> bool:
    return all(key in old and math.isclose(one.value, old[key].value) for key, one in said.items())
