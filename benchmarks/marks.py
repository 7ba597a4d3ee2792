"""Can a mark be had without skill? Scripted trainees play the course, and stretches of a day."""

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import count

import numpy as np

from benchmarks.trainees import blind_attempts, skilled_attempts
from tbp import load_day
from tbp.training.exercise import Exercise, shipped_exercises
from tbp.training.feedback import PASS_MARK
from tbp.training.variants import (
    FIRST_EXAM_VARIANT,
    NOT_ENOUGH,
    luck_warning,
    practice_variant,
    variant_scale,
    why_unfit,
)
from tbp_core.day.clock_times import clock
from tbp_core.replay.timeline import Timeline

Marks = dict[str, list[int]]
SKILLED = ("lesson", "copy", "follow")
COLUMNS = ("do nothing", "nearest", "rotation", "random", "one area", *SKILLED)
STRETCH_MINUTES, VARIANTS_A_STRETCH = 15, 4

day_named = cache(load_day)


def served(exercise: Exercise, wanted: int) -> tuple[list[int], int]:
    """Half as practice serves them and half from the exams'; and how many failed the lesson."""
    day, numbers = day_named(exercise.day), list[int]()
    while len(numbers) < wanted // 2:
        numbers.append(practice_variant(day, exercise, numbers[-1] if numbers else None))
    tried = list(range(numbers[0], numbers[-1] + 1))
    for number in count(FIRST_EXAM_VARIANT):
        if len(numbers) == wanted or len(tried) > 40 * wanted:
            break
        tried.append(number)
        numbers += [number] * (not why_unfit(day, exercise, number))
    return numbers, sum(why_unfit(day, exercise, number) == NOT_ENOUGH for number in tried)


def marks_on(exercise: Exercise, numbers: Iterable[int]) -> Marks:
    marks: Marks = defaultdict(list)
    for number in numbers:
        scale, rng = (
            variant_scale(day_named(exercise.day), exercise, number),
            np.random.default_rng([number, exercise.start]),
        )
        stretch = scale.stretch
        for name, attempt in blind_attempts(stretch, rng) + skilled_attempts(stretch, rng):
            marks[name].append(round(scale.mark_of(attempt)))
    return marks


def on_the_course(exercise: Exercise, variants: int) -> tuple[Marks, str]:
    if exercise.guided:
        return marks_on(exercise, [0]), "guided: one variant, and blind play may pass"
    numbers, too_hard = served(exercise, variants)
    return marks_on(exercise, numbers), f"{len(numbers)} served, {too_hard} left out as too hard"


def on_a_stretch(exercise: Exercise) -> tuple[Marks, str]:
    if warning := luck_warning(day_named(exercise.day), exercise):
        return {}, f"the page warns: {warning}"
    return marks_on(exercise, served(exercise, VARIANTS_A_STRETCH)[0]), ""


def random_stretches(day: str, wanted: int) -> list[Exercise]:
    """Each begins just before a flight picked at random, so busy hours get more of them."""
    timeline = Timeline.of(day_named(day))
    came = timeline.final.on_block[np.unique(timeline.hub.trips.arrival[timeline.trips])]
    shuffled = dict.fromkeys(int(at) - 5 for at in np.random.default_rng(0).permutation(came))
    starts = sorted(list(shuffled)[:wanted])
    return [
        Exercise(title=clock(at), brief="", lesson="", day=day, start=at, end=at + STRETCH_MINUTES)
        for at in starts
    ]


def passes(marks: Sequence[int]) -> float:
    return float(np.mean(np.array(marks) >= PASS_MARK))


def misses(marks: Marks) -> list[str]:
    def holds(name: str, own: list[int]) -> bool:
        if name == "lesson":
            return passes(own) >= 0.8
        if name in SKILLED:
            return bool(np.median(own) >= 90)
        return bool(np.median(own) <= 40 and passes(own) <= 0.05)

    return [name for name, own in marks.items() if not holds(name, own)]


def print_row(title: str, marks: Marks, note: str) -> None:
    fixed = [own for name, own in marks.items() if name.startswith("only ")]
    shown = marks | {"one area": max(fixed, key=lambda m: (passes(m), np.median(m)), default=[])}
    cells = [f"{np.median(shown[c]):.0f} / {passes(shown[c]):.0%}" for c in COLUMNS if marks]
    for name in (name for name in marks if name.endswith(" runs")):
        note += f"; {name} {np.median(marks[name]):.0f} / {passes(marks[name]):.0%}"
    print(f"{title:<24}{''.join(f'{cell:>12}' for cell in cells)}  {note}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", nargs="?", default="d1", help="for the random stretches (d1)")
    parser.add_argument("--variants", type=int, default=20, help="of each shipped exercise (20)")
    parser.add_argument("--stretches", type=int, help="of DAY (20, or none with --only)")
    parser.add_argument("--only", default="", help="the exercises with these words in their title")
    parser.add_argument("--workers", type=int, default=2)
    given, missed = parser.parse_args(), []
    course = [e for e in shipped_exercises() if given.only.casefold() in e.title.casefold()]
    if not course:
        parser.error(f"no exercise has {given.only!r} in its title")
    if given.stretches is None:
        given.stretches = 0 if given.only else 20
    print(f"{'Median mark / passes':<24}{''.join(f'{name:>12}' for name in COLUMNS)}")
    with ProcessPoolExecutor(given.workers) as pool:
        course = course if given.variants else []
        results = pool.map(partial(on_the_course, variants=given.variants), course)
        for exercise, (marks, note) in zip(course, results, strict=True):
            print_row(exercise.title, marks, note)
            if exercise.guided:
                missed += [f"{exercise.title}: {n}" for n in misses(marks) if n in SKILLED]
            else:
                short = ["too few variants"] * (len(marks["lesson"]) < given.variants)
                missed += [f"{exercise.title}: {name}" for name in misses(marks) + short]
        stretches = random_stretches(given.day, given.stretches)
        pooled: Marks = defaultdict(list)
        for exercise, (marks, note) in zip(
            stretches, pool.map(on_a_stretch, stretches), strict=True
        ):
            print_row(f"Stretch from {exercise.title}", marks, note)
            for name, own in marks.items():
                pooled[name] += own
    if pooled:
        print_row("All with no warning", pooled, "")
        missed += [f"random stretches: {name}" for name in misses(pooled)]
    print(*(f"MISSED {miss}" for miss in missed), sep="\n")
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
