"""Search an airport's days for stretches in which skill matters, and propose a course from them.

The busiest stretches are screened on a few variants, as they were and with each mishap. A topic's
most promising one is then tried on other variants, as the best of many looks better than it is.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tbp.data import is_coming
from tbp.experiments import Arrays, Job, Runner, Store
from tbp.training.busy_stretches import BusyStretch, busy_stretches
from tbp.training.drafts import draft_exercise
from tbp.training.exercise import SPEEDS, Exercise
from tbp.training.variants import LEAST_FIT, TRIAL_VARIANTS, day_around, variant_scale
from tbp.training.vetting import Vetting
from tbp_core.day import Day
from tbp_core.replay import DisruptionError, Timeline

COURSE = ("room", "news", "tight", "waves", "staffing", "drivers", "ahead")
"""These are the topics of a proposed course, from easy to hard."""
HARDEST_TO_FIND = ("drivers", "news", "tight", "room", "ahead", "staffing", "waves")
TOPICS_OF_MISHAPS = {
    "a breakdown": ("news",),
    "slow belts": ("tight",),
    "few drivers": ("drivers",),
}
"""These mishaps are there for one topic each."""
MOST_STRETCHES, MOST_AT_ONE_HOUR = 6, 2
SCREENING = range(101, 104)
CONFIRMING = range(1, TRIAL_VARIANTS + 1)
"""They are those of `luck_warning`, so a proposed exercise never gets a warning."""
MOST_ROUNDS = 3
WHOLE_WAVE_MINUTES = 10
"""The last exercise begins and ends so much beyond the stretch that was screened."""
LEAST_SECONDS_A_FLIGHT = 60


class ProposedExercise(NamedTuple):
    """A proposed exercise comes with the number of trial variants that were fit to serve."""

    exercise: Exercise
    fit: int


class ProposedCourse(NamedTuple):
    """A proposed course has its exercises in order, and says how much was searched for them."""

    exercises: list[ProposedExercise]
    days: int
    stretches: int


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A candidate is a busy stretch with one of its mishaps."""

    day_id: str
    day: Day
    stretch: BusyStretch
    mishap: str

    @property
    def topics(self) -> tuple[str, ...]:
        usual = tuple(topic for topic in COURSE if topic not in ("drivers", "news"))
        return TOPICS_OF_MISHAPS.get(self.mishap, usual)

    def trial(self, topic: str, topics: Sequence[str], numbers: Sequence[int]) -> "_TryVariants":
        exercise = self._exercise(topic)
        return _TryVariants(day_around(self.day, exercise), exercise, topics, numbers)

    def _exercise(self, topic: str) -> Exercise:
        timeline, stretch = Timeline.of(self.day), self.stretch
        if topic == "ahead":
            stretch = _whole_wave(stretch)
        start, end, mishap = stretch.start, stretch.end, stretch.mishaps()[self.mishap]
        draft = draft_exercise(self.day_id, timeline, start, end, topic, mishap)
        if topic != "ahead":
            return draft
        comes = timeline.final.on_block[np.unique(timeline.hub.trips.arrival[timeline.trips])]
        seconds = 60 * (end - start) / np.count_nonzero((comes > start) & (comes <= end))
        bearable = (speed for speed in SPEEDS if speed * LEAST_SECONDS_A_FLIGHT <= seconds)
        return replace(draft, speed=max(1, *bearable))


@dataclass(frozen=True)
class _TryVariants(Job):
    """This job counts, for each topic, the variants that are fit to teach it."""

    day: Day
    exercise: Exercise
    topics: Sequence[str]
    numbers: Sequence[int]

    def run(self, cache: Store) -> Arrays:
        fit = np.zeros(len(self.topics), int)
        for number in self.numbers:
            try:
                vetting = Vetting(variant_scale(self.day, self.exercise, number))
            except DisruptionError:
                continue
            fit += [not vetting.fault(topic) for topic in self.topics]
        return {"fit": fit}


def propose_course(days: Iterable[tuple[str, Day]], runner: Runner) -> ProposedCourse:
    """Propose up to one exercise a topic from days with their ids, which are taken one by one."""
    searched, stretches = _busiest(days)
    candidates = [
        _Candidate(day_id, day, stretch, mishap)
        for day_id, day, stretch in stretches
        for mishap in stretch.mishaps()
    ]
    jobs = [one.trial("", one.topics, SCREENING) for one in candidates]
    runner.progress.total = len(jobs) + 2 * len(COURSE)
    promise = {
        (one, topic): int(fit)
        for one, result in zip(candidates, runner.run_all(jobs), strict=True)
        for topic, fit in zip(one.topics, result["fit"], strict=True)
        if fit
    }
    chosen: dict[str, tuple[_Candidate, ProposedExercise]] = {}
    for _ in range(MOST_ROUNDS):
        trying = _next_to_try(promise, {topic: one for topic, (one, _) in chosen.items()})
        jobs = [one.trial(topic, [topic], CONFIRMING) for topic, one in trying.items()]
        for (topic, one), job, result in zip(
            trying.items(), jobs, runner.run_all(jobs), strict=True
        ):
            del promise[one, topic]
            if (fit := int(result["fit"][0])) >= LEAST_FIT:
                chosen[topic] = one, ProposedExercise(job.exercise, fit)
    in_order = [chosen[topic][1] for topic in COURSE if topic in chosen]
    return ProposedCourse(in_order, searched, len(stretches))


def _busiest(days: Iterable[tuple[str, Day]]) -> tuple[int, list[tuple[str, Day, BusyStretch]]]:
    """Count the days that have happened, and pick their busiest stretches at various hours."""
    found: list[tuple[str, Day, BusyStretch]] = []
    searched = 0
    for day_id, day in days:
        if is_coming(day):
            continue
        searched += 1
        found += [(day_id, day, one) for one in busy_stretches(Timeline.of(day), MOST_STRETCHES)]
        found = _varied(sorted(found, key=lambda one: -one[2].strain))
    return searched, found


def _varied(ranked: list[tuple[str, Day, BusyStretch]]) -> list[tuple[str, Day, BusyStretch]]:
    kept: list[tuple[str, Day, BusyStretch]] = []
    for one in ranked:
        alike = sum(abs(one[2].start - other.start) < 60 for *_, other in kept)
        if alike < MOST_AT_ONE_HOUR and len(kept) < MOST_STRETCHES:
            kept.append(one)
    return kept


def _whole_wave(stretch: BusyStretch) -> BusyStretch:
    more = WHOLE_WAVE_MINUTES
    return replace(stretch, start=stretch.start - more, end=stretch.end + more)


def _next_to_try(
    promise: dict[tuple[_Candidate, str], int], chosen: dict[str, _Candidate]
) -> dict[str, _Candidate]:
    """Give each open topic a candidate of its own. One as it really was counts a variant more."""
    trying: dict[str, _Candidate] = {}
    for topic in (topic for topic in HARDEST_TO_FIND if topic not in chosen):
        taken = [*chosen.values(), *trying.values()]
        merits = {
            one: fit + (one.mishap == "none") - sum(one.stretch is t.stretch for t in taken)
            for (one, its_topic), fit in promise.items()
            if its_topic == topic and one not in taken
        }
        if merits:
            trying[topic] = max(merits, key=merits.__getitem__)
    return trying
