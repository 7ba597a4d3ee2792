"""Tell how many bags miss their flight today, and why."""

from tbp.analysis import airline_of, counted_bags, written
from tbp.data import default_settings
from tbp.experiments import LeverEffects
from tbp_core.day import as_given, counted
from tbp_core.model import changed_from_defaults
from tbp_ui.palette import CAUSE_COLOURS
from tbp_ui.reports.airport_figures import curve_in_words, passenger_source
from tbp_ui.reports.caveats import SPREADS, habit_caveat
from tbp_ui.reports.story.bars import (
    NEXT_TO_NONE,
    bar_picture,
    missed_in_words,
    plain_bar,
    shares_as_shown,
)
from tbp_ui.reports.story.story import Step, Story, capital, sentences

CAUSES = {
    "passenger": ("a late aircraft or a tight schedule", "The passenger misses the flight too."),
    "unavoidable": ("too little time by any route", "The passenger connects, but the bag cannot."),
    "run": ("too little time for the conveyors", "Even the best area, with no queue, is too slow."),
    "area": ("a detour by a slower area", "Another was quicker, but may have been full."),
    "driver": ("waiting for a driver", "The bags stood at the aircraft."),
    "queueing": ("waiting in a queue", "Other tugs were ahead at the infeed area."),
    "astray": ("going astray", "Some bags do, however much time they have."),
}  # fmt: skip


def causes(story: Story) -> Step:
    """Give today's missed bags over the redraws, split by cause."""
    effects = story.effects
    parts = shares_as_shown(effects.causes(), effects.missed())
    ranked = sorted(parts, key=lambda cause: -parts[cause])
    told = the_problem(story)
    if effects.missed() >= NEXT_TO_NONE:
        told += f" The largest cause is {CAUSES[ranked[0]][0]}, with {written(parts[ranked[0]])}."
    bars = [
        plain_bar(capital(CAUSES[cause][0]), parts[cause], CAUSE_COLOURS[cause], CAUSES[cause][1])
        for cause in ranked
    ]
    heading = f"Missed bags by cause, {missed_in_words(effects.missed())} in all"
    return Step(
        told,
        [bar_picture(heading, bars)],
        basis=sentences(
            f"The areas are chosen by {story.today}.", story.how_checked, _counted(story)
        ),
        details=_assumptions(story),
    )


def the_problem(story: Story) -> str:
    """Say how many of the story's bags miss their flight."""
    bags, missed = story.effects.bags(), story.effects.missed()
    of = f"Of {story.whose} {counted(bags, 'transfer bag')} {story.when}"
    if missed < NEXT_TO_NONE:
        return f"{of}, next to none is expected to miss its flight."
    verb = "misses its" if missed_in_words(missed) == "1" else "miss their"
    return f"{of}, about {missed_in_words(missed)} {verb} flight{per_thousand(story.effects)}."


def per_thousand(effects: LeverEffects) -> str:
    """Give the rate of missed bags, to follow their number, if there are bags enough."""
    if effects.bags() < 1000 or effects.missed() < NEXT_TO_NONE:
        return ""
    return f", or {written(1000 * effects.missed() / effects.bags())} in every 1,000"


def _counted(story: Story) -> str:
    if story.day.tables["logged_bags"].empty:
        return ""
    bags = counted_bags(story.day).dropna(subset="missed")
    if story.private:
        bags = bags[bags[story.leg].map(airline_of(story.day, story.leg)) == story.airline]
    return f"The bag log counted {counted(bags['missed'].sum(), 'missed bag')}." * (len(bags) > 0)


def _assumptions(story: Story) -> str:
    day, settings = story.day, story.trials.settings
    source = passenger_source(day, settings)
    changed = changed_from_defaults(settings, default_settings(day))
    others = ", ".join(f"{n} = {value}" for n, value in changed.items() if n not in SPREADS)
    return sentences(
        curve_in_words(day, settings),
        f"A passenger {'misses' if source else 'is assumed to miss'} a connection of under "
        f"{as_given(settings.passenger_minutes, 'minute')}{f' ({source})' * bool(source)}.",
        habit_caveat(day, story.trials.baseline, delays=story.trials.delays),
        others and f"Settings that differ from the defaults: {others}.",
    )
