"""Tell what is real in a day and what is made up, going by its `about` table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from tbp.data.tables.figures import ASSUMED, LEARNT
from tbp_core.day import SIMULATED_FILES, Day, Entry

EVERYTHING = "everything"
REAL, SYNTHETIC = "real", "synthetic"
LAYOUT = ("areas", "drive times", "belt times")
_GROUPS = {"layout": LAYOUT, "areas and belts": ("areas", "belt times")}
UNLOADING_TIMES = "unloading times"
GATE_TIMES = "gate times"
_SOME_GATE_TIMES = re.compile(r"(\d[\d,]*) of (\d[\d,]*) gate times")
_FEW_GATE_TIMES = 0.1
_SUBJECTS = ("a person", "drive times", "belt times", "places")
"""A label with one of these may name another part in passing."""
_MOST_TELLING = ("unloading", "close-out", "a person")
_LEARNT_PARTS = {
    "belt_times_bases": "belt times",
    "drive_times_bases": "drive times",
    "first_container_minutes": "first container",
    "first_wide_container_minutes": "first container",
    "next_container_minutes": "further containers",
    "unload_spread": "spread of times",
    "drive_spread": "spread of times",
    "bags_per_minute_per_person": "a person's rate",
    "missed_curve": "chance of a miss",
    "queue_aversion": "dispatchers' habit",
    "estimate_errors": "errors of estimates",
}
"""A day's labels have these words for the rows of `setup_figures` that were learnt."""


def parts_in(words: str) -> list[str]:
    """Split the `about` table's list of a day's parts at its commas."""
    return [part.strip() for part in words.split(",") if part.strip()]


@dataclass
class Labels:
    """Labels list a day's parts as real, synthetic or assumed, with the layout as its three."""

    parts: dict[str, list[str]]

    @classmethod
    def of(cls, about: Mapping[str, str]) -> "Labels":
        said = {key: parts_in(about.get(key, "")) for key in (REAL, SYNTHETIC, ASSUMED)}
        return cls({k: [p for w in its for p in _GROUPS.get(w, [w])] for k, its in said.items()})

    def says(self, key: str, part: str) -> bool:
        """Tell whether a part, or some of it, stands under this key."""
        whole = key == SYNTHETIC and EVERYTHING in self.parts[key]
        return whole or bool(self.words_for(key, part))

    def words_for(self, key: str, part: str) -> str:
        return next((words for words in self.parts[key] if _is_about(words, part)), "")

    def all_made_up(self, part: str) -> bool:
        return any(w in self.parts[SYNTHETIC] for w in (part, EVERYTHING)) and not self.says(
            REAL, part
        )

    def move(self, part: str, key: str | None, words: str = "") -> None:
        """List a part under this key alone, or under none. A synthetic day stays wholly so."""
        if EVERYTHING in self.parts[SYNTHETIC]:
            return
        named_real = bool(self.parts[REAL])
        self.parts = {
            k: [w for w in its if not _is_about(w, part)] for k, its in self.parts.items()
        }
        # Where nothing is called real, all that is not listed is.
        if key and (key != REAL or named_real):
            self.parts[key].append(words or part)

    def as_words(self) -> dict[str, str]:
        """Word them for `about`, with the assumptions that matter most in front."""
        said = dict(self.parts)
        for key, own in said.items():
            if set(LAYOUT) <= set(own):
                said[key] = ["layout" if w == LAYOUT[0] else w for w in own if w not in LAYOUT[1:]]
        said[ASSUMED] = sorted(said[ASSUMED], key=lambda w: [m not in w for m in _MOST_TELLING])
        return {key: ", ".join(parts) for key, parts in said.items()}


def learnt_in_words(rows: Mapping[str, tuple[str, str]]) -> str:
    """List a day's learnt parts, from the values and bases of its `setup_figures`."""
    learnt = {name for name, (_, basis) in rows.items() if basis == LEARNT}
    return ", ".join(dict.fromkeys(_LEARNT_PARTS[name] for name in _LEARNT_PARTS if name in learnt))


def closeout_in_words(minutes: float) -> str:
    """Word a close-out for a day's labels."""
    return f"close-out {minutes:g} min"


def _is_about(words: str, part: str) -> bool:
    """Tell whether a label is of a part. '4 bags a minute a person' is not of the bags."""
    subject = next((subject for subject in _SUBJECTS if subject in words), words)
    return part in subject or part == words


def about_of(day: Day) -> dict[str, str]:
    """Return a day's `about` table by its keys."""
    about = day.tables["about"]
    return dict(zip(about["key"], about["value"], strict=True))


def is_simulated(day: Day) -> bool:
    """Tell whether nothing in a day is real: it was generated, or its files were."""
    return day.synthetic == EVERYTHING or SIMULATED_FILES in day.synthetic


def is_coming(day: Day) -> bool:
    """Tell whether a day has yet to happen: it has no actual times, or only made-up ones."""
    return labelled_as_coming(about_of(day)) or not day.tables["arrivals"]["on_block"].count()


def labelled_as_coming(about: Mapping[str, str]) -> bool:
    """Tell whether an `about` table calls the actual times made up, or all but a few of them."""
    made_up = parts_in(about.get(SYNTHETIC, ""))
    if GATE_TIMES not in made_up or "flights" in made_up:
        return False
    some = _SOME_GATE_TIMES.search(about.get(REAL, ""))
    timed, flights = (int(n.replace(",", "")) for n in some.groups()) if some else (0, 1)
    return timed <= _FEW_GATE_TIMES * flights


def has_made_up_bags(day: Day) -> bool:
    """Tell whether a day's files gave its flights, but neither bookings nor a bag log."""
    return "bags" in parts_in(day.synthetic)


def made_up_parts(day: Day) -> list[str]:
    """List the parts that tbp made up for a day, wholly or mostly, and shifts that it proposed."""
    return parts_in(day.synthetic) + [part for part in assumptions_of(day) if "staffing" in part]


def called_real(day: Day) -> list[str]:
    """Return the parts that a day's `about` table calls real."""
    return parts_in(about_of(day).get(REAL, ""))


def assumptions_of(day: Day) -> list[str]:
    """Name what a day assumes. One that an earlier tbp imported tells that only in its account."""
    if day.synthetic == EVERYTHING:
        return []
    made_up = {entry.text for entry in day.account.of("made up")}
    earlier = {"containers": UNLOADING_TIMES, "close-out times": "close-out"}
    if (said := about_of(day).get(ASSUMED, "")) or len(day.tables["setup_figures"]):
        return parts_in(said)
    return [words for part, words in earlier.items() if part in made_up]


def badge_of(day: Day) -> str:
    """Word a day's origin with the least sure parts first, as a badge may be cut short."""
    if not (assumed := assumptions_of(day)) or is_simulated(day):
        return day.origin
    said = {ASSUMED: assumed, SYNTHETIC: parts_in(day.synthetic)}
    said |= {LEARNT: parts_in(about_of(day).get(LEARNT, "")), REAL: called_real(day)}
    return ". ".join(f"{key.title()}: {', '.join(parts)}" for key, parts in said.items() if parts)


def real_and_made_up(day: Day) -> list[Entry]:
    """Account for each part. One that `about` does not call synthetic is the user's own."""
    sizes = _sizes(day)
    made_up = parts_in(day.synthetic)
    if EVERYTHING in made_up:
        made_up = [part for part, size in sizes.items() if size]
    entries = [Entry("real", "", p, size) for p, size in sizes.items() if size and p not in made_up]
    if not sizes.keys() >= set(made_up):
        # The day's own words may cover any of our parts, so only its own word makes one real.
        entries = [Entry("real", "", part, sizes.get(part)) for part in called_real(day)]
    return entries + [Entry("made up", "", part, sizes.get(part)) for part in made_up]


def _sizes(day: Day) -> dict[str, int]:
    tables = day.tables
    arrivals, departures = tables["arrivals"], tables["departures"]
    return {
        "flights": len(arrivals) + len(departures),
        "gate times": int(arrivals["on_block"].count() + departures["off_block"].count()),
        "stands": int((arrivals["stand"] != "").sum()),
        "make-ups": len(departures),
        "layout": len(tables["drive_times"]) + len(tables["belt_times"]),
        "staffing": len(tables["staffing"]),
        "bags": day.bags,
        "updates": len(tables["updates"]),
    }
