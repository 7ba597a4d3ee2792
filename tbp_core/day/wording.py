"""Put counts and lists of names into a sentence."""

from collections.abc import Sequence


def counted(number: float, noun: str) -> str:
    """Return "1 trip" or "1,200 trips"."""
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """Return "A, B and C", cut short if there are many."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
