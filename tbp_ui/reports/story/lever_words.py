"""Say what each lever is, what it takes, and why it makes a figure worse."""

from collections.abc import Iterable

from tbp.analysis import airline_of, written
from tbp.data import PERSON_RATE, figure_of, rate_in_words
from tbp.experiments import PEOPLE, PLANNING, RUNS, TIMETABLE, LeverEffects, more_drivers
from tbp_core.day import counted, flight_key, listed
from tbp_ui.reports.caveats import NOT_CHECKED_IN_RETIMING, habit_caveat
from tbp_ui.reports.direct_runs import assumptions
from tbp_ui.reports.story.bars import decimals_for
from tbp_ui.reports.story.story import Story, capital, sentences

OVERLOAD, DRIVING, MISSED = "overload_minutes", "drive_hours", "missed"
_OTHER_CHOICES = "the queues change, and with them the dispatcher's choice of area"
_WHY_WORSE = {
    (PLANNING, OVERLOAD): "the planner accepts a queue wherever that saves bags or driving",
    (PLANNING, DRIVING): "the planner sends a tug farther to avoid a queue or a long conveyor",
    (PLANNING, MISSED): "the planner works from estimates, and weighs queues and driving too",
    (TIMETABLE, OVERLOAD): "a moved flight can join a wave that it used to avoid",
    (TIMETABLE, MISSED): "the flights were picked without knowing which would be late",
    (RUNS, MISSED): "a run is chosen on estimates, and can be later than the conveyors",
}


def lever_names(story: Story) -> dict[str, str]:
    """Return each lever's name, which can begin a sentence."""
    return {
        PLANNING: "Planning the areas",
        PEOPLE: "More people and drivers" if story.trials.settings.drivers else "More people",
        RUNS: "Direct runs",
        TIMETABLE: "Connecting times and retiming",
    }


def effect_in_words(effects: LeverEffects, trial: str) -> str:
    """Say what a trial does to the missed bags, to follow the word "would"."""
    saved = effects.saved(trial)
    if saved.is_zero:
        return "change nothing"
    if not saved.sign:
        return "make no clear difference"
    size = written(saved.times(saved.sign), "bag", decimals=decimals_for(effects))
    return f"{'save' if saved.sign > 0 else 'lose'} {size}"


def what_it_takes(story: Story, effects: LeverEffects, lever: str) -> str:
    """Say what a lever asks for. Its lost bookings are those that `effects` counts."""
    chosen, trials = story.chosen, story.trials
    assert chosen
    if lever == PLANNING:
        return (
            "Software that chooses each tug's area, from live arrival times and the bags' flights."
        )
    if lever == RUNS:
        vans = counted(trials.vehicles, "staffed van")
        return f"{vans} to take urgent bags from aircraft to aircraft, past all queues and detours."
    if lever == PEOPLE:
        hours = counted(chosen.person_hours, "more person-hour")
        halls = f"{hours} a day, for faster feeding and fewer detours"
        halls = (
            halls if chosen.people else "Nobody more at the infeed areas, where no hour needs it"
        )
        if isinstance(drivers := trials.settings.drivers, int):
            return f"{halls}, and {more_drivers(drivers)} drivers in place of {drivers}."
        return f"{halls}, and a tenth more drivers on each shift." if drivers else f"{halls}."
    parts = [f"moving {counted(len(chosen.retimed), 'flight')}"] * bool(chosen.retimed)
    if chosen.mct is not None:
        unsold = counted(max(0.0, effects.bags() - effects.bags(TIMETABLE)), "bag")
        least = counted(chosen.mct, "minute")
        parts.append(
            f"selling no connection under {least}, which loses the bookings of {unsold} a day"
        )
    return capital(", and ".join(parts) or "nothing, as no small change was found that helps") + "."


def how_it_works(story: Story, lever: str) -> str:
    """Say in one sentence how a lever saves bags."""
    if lever == PLANNING and len(story.outcome.hub.area_names) == 1:
        return "A planner chooses among infeed areas, and this airport has only one."
    return {
        PLANNING: "A planner sees the flights to come, and sends urgent bags by the quickest area.",
        PEOPLE: "With more hands at the worst hours, bags are fed in sooner, and the nearest area "
        "has room more often.",
        RUNS: "In a direct run, a van takes urgent bags straight to their aircraft, past every "
        "queue and conveyor.",
        TIMETABLE: "A small change to the timetable gives the tightest connections more time.",
    }[lever]


def what_gets_worse(story: Story, lever: str, figures: Iterable[str]) -> list[str]:
    """Say which of some figures a lever clearly makes worse, and why."""
    effects, name, told = story.effects, lever_names(story)[lever], []
    for figure in figures:
        added = effects.saved(lever).times(-1) if figure == MISSED else effects.added(figure, lever)
        if added.sign > 0:
            what = {
                MISSED: f"lose {written(added, 'bag')}",
                OVERLOAD: f"overload the areas for {written(added, 'more minute')}",
                DRIVING: f"add {written(added, 'hour')} of driving",
            }[figure]
            why = _WHY_WORSE.get((lever, figure), _OTHER_CHOICES)
            if (lever, figure) == (PEOPLE, OVERLOAD) and story.trials.settings.drivers:
                why = "tugs that wait less for a driver reach the areas closer together"
            told.append(f"{name} would {what}, because {why}.")
    return told


def what_it_assumes(story: Story, lever: str) -> str:
    """Say what a lever's figure rests on, beyond the model."""
    chosen, day, settings = story.chosen, story.day, story.trials.settings
    assert chosen
    if lever == PLANNING:
        when = "on the stand" if settings.lock == "on-block" else "before the aircraft arrives"
        return f"The planner is SEMI+, a heuristic, and it decides {when}."
    if lever == RUNS:
        return assumptions(day, story.outcome.hub, settings)
    changes = chosen.people if lever == PEOPLE else chosen.timetable
    habit = habit_caveat(day, story.trials.baseline, changes, delays=story.trials.delays)
    if lever == PEOPLE:
        return sentences(
            "A heuristic adds up to a tenth to the areas' hours, on other replays than those that "
            f"judge it ({rate_in_words(figure_of(day, PERSON_RATE))}). An area is assumed to have "
            "room for half as many people again.",
            not settings.drivers and "A driver is assumed always to be free.",
            habit,
        )
    return sentences(
        f"Today's shortest connections have {counted(chosen.shortest_sold, 'minute')}.",
        "A bag that can no longer be booked is assumed not to come, and so counts as saved if it "
        "would have missed."
        if chosen.mct is not None
        else "No longer minimum was found that loses only a few bookings.",
        _moved_flights(story),
        habit,
    )


def _moved_flights(story: Story) -> str:
    assert story.chosen
    moved = story.chosen.retimed
    names = [name for leg, name in moved if not story.private or name in _own_flights(story, leg)]
    if len(names) < len(moved):
        names.append(f"{len(moved) - len(names)} of other airlines")
    return (
        f"The flights that move, by up to 15 minutes, are {listed(names, 12)}. They are picked "
        f"from this day's bookings, without knowing its delays. {NOT_CHECKED_IN_RETIMING}"
    ) * bool(moved)


def _own_flights(story: Story, leg: str) -> set[str]:
    airlines = airline_of(story.day, "arrival" if leg == "arrival" else "departure")
    return set(map(flight_key, airlines.index[airlines == story.airline]))
