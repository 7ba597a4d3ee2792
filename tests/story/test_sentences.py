"""The story's sentences agree with its pictures, and both with figures found another way."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tbp import plan_direct_runs, redraw_day, replay_day
from tbp.analysis import airline_of, airlines_by_bags, dispatch_direct_runs
from tbp.experiments import apply_changes, figure_of, more_drivers
from tbp_core.policies import SEMI_PLUS
from tbp_core.replay import Timeline, replay_to_end
from tbp_ui.reports.story.bars import shares_as_shown
from tests.days import needs_reference_days
from tests.figures import faulty_figures
from tests.story.stories import Seen, number, read, story_of

MISSED = "missed_bags_with_queueing"
LEVERS = {
    "Planning the areas": "planning",
    "More people": "people",
    "More people and drivers": "people",
    "Direct runs": "runs",
    "Connecting times and retiming": "timetable",
    "All together": "together",
}
pytestmark = pytest.mark.slow
small_story = pytest.mark.xdist_group("small story")


def missed_by_redraw(story, trial):
    """By the scorer, where the story sums the flights. Direct runs are in no score."""
    if trial in ("runs", "together"):
        return np.array([answer["arrival"].sum() for answer in story.answers[trial]])
    return figure_of(story.answers[trial], MISSED)


def is_clear(saved):
    if np.ptp(saved) < 1e-9:
        return abs(saved[0]) > 1e-6
    return stats.ttest_1samp(saved, 0).pvalue < 0.05


def check_figure(text, saved):
    """It is the mean in whole bags, or rounder only where its range is many times as wide."""
    width = 2 * stats.t.ppf(0.975, len(saved) - 1) * stats.sem(saved)
    assert number(text) == pytest.approx(saved.mean(), abs=max(0.5, width / 12)), text


def check_journey(story, seen):
    tables = story.day.tables
    flight, came, bags, onward = re.match(
        r"(.+) arrives at (\d\d:\d\d) with (\d+) bags? for (.+?)\. A tug", seen.sentence
    ).groups()
    assert f"{tables['arrivals'].set_index('flight')['on_block'][flight]:%H:%M}" == came
    loads = tables["bags"].merge(tables["containers"])
    loads = loads[(loads["arrival"] == flight) & (loads["departure"] == onward)]
    assert int(bags) in loads.groupby("trip")["bags"].sum().tolist()
    areas = len(tables["areas"])
    assert (f"one of {areas} infeed areas" if areas > 1 else "only infeed area") in seen.sentence
    spare = re.search(r"with (\d+ minutes?) to spare", seen.sentence)[1]
    assert f"To spare {spare}" in seen.text
    start, end = (60 * int(h) + int(m) for h, m in re.findall(r"(\d\d):(\d\d):", seen.text))
    stages = [int(minutes) for minutes in re.findall(r"<span>(\d+) minute", seen.html)]
    assert sum(stages) == (end - start) % 1440


def check_wave(seen):
    bags, room = map(
        number, re.search(r"bring (\S+) bags? .* take in (\S+)", seen.sentence).groups()
    )
    assert f"{bags:,.0f} bags, room for {room:,.0f}" in seen.text
    marked = seen.html.partition('class="marked"')[2]
    beyond, within = map(float, re.findall(r"height: ([\d.]+)%", marked)[:2])
    assert (within + beyond) / within == pytest.approx(max(1, bags / room), rel=0.05)
    assert ("come in waves" in seen.sentence) == (bags >= 1.05 * room + 1)


def check_causes(story, seen):
    missed = missed_by_redraw(story, "today").mean()
    assert number(seen.sentence) == pytest.approx(story.day.bags, rel=0.02)  # some never came
    parts = [number(figure) for _, figure, _ in seen.bars]
    assert sum(parts) == pytest.approx(missed, abs=0.5)
    assert parts == sorted(parts, reverse=True)
    if missed < 0.5:
        assert "next to none" in seen.sentence
        return
    total, rest = re.search(r"about (\S+) miss.* cause is (.*)", seen.sentence).groups()
    assert number(total) == pytest.approx(sum(parts))
    assert rest == f"{seen.bars[0][0].lower()}, with {seen.bars[0][1]}."


def check_ranking(seen, saved, missed):
    """`saved` has each trial's bags in each redraw."""
    *alone, together = seen.bars
    means = [saved[LEVERS[name]].mean() for name, *_ in alone]
    assert means == pytest.approx(sorted(means, reverse=True))
    longest = max(seen.bars, key=lambda bar: abs(bar[2]))
    for name, figure, length in seen.bars:
        own = saved[LEVERS[name]]
        check_figure(figure, own)
        assert ("not clear" in figure) == (not is_clear(own) and np.abs(own).max() > 1e-6), name
        if longest[2]:
            scale = longest[2] / saved[LEVERS[longest[0]]].mean()
            assert length == pytest.approx(scale * own.mean(), abs=0.1), name
    if missed < 0.5:
        assert "nothing to save" in seen.sentence
        return
    best, second = (saved[LEVERS[name]] for name, *_ in alone[:2])
    leads = best.mean() > 0 and is_clear(best) and is_clear(best - second)
    assert (f"{alone[0][0]} would help most, and save {alone[0][1]}" in seen.sentence) == leads
    assert ("help most" in seen.sentence) == leads
    gains = is_clear(saved["together"]) and saved["together"].mean() > 0
    assert (f"together would save {together[1]}" in seen.sentence) == gains


def check_up_close(seen, name, ranked):
    (_, today, _), (_, changed, _), *_ = seen.bars
    assert number(today) - number(changed) == pytest.approx(number(ranked), abs=0.6)
    clear_gain = (
        "not clear" not in ranked and ranked != "0 bags" and not ranked.startswith("\N{MINUS SIGN}")
    )
    assert (f"{name} would save {ranked}" in seen.sentence) == clear_gain
    worse = [figure for _, figure, _ in seen.bars if figure.endswith("more)")]
    assert len(worse) == sum(", because " in remark for remark in seen.texts("remark"))


@pytest.mark.parametrize(
    "name",
    [
        "d1",
        pytest.param("atlanta", marks=needs_reference_days),
        "small hub",
        "one area",
        "no misses",
        "very bad",
    ],
)
def test_the_story_is_true(name):
    story = story_of(name)
    parts = read(story)
    assert faulty_figures(" ".join(part.text for part in parts.values())) == []
    check_journey(story, parts["A bag's journey"])
    check_wave(parts["The waves"])
    check_causes(story, parts["What goes wrong"])
    today = missed_by_redraw(story, "today")
    saved = {trial: today - missed_by_redraw(story, trial) for trial in story.answers}
    check_ranking(ranking := parts["What would help"], saved, today.mean())
    for lever, figure, _ in ranking.bars[:-1]:
        check_up_close(parts[lever], lever, figure)

    planners = parts["How the planning works"]
    for (_, figure, _), trial in zip(planners.bars, ("det", "semi", "planning"), strict=True):
        check_figure(figure, saved[trial])
    assert ("is ahead by" in planners.sentence) == is_clear(saved["det"] - saved["semi"])

    airline = airlines_by_bags(story.day)[-1 if name == "d1" else 0]
    names = Timeline.of(story.day).hub.departure_names
    own = (airline_of(story.day, "departure")[list(names)] == airline).to_numpy()
    theirs = {
        t: np.array([a["departure"][own].sum() for a in found])
        for t, found in story.answers.items()
    }
    saved = {trial: theirs["today"] - missed for trial, missed in theirs.items()}
    for_them = read(replace(story, airline=airline))
    check_ranking(for_them[airline], saved, theirs["today"].mean())
    everyone = parts["The airlines"]
    assert everyone.bars[0][0] in everyone.sentence
    assert "would save" not in everyone.sentence or everyone.bars[0][1] in everyone.sentence
    check_journey(story, for_them["A bag's journey"])

    signs = {
        "small hub": "The bag log counted 463 missed bags.",
        "one area": "this airport has only one. Planning the areas would change nothing",
        "no misses": "Here the areas keep up",
        "very bad": "7 drivers in place of 6",
    }
    assert signs.get(name, "Direct runs would") in " ".join(part.text for part in parts.values())


@small_story
def test_each_lever_and_their_combination_are_replayed():
    story = story_of("small")
    day, settings, chosen = story.day, story.trials.settings, story.chosen

    def with_changes(redraw, policy, own, changes):
        timeline = apply_changes(Timeline.of(redraw), own, changes)[0]
        record = replay_to_end(timeline, policy, own)
        return dispatch_direct_runs(record, record.end, 4, bound=False)

    saved = []
    for seed in range(3):
        redraw, own = redraw_day(day, seed=seed), replace(settings, seed=seed)
        at_block = replace(own, lock="on-block")
        runs = plan_direct_runs(redraw, 4, "careful", at_block)
        today = getattr(runs.replay.score, MISSED)
        people, timetable = (
            with_changes(redraw, story.trials.baseline, at_block, changes).replay
            for changes in (chosen.people, chosen.timetable)
        )
        everything = with_changes(redraw, SEMI_PLUS, own, chosen.people + chosen.timetable)
        replays = replay_day(redraw, "semi-plus", own), people, timetable, everything.replay
        *alone, together = (today - getattr(replay.score, MISSED) for replay in replays)
        saved.append([runs.saved_bags, *alone, together + everything.saved_bags])
    trials = "runs", "planning", "people", "timetable", "together"
    found = [story.effects.saved(trial).mean for trial in trials]
    assert found == pytest.approx(np.mean(saved, axis=0))
    assert found[-1] != pytest.approx(sum(found[:-1]), abs=0.5)


@small_story
def test_the_changes_are_chosen_on_other_delays_and_seeds_than_judge_them():
    trials = story_of("small").trials
    chose = [spec.redraw for spec in trials.choosing.replays]
    assert all(redraw.delays for redraw in chose)
    assert not {redraw.seed for redraw in chose} & {
        q.replay.redraw.seed for q in trials.questions("today")
    }


@small_story
def test_airlines_share_out_the_whole_day():
    for leg in ("departure", "arrival"):
        story = replace(story_of("small"), leg=leg)
        each = [story.effects_on(airline) for airline in airlines_by_bags(story.day, leg)]
        assert sum(own.bags() for own in each) == 3000
        assert sum(own.missed() for own in each) == pytest.approx(
            missed_by_redraw(story, "today").mean()
        )
        assert sum(own.saved("together").mean for own in each) == pytest.approx(
            story.effects.saved("together").mean
        )


def with_savings(story, overload=(), **saved):
    """Give some trials made-up answers: 100 missed bags less their savings, and more overload."""

    def answer(real, bags, minutes):
        each = np.full(len(real["departure"]), (100 - bags) / len(real["departure"]))
        figures = np.full(len(real["figures"]), 50.0 + minutes)
        return {**real, "departure": each, "departure_flown": each, "figures": figures}

    answers = {
        trial: [
            answer(real, bags, 30 * (trial in overload))
            for real, bags in zip(found, saved.get(trial, (0, 0, 0)), strict=True)
        ]
        for trial, found in story.answers.items()
    }
    return read(replace(story, answers=answers))


@small_story
@pytest.mark.parametrize(
    ("saved", "words", "not_said"),
    [
        (
            {"people": (29, 30, 31), "runs": (9, 10, 11)},
            "More people would help most, and save 30 bags (28 to 32).",
            "would lose",
        ),
        (
            {"people": (29, 30, 31), "runs": (31, 28, 29)},
            "The lead is too close to call: more people would save 30",
            "help most",
        ),
        (
            {"runs": (-5, 0, 6)},
            "None of the four changes that were tried clearly saves bags",
            "would save",
        ),
        (
            {"planning": (-9, -10, -11)},
            "would lose 10 bags (8 to 12), because the planner works from estimates",
            "would save",
        ),
        (
            {"planning": (9, 10, 11), "overload": ["planning"]},
            "overload the areas for 30 more minutes, because the planner accepts a queue",
            "would lose",
        ),
    ],
)
def test_the_ranking_is_told_whoever_wins(saved, words, not_said):
    text = with_savings(story_of("small"), **saved)["What would help"].text
    assert (words in text, not_said in text) == (True, False), text


@small_story
@pytest.mark.parametrize(
    ("semi", "words"),
    [
        ((14, 15, 16), "SEMI is ahead by 5 bags"),
        ((4, 5, 6), "DET is ahead by 5 bags"),
        ((1, 11, 19), "too close to call"),
        ((10, 10, 10), "there is no difference"),
    ],
)
def test_the_planners_are_told_whoever_wins(semi, words):
    parts = with_savings(story_of("small"), det=(10, 10, 10), semi=semi)
    assert words in parts["How the planning works"].sentence


@small_story
def test_money_counts_only_bags_whose_passenger_flew():
    story = story_of("small")
    answers = {
        trial: [a | {"departure_flown": a["departure"] / 4} for a in found]
        for trial, found in story.answers.items()
    }
    story = replace(story, cost_a_bag=1000.0, answers=answers)
    saved = missed_by_redraw(story, "today") - missed_by_redraw(story, "together")
    told = read(story)["The airlines"].texts("remark")[0]
    assert number(told) == pytest.approx(saved.mean() / 4, abs=0.5)
    assert number(told.partition("is worth")[2]) == pytest.approx(250 * saved.mean(), rel=0.05)


def test_no_more_bags_are_said_to_be_saved_than_miss():
    story = story_of("one area")
    answers = {
        trial: [a | {"departure": a["departure"] * 2.7 / story.effects.missed()} for a in found]
        for trial, found in story.answers.items()
    }
    told = read(replace(story, answers=answers))["What would help"].sentence
    assert 2 < float(re.search(r"together would save (\S+) bags .* of the 2.7", told)[1]) <= 2.7


def test_a_longer_connecting_time_may_not_win_by_turning_all_bags_away():
    story = story_of("one area")  # whose connections are all as long
    assert (story.chosen.mct, story.effects.bags("timetable")) == (None, 360)


def test_a_logged_day_counts_from_its_dispatchers():
    story = story_of("jammed")
    text = " ".join(part.text for part in read(story).values())
    assert ("your dispatchers, as it happened" in text, "careful" in text) == (True, False)
    each = [replace(story.trials.settings, seed=seed) for seed in range(3)]
    theirs = np.mean(
        [getattr(replay_day(story.day, "dispatchers", own).score, MISSED) for own in each]
    )
    assert f"about {theirs:.0f} miss their flight" in text
    assert "was expected" in text


def test_an_airline_with_no_bags_is_told_so():
    parts = read(replace(story_of("jammed"), airline="Nobody").for_the_airline_alone())
    assert "no transfer bag of Nobody" in parts["A bag's journey"].sentence
    assert "Nobody has 0 transfer bags" in parts["Nobody"].sentence
    assert "was expected" not in Seen(parts["How the planning works"].html).text


@pytest.mark.parametrize(
    ("parts", "shown"),
    [([10.4, 10.4, 10.2], [11, 10, 10]), ([0.14, 0.14, 0.12], [0.2, 0.1, 0.1]), ([0, 0], [0, 0])],
)
def test_rounded_parts_add_up_to_their_total(parts, shown):
    assert list(shares_as_shown(dict(enumerate(parts)), sum(parts)).values()) == shown


@pytest.mark.parametrize(
    ("drivers", "more"),
    [
        (None, None),
        (20, 22),
        (21, 24),
        ("05:00-13:00=10,13:00-05:00=0", "05:00-13:00=11,13:00-05:00=0"),
    ],
)
def test_a_tenth_more_drivers(drivers, more):
    assert more_drivers(drivers) == more
