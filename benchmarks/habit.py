"""How well does a habit learnt on some days tell what the dispatchers did on others?"""

import argparse
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from tbp import load_day
from tbp.data.day_settings import default_settings
from tbp.data.dispatchers.day_policy import Dispatchers
from tbp.data.dispatchers.habit import Habit, habit_in_words
from tbp.data.dispatchers.habit_fit import Choice, choices_made, fit_habit
from tbp.data.dispatchers.logged import LoggedChoices
from tbp_core.day import Day
from tbp_core.model import Settings
from tbp_core.policies import Policy
from tbp_core.replay import Timeline, replay_to_end, score_so_far

SEEDS = 3


def choices_on(days: list[Day]) -> list[Choice]:
    timelines = map(Timeline.of, days)
    return [
        choice
        for day, timeline in zip(days, timelines, strict=True)
        for choice in choices_made(timeline, LoggedChoices.of(day, timeline).area)
    ]


def likeliest(habit: Habit, choice: Choice) -> str:
    shares = habit.shares_at(choice.pier)
    odds = {
        a: shares.get(a, 0) * np.exp(-habit.queue_aversion * w) for a, w in choice.waits.items()
    }
    return max(odds, key=odds.__getitem__)


def missed(timeline: Timeline, policy: Policy, settings: Settings) -> float:
    return score_so_far(replay_to_end(timeline, policy, settings), np.inf).missed_bags_with_queueing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of days with bag logs, from `tbp import`")
    parser.add_argument(
        "--learn", type=int, default=7, help="the first so many days are learnt from"
    )
    options = parser.parse_args()
    days = [load_day(path) for path in sorted(options.folder.iterdir()) if path.is_dir()]
    earlier, later = days[: options.learn], days[options.learn :]
    if not later or (habit := fit_habit(seen := choices_on(earlier))) is None:
        parser.error("it needs days with bag logs, both to learn from and to judge on")
    print(*habit_in_words(habit), sep="\n")

    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for choice in seen:
        counts[choice.pier][choice.area] += 1
    always_commonest = Habit(
        {
            (pier, area): float(counts[pier][area] == max(counts[pier].values(), default=0))
            for pier, area in habit.shares
        }
    )
    judged = choices_on(later)
    by_habit = np.mean([likeliest(habit, one) == one.area for one in judged])
    commonest = [max(one.waits, key=counts[one.pier].__getitem__) == one.area for one in judged]
    print(f"\nOf {len(judged):,} later flights, the real area was")
    print(f"  the habit's likeliest for {by_habit:.1%}")
    print(f"  the pier's commonest open one for {np.mean(commonest):.1%}")

    print(f"\n{'Expected missed bags':<22}{'Real choices':>14}{'Habit':>10}{'Commonest':>10}")
    rows = []
    for day in later:
        timeline, settings = Timeline.of(day), replace(default_settings(day), every=60)
        real = Dispatchers(day.digest, habit, LoggedChoices.of(day, timeline))
        drawn = [missed(timeline, real.by_habit(), replace(settings, seed=n)) for n in range(SEEDS)]
        blind = missed(timeline, Dispatchers("commonest", always_commonest), settings)
        rows.append(row := (missed(timeline, real, settings), np.mean(drawn), blind))
        print(f"{day.date:%F}{row[0]:>26.1f}{row[1]:>10.1f}{row[2]:>10.1f}", flush=True)
    table = np.array(rows)
    means, off = table.mean(axis=0), np.abs(table / table[:, :1] - 1).mean(axis=0)
    print(f"{'Mean':<22}{means[0]:>14.1f}{means[1]:>10.1f}{means[2]:>10.1f}")
    print(f"{'Off a day, on average':<36}{off[1]:>10.1%}{off[2]:>10.1%}")


if __name__ == "__main__":
    main()
