"""The nine samples under DET, solving every 2 minutes, beside the paper's figures."""

import pandas as pd

from tbp import Settings, hindsight_bound, load_day, replay_day

PAPER = "about 600 arrivals, 1.1% missed, 1% late, 9.5-10 belt minutes, 70-100 hours, gap 3-17%"


def main() -> None:
    rows = {}
    for name in (f"d{number}" for number in range(1, 10)):
        day = load_day(name)
        score = replay_day(day, "det", Settings(every=2, effort="thorough")).score
        rows[name] = {
            "bags": day.bags,
            "arrivals": len(day.tables["arrivals"]),
            "missed %": 100 * score.missed_bags / score.bags,
            "late %": 100 * score.late_bags / score.bags,
            "belt minutes a bag": score.belt_minutes_per_bag,
            "driving hours": score.drive_hours,
            "gap %": 100 * (1 - hindsight_bound(day).bound / score.objective),
        }
    table = pd.DataFrame(rows).T
    print(pd.concat([table, table.agg(["mean", "min", "max"])]).round(2).to_string())
    print(f"The paper: {PAPER}")


if __name__ == "__main__":
    main()
