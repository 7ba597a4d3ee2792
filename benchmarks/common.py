"""What the benchmarks share."""

import argparse
import resource
import sys


def day_argument(about: str | None) -> str:
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("day", nargs="?", default="d1", help="a folder, zip or sample (d1)")
    return str(parser.parse_args().day)


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


class Targets:
    """Prints each figure beside its target, and exits with 1 if any is missed."""

    def __init__(self) -> None:
        self._missed = False

    def at_most(self, what: str, value: float, target: float, unit: str = "") -> None:
        self._report(what, value, f"at most {target:g}", unit, value <= target)

    def at_least(self, what: str, value: float, target: float, unit: str = "") -> None:
        self._report(what, value, f"at least {target:g}", unit, value >= target)

    def exit(self) -> None:
        sys.exit(int(self._missed))

    def _report(self, what: str, value: float, target: str, unit: str, met: bool) -> None:
        self._missed |= not met
        print(
            f"{what:<52}{value:>9.4g} {unit:<6}{target:<16}{'ok' if met else 'MISSED'}", flush=True
        )
