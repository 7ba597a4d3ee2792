"""Tell what would help: the levers ranked in one picture, and each of them up close."""

from collections.abc import Mapping

from tbp.analysis import FIGURE_UNITS, Interval, as_written, written
from tbp.experiments import RUNS, TOGETHER, LeverEffects
from tbp_core.day import counted, listed
from tbp_ui.palette import GREY, LEVER_COLOUR, STEEL
from tbp_ui.reports.caveats import redraw_caveats, times_in_words
from tbp_ui.reports.story.bars import (
    NEXT_TO_NONE,
    Bar,
    bar_picture,
    missed_in_words,
    plain_bar,
    saving_bar,
)
from tbp_ui.reports.story.causes_step import the_problem
from tbp_ui.reports.story.lever_words import (
    DRIVING,
    MISSED,
    OVERLOAD,
    effect_in_words,
    how_it_works,
    lever_names,
    what_gets_worse,
    what_it_assumes,
    what_it_takes,
)
from tbp_ui.reports.story.story import Picture, Step, Story, capital, sentences

RANGE_KEY = "Likely range (95%)"
_COUNTS = {3: "three", 4: "four"}
_HEADINGS = {
    MISSED: "Missed bags",
    OVERLOAD: "Minutes for which areas are overloaded",
    DRIVING: "Hours that tugs drive",
}


def ranking(story: Story) -> Step:
    """Rank the levers by the bags that each saves alone, above what all save together."""
    effects, levers = story.effects, story.trials.levers
    takes = {lever: what_it_takes(story, effects, lever) for lever in levers}
    heading = f"{capital(story.whose)} missed bags that each change saves a day, and what it takes"
    worse = [told for lever in levers for told in what_gets_worse(story, lever, (MISSED, OVERLOAD))]
    return Step(
        what_helps(story, effects),
        [ranking_picture(story, effects, heading, takes)],
        worse,
        "A change can save bags from more than one cause.",
        sentences(
            _about_luck(story),
            times_in_words(story.day, story.trials.settings),
            redraw_caveats(story.day, story.trials.settings),
        ),
        how_sure(story, effects),
    )


def summary(story: Story) -> str:
    """Give the whole story in three sentences."""
    return f"{the_problem(story)} {what_helps(story, story.effects)}"


def what_helps(story: Story, effects: LeverEffects) -> str:
    """Say which lever helps most, if one clearly does, and what all of them do together."""
    if effects.missed() < NEXT_TO_NONE:
        return "With next to no missed bags, there is nothing to save."
    names, (best, second, *_) = lever_names(story), effects.ranked()
    saved, count = effects.saved(best), _COUNTS[len(effects.trials.levers)]
    if not any(effects.saved(lever).sign > 0 for lever in effects.trials.levers):
        told = f"None of the {count} changes that were tried clearly saves bags by itself."
    elif saved.sign > 0 and effects.saved(best, second).sign > 0:
        told = f"{names[best]} would help most, and {effect_in_words(effects, best)}."
    else:
        first, then = (
            f"{names[lever].lower()} would {effect_in_words(effects, lever)}"
            for lever in (best, second)
        )
        told = f"The lead is too close to call: {first}, and {then}."
    together = effects.saved(TOGETHER)
    of = f" of the {missed_in_words(effects.missed())} that miss"
    of *= together.sign > 0 and as_written(together, "bag") <= round(effects.missed())
    return f"{told} All {count} together would {effect_in_words(effects, TOGETHER)}{of}."


def how_sure(story: Story, effects: LeverEffects) -> str:
    """Say how often the largest lever was so in a single replay, and what no replay can tell."""
    best, trials = effects.ranked()[0], story.trials
    day = "days like this" if trials.delays else "this day"
    told = f"We played {day} {trials.redraws} times, with chance varying, to get the ranges"
    if effects.missed() >= NEXT_TO_NONE and effects.saved(best).sign > 0:
        first = effects.times_first(best)
        times = "every time" if first == trials.redraws else counted(first, "time")
        told += f", and {lever_names(story)[best].lower()} came first {times}"
    other = "Changes of other sizes" if trials.delays else "Other days, or changes of other sizes,"
    return f"{told}. {other} may rank differently. {story.how_checked}"


def _about_luck(story: Story) -> str:
    trials = story.trials
    luck = ["delays"] * trials.delays + ["errors in the arrival estimates"]
    luck += ["handling times"] * trials.settings.times_vary
    return f"Chance is in the {listed(luck)}."


def ranking_picture(
    story: Story, effects: LeverEffects, heading: str, takes: Mapping[str, str]
) -> Picture:
    """Draw the levers in order. `takes` has the line under each name, if any."""
    names = lever_names(story)
    bars = [
        saving_bar(effects, lever, names[lever], LEVER_COLOUR, takes.get(lever, ""))
        for lever in effects.ranked()
    ]
    together = effects.saved(TOGETHER)
    detail = _against_the_sum(together, bars) if takes else ""
    bars.append(saving_bar(effects, TOGETHER, "All together", STEEL, detail, "apart"))
    return bar_picture(heading, bars, key=RANGE_KEY)


def _against_the_sum(together: Interval, bars: list[Bar]) -> str:
    if together.high < sum(bar.value for bar in bars) - 1:
        return "Replayed as one. It is less than the sum, as they partly save the same bags."
    return "Replayed as one, and not added up."


def closer(story: Story, lever: str) -> Step:
    """Set one lever against today: in bags, and in what may get worse."""
    effects, name = story.effects, lever_names(story)[lever]
    saved, effect = effects.saved(lever), effect_in_words(effects, lever)
    pictures = [_before_and_after(MISSED, effects.missed(), saved.times(-1))]
    for figure in (OVERLOAD, DRIVING) if lever != RUNS else ():  # the runs change neither
        added = effects.added(figure, lever)
        pictures.append(_before_and_after(figure, effects.figure(figure), added))
    takes, worse = what_it_takes(story, effects, lever), what_gets_worse(story, lever, _HEADINGS)
    return Step(
        f"{how_it_works(story, lever)} {name} would {effect} {story.when}.",
        pictures,
        [f"What it takes: {takes[:1].lower()}{takes[1:]}", *worse],
        what_it_assumes(story, lever),
    )


def _before_and_after(figure: str, today: float, added: Interval) -> Picture:
    """Draw two bars whose figures differ by just the change that is given."""
    unit = FIGURE_UNITS.get(figure, "bag")
    before = as_written(today, unit)
    step = added.mean if before < 3 else as_written(added, unit)  # few bags have a decimal
    after = max(0.0, as_written(before + step))
    change = "the same" if added.is_zero else "no clear change"
    if added.sign:
        word = "more" if added.sign > 0 else "fewer"
        size = abs(after - before)
        change = f"{written(size)} {word}" if size else f"a little {word}"
    changed = Bar("With it", after, written(after), LEVER_COLOUR, ends=f"({change})")
    return bar_picture(_HEADINGS[figure], [plain_bar("Today", before, GREY), changed])
