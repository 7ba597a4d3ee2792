"""Can a sign-off be had without skill? Each exercise's best cheap player tries for one.

The player is searched for on some served variants, and judged on others, at the real desk. With a
hub's name, the exercises are those of the course that tbp proposes from that hub's days.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, product
from pathlib import Path

import numpy as np

from benchmarks.hubs import small_hub, toronto
from benchmarks.trainees import following_the_lesson, playing_cheaply
from tbp import load_day
from tbp.experiments import Arrays, Cache, Job, Runner, Store
from tbp.training import PASS_MARK, Exercise, is_signed_off, propose_course, shipped_exercises
from tbp.training.cheap_players import CheapPlayers
from tbp.training.mark_scale import MarkScale
from tbp.training.stretch import ROUGH_SEARCH
from tbp.training.variants import FIRST_EXAM_VARIANT, day_around, variant_scale
from tbp.training.vetting import Vetting
from tbp_core.day import Day

ATTEMPTS = 10
MOST_FOR_CHEAP, LEAST_FOR_LESSON = 0.05, 0.9
LEAST_OF_A_HUB = 4
SEARCHED_VARIANTS, FINALISTS = 6, 12
MOST_TRIES = 20
"""An exercise fails if fewer than one variant in so many is fit to serve."""

DAYS = {"toronto": toronto, "small-hub": small_hub}


def sign_off_chance(pass_share: float) -> float:
    """Return the chance of a sign-off within ATTEMPTS, by going through every run of results."""
    return sum(
        pass_share ** sum(run) * (1 - pass_share) ** (ATTEMPTS - sum(run))
        for run in product((True, False), repeat=ATTEMPTS)
        if is_signed_off(run)
    )


def best_cheap_player(scales: Sequence[MarkScale]) -> int:
    """Return the player with the most passes, and then the best marks, among the likeliest."""
    plans = [CheapPlayers(scale.stretch).plans() for scale in scales]
    shares = []
    for scale, its in zip(scales, plans, strict=True):
        distinct, which = np.unique(its, axis=0, return_inverse=True)
        costs = scale.estimated_costs(distinct)[which]
        shares.append(1 + (costs - costs.min()) / scale.reference_loss)
    # Those that are good on average, and the one that is best on each variant.
    finalists = {*np.log(shares).mean(axis=0).argsort()[:FINALISTS], *np.argmin(shares, axis=1)}

    def merit(player: int) -> tuple[int, float]:
        pairs = zip(scales, plans, strict=True)
        marks = [s.mark(s.whole_plan(its[player]), ROUGH_SEARCH) for s, its in pairs]
        return sum(round(mark) >= PASS_MARK for mark in marks), sum(marks)

    return int(max(sorted(finalists), key=merit))


@dataclass(frozen=True)
class Proof(Job):
    day: Day
    exercise: Exercise
    variants: int
    seed: int

    def served(self, tried: list[float]) -> Iterator[MarkScale]:
        """Yield fit variants, numbered as secret ones are, and note the seconds of every try."""
        numbers = count(FIRST_EXAM_VARIANT * (1 + self.seed))
        for number in islice(numbers, MOST_TRIES * (self.variants + SEARCHED_VARIANTS)):
            began = time.process_time()
            scale = variant_scale(self.day, self.exercise, number)
            fault = Vetting(scale).fault(self.exercise.teaches)
            tried.append(time.process_time() - began)
            if not fault:
                yield scale

    def run(self, cache: Store) -> Arrays:
        tried: list[float] = []
        served, rng = self.served(tried), np.random.default_rng([self.seed, 2**40])
        searched = list(islice(served, SEARCHED_VARIANTS))
        player = CheapPlayers(searched[0].stretch).players()[best_cheap_player(searched)]
        marks, peaks = [], []
        for scale in islice(served, self.variants):
            stretch = scale.stretch
            lesson = following_the_lesson(stretch, rng)
            attempts = playing_cheaply(stretch, player), lesson
            marks.append([round(scale.mark_of(attempt)) for attempt in attempts])
            peaks.append(highest_bar(scale, lesson.plan))
        areas = ", ".join(searched[0].stretch.hub.area_names[list(player.areas)])
        return {
            "marks": np.array(marks),
            "peaks": np.array(peaks),
            "tried": np.array(tried),
            "player": np.array(f"{player.rule}, {player.pace}, of {areas}"),
        }


def highest_bar(scale: MarkScale, plan: np.ndarray) -> float:
    """Return the tallest bar that a plan really led to, in percent."""
    window = scale.stretch.hindsight_window
    work = window.work(window.load(plan[window.trips]))[0]
    return float((100 * work / np.where(window.capacity > 0, window.capacity, np.inf)).max())


def holds(title: str, result: Arrays, variants: int) -> bool:
    """Print an exercise's row, and tell whether it meets both targets."""
    marks, tried = result["marks"], result["tried"]
    passes = (marks >= PASS_MARK).mean(axis=0)
    cheap, lesson = map(sign_off_chance, passes)
    cells = [
        f"{mark:.0f} / {share:.0%} / {sign_off_chance(share):.1%}"
        for mark, share in zip(np.median(marks, axis=0), passes, strict=True)
    ]
    served = len(marks) + SEARCHED_VARIANTS
    met = len(marks) == variants and cheap <= MOST_FOR_CHEAP and lesson >= LEAST_FOR_LESSON
    print(
        f"{title:<34}{''.join(f'{cell:>21}' for cell in cells)}{served / len(tried):>7.0%}"
        f"{tried.sum() / served:>7.1f} s{np.median(result['peaks']):>8.0f}%"
        f"{'' if met else '  MISSED'}"
        f"\n    its best mark is {marks[:, 0].max()}: {result['player']}",
        flush=True,
    )
    return bool(met)


def course_of(name: str, runner: Runner) -> list[tuple[Day, Exercise]]:
    if name == "shipped":
        return [(load_day(one.day), one) for one in shipped_exercises() if not one.guided]
    days, began = {day.digest: day for day in DAYS[name]()}, time.perf_counter()
    course = [one.exercise for one in propose_course(days.items(), runner).exercises]
    print(f"{len(course)} proposed from {len(days)} days in {time.perf_counter() - began:.0f} s")
    return [(days[exercise.day], exercise) for exercise in course]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("course", nargs="?", default="shipped", choices=["shipped", *DAYS])
    parser.add_argument("--variants", type=int, default=20, help="to judge on (20)")
    parser.add_argument("--only", default="", help="the exercises with these words in their title")
    parser.add_argument("--seed", type=int, default=0, help="for other variants (0)")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Runner(Cache(Path(folder))) as runner:
        course = course_of(given.course, runner)
        course = [pair for pair in course if given.only.casefold() in pair[1].title.casefold()]
        if not course:
            parser.error(f"no exercise has {given.only!r} in its title")
        players = "".join(f"{name:>21}" for name in ("best cheap", "lesson"))
        print(f"{'Median mark / passes / sign-off':<34}{players}    fit   to draw  top bar")
        jobs = [Proof(day_around(d, e), e, given.variants, given.seed) for d, e in course]
        met = 0
        for at, result in runner.run_each(jobs):
            if isinstance(result, Exception):
                raise result
            met += holds(course[at][1].title, result, given.variants)
    sys.exit(met < (len(course) if given.course == "shipped" or given.only else LEAST_OF_A_HUB))


if __name__ == "__main__":
    from benchmarks import marks  # workers must find the job's class under its module's name

    marks.main()
