"""`semi-plus` against its release and against planning on a share of the capacity.

All meet the same redraws of the nine samples, on which nothing was tuned: first with times that
vary, and then with exact ones.
"""

import argparse
from collections.abc import Sequence

from benchmarks.against_release import check_out_release, replay, start_replayer
from benchmarks.common import Targets
from benchmarks.last_release import LAST_RELEASE
from benchmarks.rivals import SAMPLES, OnShare, ReleasedPlus, figures_of, in_percent, percent_more
from tbp import Day, Settings, load_day, redraw_day
from tbp.experiments import ReplaySpec
from tbp_core.model import Floats
from tbp_core.policies import DET, SEMI, SEMI_PLUS, Policy

ROUGH, RELEASED = Settings(unload_spread=0.2, drive_spread=0.25), ReleasedPlus()
ON_A_SHARE = [
    *(OnShare(DET, share) for share in (0.8, 0.9)),
    OnShare(SEMI, 0.9),
    *(OnShare(RELEASED, share) for share in (0.85, 0.9, 0.95)),
]


def compare(days: list[Day], count: int, rivals: Sequence[Policy], settings: Settings) -> Floats:
    """Print how `semi-plus` fares against each rival, and return all points, its own first."""
    policies = SEMI_PLUS, *rivals
    figures = figures_of(
        [
            [
                ReplaySpec.of_redraw(days[n % len(days)], p, settings, n, delays=False)
                for p in policies
            ]
            for n in range(count)
        ]
    )
    print(f"{'SEMI+ against':<26}{'Its points':>11}  {'Points':<28}Missed bags")
    for rival, theirs in zip(rivals, figures[1:], strict=True):
        points, bags = map(in_percent, map(percent_more, figures[0], theirs))
        print(f"{rival.label:<26}{theirs[0].mean():>11,.0f}  {points:<28}{bags}", flush=True)
    return figures[:, 0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=SAMPLES)
    parser.add_argument("--redraws", type=int, default=100, help="in all, over the days in turn")
    options, targets = parser.parse_args(), Targets()
    days = list(map(load_day, options.days))

    print("Exact times")
    own, released = compare(days, options.redraws, [RELEASED], Settings())
    targets.at_most(
        "extra cost on ordinary days, at the least", percent_more(own, released).low, 0, "%"
    )
    with start_replayer(check_out_release(LAST_RELEASE)) as process:
        redraws = [redraw_day(day, seed=seed) for seed, day in enumerate(days[: min(3, len(own))])]
        real = [replay(process, day, "semi-plus", n, every=1)[1] for n, day in enumerate(redraws)]
    apart = max(abs(released[: len(real)] - real))
    targets.at_most("the release's stand-in against its own code", apart, 0.01, "points")

    print("Times that vary")
    own, _, released, *shares = compare(days, options.redraws, [DET, RELEASED, *ON_A_SHARE], ROUGH)
    targets.at_least("saving on the release's", -percent_more(own, released).mean, 1.5, "%")
    dearer = max(percent_more(own, theirs).mean for theirs in shares)
    targets.at_most("extra cost against the best on a share", dearer, 0, "%")
    targets.exit()


if __name__ == "__main__":
    main()
