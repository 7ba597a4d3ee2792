"""Read a debrief's cards as a trainee would, and hold each against rules of the test's own."""

import re
from contextlib import contextmanager
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.choice_review import review_choices
from tbp.training.desk import Desk
from tbp.training.findings import find_good_call, find_mistakes
from tbp_core.day import clock, counted
from tbp_ui.reports.html import render
from tbp_ui.views.training.debrief import NAMES
from tbp_ui.views.training.desk_charts import desk_load
from tests.pages import plain

LOOKS = {"ceiling": 200, "band_colours": [], "clock": clock, "counted": counted}
NUMBER = r"([\d,]+(?:\.\d)?)"


def read_option(markup):
    footer = plain(re.search("<small>(.*?)</small>", markup, re.S)[1])
    drive, risk, *late = map(float, re.findall(r"\d+\.\d", footer))
    peaks = {}
    for area, percent in re.findall(r"<b>([^<]*)</b> <span>this flight (\d+)%", markup):
        peaks[area] = int(percent)
    areas = plain(re.search("<h4>.*?: (.*?)</h4>", markup)[1])
    return SimpleNamespace(
        areas=areas, peaks=peaks, peak=max(peaks.values()), drive=drive, risk=risk,
        late=late[0] if late else None,
    )  # fmt: skip


def read_cards(markup):
    """The cards that have charts, each with its `worse` and its `better` option."""
    for kind, body in re.findall(r'<section class="(\w+)">(.*?)</section>', markup, re.S):
        if "<h4>" in body:
            yours, other = map(read_option, body.split("<div>")[1:])
            time, flight = re.search(r"stood at (\S+), with (.*?) in pink", body).groups()
            yield SimpleNamespace(
                kind=kind, time=time, flight=flight, yours=yours,
                advice=plain(re.search("<h3>(.*?)</h3>", body)[1]),
                story=plain(re.search("<p>(.*?)</p>", body, re.S)[1]),
                worse=other if kind == "good" else yours,
                better=yours if kind == "good" else other,
            )  # fmt: skip


def cards_of(mistakes, good_call=None):
    feedback = SimpleNamespace(mistakes=mistakes, good_call=good_call, runs=None)
    return list(read_cards(render("feedback_cards", feedback=feedback, **LOOKS)))


def page_text(feedback):
    words = dict.fromkeys(("verdict", "explanation", "delays", "passed"), "")
    parts = {"exercise": {"lesson": ""}, "names": NAMES, "skills": {}, "feedback": feedback}
    return plain(render("feedback", **words, **parts, **LOOKS))


def figures(story, unit):
    """The two numbers of "3 <unit> at A, against 1 at B", if the story has them."""
    found = re.search(rf"{NUMBER} {unit} (?:at|with) [^.]*?, against {NUMBER} (?:at|with)", story)
    return found and tuple(float(text.replace(",", "")) for text in found.groups())


def falls(card, unit):
    pair = figures(card.story, unit)
    return bool(pair) and pair[0] > pair[1]


def nearer(card):
    return card.better.drive < card.worse.drive


def emptier(card):
    return card.better.peak < card.worse.peak


def queues(card):
    return card.worse.peak > 100 and emptier(card)


def after_moving(card):
    found = re.search(r"(\d+)% without .*?, which could still move", card.story)
    return int(found[1]) if found else card.better.peak


def makes_way(card):
    return after_moving(card) < card.better.peak and (
        after_moving(card) < card.worse.peak or (nearer(card) and after_moving(card) <= 100)
    )


def waits_less(card):
    return falls(card, "bag-minutes of queueing")


def less_busy(card):
    return falls(card, "bags above the desired level")


def splits(card):
    return len(card.worse.peaks) == 1 < len(card.better.peaks)


SUPPORT = {
    "nearer area while it has room": lambda c: nearer(c) and c.better.peak <= 100,
    "farther one is no emptier": lambda c: nearer(c) and c.better.peak <= c.worse.peak,
    "queue can cost less than a longer drive": lambda c: nearer(c) and c.better.peak > 100,
    "weigh a longer drive": nearer,
    "fewer are at risk|every bag at risk": lambda c: c.better.risk < c.worse.risk,
    "time to spare|every late flight": lambda c: c.better.late < c.worse.late,
    "the quickest way|bags that are late": lambda c: falls(c, "bags late for close-out"),
    "time on the belts": lambda c: "belts" in c.story and falls(c, "minutes"),
    "while there is room elsewhere": lambda c: c.worse.peak > 100 >= c.better.peak,
    "Split a flight|find the split": lambda c: queues(c) and splits(c),
    "both choices mean a queue": lambda c: queues(c) and c.better.peak > 100,
    "full cost of this queue": queues,
    "filled up afterwards": lambda c: (
        queues(c) and int(re.search(r"then showed (\d+)%", c.story)[1]) < c.worse.peak
    ),
    "make room for another|could have made room": makes_way,
    "how long a queue lasts": waits_less,
    "just behind": lambda c: "needed that room" in c.story and (waits_less(c) or less_busy(c)),
    "Leave headroom": lambda c: waits_less(c) and emptier(c),
    "flights (that )?come early or late": lambda c: "early or late" in c.story and waits_less(c),
    "desired level": lambda c: less_busy(c) and emptier(c),
    "the bars together|small differences": lambda c: "No one figure" in c.story,
    "After news|news can spoil": lambda c: "before the news" in c.story,
    "Decide every flight": lambda c: "undecided" in c.story,
    "You sent": lambda c: f"{c.flight} to {c.yours.areas}." in c.advice,
}


def check_card(card):
    """Its advice holds of its figures, and its story quotes them and answers those against it."""
    rules = [holds for words, holds in SUPPORT.items() if re.search(words, card.advice)]
    assert rules and all(holds(card) for holds in rules), card
    worse, better, story = card.worse, card.better, card.story
    quoted = []
    if found := re.search(
        r"(?:^|\. )([^.]*?) was heading for (\d+)% at \S+(, against (\d+)%)?", story
    ):
        assert int(found[2]) == worse.peaks[found[1]] == worse.peak > 100, card
        assert not found[4] or int(found[4]) == better.peak <= worse.peak, card
    if pair := figures(story, "bags at risk"):
        late = "Allowing for lateness" in story
        quoted.append((pair, (worse.late, better.late) if late else (worse.risk, better.risk)))
    if "The drive was" in story:
        quoted.append((figures(story, "minutes"), (worse.drive, better.drive)))
    assert all(told == shown and told[0] > told[1] for told, shown in quoted), card
    other_units = "bag-minutes of queueing", "bags above .*? level", "bags late .*?out", "minutes"
    assert found or quoted or "No one figure" in story or any(falls(card, u) for u in other_units)

    against = {
        f"the fuller, {better.peak}% against {worse.peak}%, but ": better.peak > worse.peak,
        f"a longer drive, {better.drive} minutes against {worse.drive}, ": better.drive
        > worse.drive,
        f"more bags at risk, {better.risk} against {worse.risk}, but ": better.risk > worse.risk,
    }
    for words, applies in against.items():
        assert (words in story) == applies == (words.split(",")[0] + "," in story), card
    if better.late is not None and better.late > worse.late:
        assert "more bags at risk" in story, card
    assert "but it had room" not in story or better.peak <= 100, card
    by_lesson = "followed the lesson" in story
    assert by_lesson == (card.kind == "beyond") == card.advice.startswith("The lesson"), card


def check_against_desk(card, desk):
    """For a whole flight, a card has the figures of the desk's buttons, headings and bars."""
    hub = desk.attempt.hub
    flights = hub.arrival_names[hub.trips.arrival[desk.trips]]
    rows = np.flatnonzero(flights == card.flight)
    for option in (card.worse, card.better):
        if option.areas in hub.area_names:
            at = hub.area_names.tolist().index(option.areas)
            assert (option.drive, option.risk) == (
                desk.drive_minutes(rows)[at],
                desk.at_risk(rows)[at],
            )
            assert abs(option.peak - desk.own_peaks(rows)[0][at]) <= 0.51, card
            drawn = desk_load(desk, rows, np.full(len(rows), at))
            bars = drawn.profile.percent(drawn.profile.work)[at, drawn.highlight[at] > 1e-9]
            assert abs(option.peak - bars.max()) <= 0.51, card


@contextmanager
def noting_decisions():
    made, decide = [], Attempt.decide
    with patch.object(Attempt, "decide", lambda *given: made.append(decide(*given))):
        yield made


def check_attempt(attempt, decisions, choices, marks_a_point=0.02):
    """Check the debrief's cards, and the card that each costly row would have. Return those."""
    reviews = review_choices(attempt, choices, marks_a_point)
    for card in cards_of(find_mistakes(reviews), find_good_call(reviews)):
        check_card(card)
    costly, cards = [review for review in reviews if not review.sound], []
    for review in costly:
        (card,), row = cards_of(find_mistakes([review])), review.grade()
        check_card(card)
        assert re.sub(r"^The choice followed.*?\. ", "", row.why) in card.story
        assert row.by_lesson == (card.kind == "beyond") == ("the lesson" in row.why)
        assert (row.chosen, row.better) == (card.worse.areas, card.better.areas)
        cards.append(card)
    # An undecided flight that came just before is on a card's charts, and was not on the desk's.
    alone = [at for at, one in enumerate(costly) if next(iter(one.deadline.locking)) == one.arrival]
    for at in alone[-1:]:
        then = Attempt(attempt.stretch, decisions, costly[at].deadline.minute)
        check_against_desk(cards[at], Desk(then))
    return cards
