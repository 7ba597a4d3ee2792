"""Tell what is real in a day and what is made up, going by its `about` table."""

from tbp_core.day import Day, Entry

EVERYTHING = "everything"


def parts_in(words: str) -> list[str]:
    """Split the `about` table's list of a day's parts at its commas."""
    return [part.strip() for part in words.split(",") if part.strip()]


def called_real(day: Day) -> list[str]:
    """Return the parts that a day's `about` table calls real."""
    about = day.tables["about"]
    return parts_in("".join(about.loc[about["key"] == "real", "value"]))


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
