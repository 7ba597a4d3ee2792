"""The rules again, in the plainest Python, sharing no code with the product."""

import csv
import io
import itertools
import math
from collections import defaultdict
from datetime import datetime
from fractions import Fraction

BAND_WEIGHTS = (1.5, 3, 10, 100)


def chance_of_missing(buffer):
    if buffer > Fraction(108, 10):
        chance = 0.09 - 0.003 * buffer
    elif buffer < 6.5:
        chance = 0.35 - 0.035 * buffer
    else:
        chance = 0.22 - 0.015 * buffer
    return max(0, min(1, chance))


def step_cost(work, capacity, levels):
    edges = [level * capacity for level in levels] + [math.inf]
    bands = zip(BAND_WEIGHTS, edges, edges[1:], strict=False)
    return sum(w * max(0, min(work, high) - low) for w, low, high in bands) if capacity else 0


def score(files, plan):
    """The objective of {trip: area}, feeding each trip in second by second."""
    tables = {name[:-4]: list(csv.DictReader(io.StringIO(text))) for name, text in files.items()}

    def second(text):
        return int((datetime.fromisoformat(text) - datetime(2026, 3, 9)).total_seconds())

    rate = defaultdict(int)  # in sixtieths of a bag a second, which keeps the sums whole
    for shift in tables["staffing"]:
        for moment in range(second(shift["start"]), second(shift["end"])):
            rate[shift["area"], moment] = int(shift["bags_per_minute"])
    drive = {(r["stand"], r["area"]): int(r["seconds"]) for r in tables["drive_times"]}
    belt = {(r["area"], r["makeup"]): int(r["seconds"]) for r in tables["belt_times"]}
    arrivals = {row["flight"]: row for row in tables["arrivals"]}
    departures = {row["flight"]: row for row in tables["departures"]}
    total, load = 0, defaultdict(float)
    for trip, area in plan.items():
        boxes = [box for box in tables["containers"] if box["trip"] == trip]
        bags = [r for r in tables["bags"] if r["container"] in [b["container"] for b in boxes]]
        arrival = arrivals[boxes[0]["arrival"]]
        unload = max(round(60 * float(box["unload_minutes"])) for box in boxes)
        moment = second(arrival["on_block"]) + unload + drive[arrival["stand"], area]
        left, finish, fed = 60 * sum(int(r["bags"]) for r in bags), None, defaultdict(float)
        while left and moment < 15 * 3600:
            if taken := min(left, rate[area, moment]):
                fed[moment // 300] += taken / 60
                left, finish = left - taken, moment + Fraction(taken, rate[area, moment])
            moment += 1
        for step, amount in () if left else fed.items():
            load[area, step] += amount
        total += 0.5 * drive[arrival["stand"], area]
        for row in bags:
            departure, count = departures[row["departure"]], int(row["bags"])
            seconds = belt[area, departure["makeup"]]
            total += 0.001 * count * seconds
            if departure["off_block"]:
                due = second(departure["off_block"]) - 60 * int(departure["closeout_minutes"])
                buffer = -math.inf if left else (due - seconds - finish) / 60
                total += count * (375 * chance_of_missing(buffer) + 35 * (buffer < 0))
    for row in tables["areas"]:
        levels = [int(row[f"{name}_percent"]) / 100 for name in ("desired", "queue1", "queue2")]
        levels.insert(1, 1)
        queue = 0
        for step in range(90, 180):
            capacity = sum(rate[row["area"], s] for s in range(300 * step, 300 * step + 300)) / 60
            work = load[row["area"], step] + queue
            total, queue = total + step_cost(work, capacity, levels), max(0, work - capacity)
    return total


def area_cost(window, area, trips):
    """The recursion once a scenario up to the last stochastic step, then on the mean queue."""
    count, total = window.scenario_count, 0
    queues = [window.carried_queue[area]] * count
    for step, capacity in enumerate(window.capacity[area].tolist()):
        if step == window.last_stochastic[area] + 1:
            queues = [sum(queues) / count] * count
        loads = [window.locked_load[area, step]] * count
        for choice in (trip * len(window.capacity) + area for trip in trips):
            row = step - window.loads.first[choice]
            if 0 <= row < window.loads.steps[choice]:
                bags = itertools.cycle(window.loads.of(choice)[row].tolist())
                loads = [load + more for load, more in zip(loads, bags, strict=False)]
        works = [load + queue for load, queue in zip(loads, queues, strict=True)]
        total += sum(step_cost(w, capacity, window.levels[area]) for w in works if w) / count
        queues = [max(0, work - capacity) for work in works]
    return total


def obeys_pairing(window, plan):
    follows = [*window.pairing.follows, False]
    return all(
        (follows[trip] and plan[trip - 1] == area) or (follows[trip + 1] and plan[trip + 1] == area)
        for trip, area in enumerate(plan)
        if window.pairing.tied[trip]
    )


def every_plan(window):
    """The objective of each plan that obeys the rules."""
    offered = [[a for a, cost in enumerate(row) if cost < math.inf] for row in window.cost]
    known, objectives = {}, {}
    for plan in itertools.product(*offered):
        if obeys_pairing(window, plan):
            objectives[plan] = sum(window.cost[trip, area] for trip, area in enumerate(plan))
            for area in range(len(window.capacity)):
                key = area, tuple(trip for trip, there in enumerate(plan) if there == area)
                if key not in known:
                    known[key] = area_cost(window, *key)
                objectives[plan] += known[key]
    return objectives
