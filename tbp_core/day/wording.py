"""Put counts, given values and lists of names into a sentence."""

import re
from collections.abc import Sequence

_PLURALS = {"person": "people", "min": "min", "km": "km"}


def counted(number: float, noun: str) -> str:
    """Return "1 trip" or "1,200 trips"."""
    return with_noun(f"{number:z,.0f}", noun)


def as_given(value: float, noun: str = "") -> str:
    """Write what somebody set or typed with all its digits, as in "1,000,000" or "2.5 minutes"."""
    text = f"{value:z,.12g}"
    if 1e-12 <= abs(value) < 1e-4:
        text = f"{value:.12f}".rstrip("0")
    return with_noun(text, noun)


def with_noun(number: str, noun: str) -> str:
    """Put a noun in the singular, such as "missed bag" or "bag a day", after a written number."""
    if not noun or number.lstrip("+-\N{MINUS SIGN}") == "1":
        return f"{number} {noun}".strip()
    phrase, *rest = re.split("( (?:a|an|per|of) )", noun, maxsplit=1)
    *before, word = phrase.split(" ")
    plural = re.sub("(?<=[^aeiou])y$", "ie", word) + "e" * word.endswith(("s", "x", "ch")) + "s"
    return " ".join([number, *before, _PLURALS.get(word, plural)]) + "".join(rest)


def one_or_more(number: float, one: str, more: str) -> str:
    """Return the words that agree with a count, such as "was" or "were"."""
    return one if round(number) == 1 else more


def listed(names: Sequence[str], most: int = 4) -> str:
    """Return "A, B and C", cut short if there are many."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
