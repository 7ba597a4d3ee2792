"""A course is proposed from an airport's days, edited, set, and served from a stock of variants."""

from contextlib import nullcontext
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from tbp.experiments import Progress, run_here
from tbp.training import (
    Exercise,
    ProposedCourse,
    draft_exercise,
    luck_warning,
    propose_course,
    proposing,
    read_exercise,
    shipped_exercises,
)
from tbp.training.busy_stretches import BusyStretch, busy_stretches
from tbp.training.proposing import ProposedExercise
from tbp_core.day import InputError
from tbp_core.replay import Timeline
from tbp_ui.background import variant_stock
from tbp_ui.storage import records, roster
from tbp_ui.storage.saved_files import course_exercises, own_exercises, save_exercise, set_course
from tbp_ui.views.training import setting_up
from tbp_ui.views.training.setting_up import set_up
from tests.days import day_of, stamp
from tests.training.saved import EXERCISE, OWNER, app_for, said


class HereRunner:
    """It does a runner's jobs in this process, which saves starting workers."""

    def __init__(self):
        self.progress, self.run_all = Progress(), run_here

    def serve(self, next_job):
        for tag, job in iter(next_job, None):
            try:
                yield tag, run_here([job])[0]
            except InputError as error:
                yield tag, error


def two_waves(areas=("NEAR", "FAR")):
    """From 08:01 come 12 flights of 50 bags, and from 12:01 12 of 20, two minutes apart.

    Each area takes 10 bags a minute.
    """
    flights = [(f"F{first + n}", first + n, bags) for first, bags in ((481, 50), (721, 20))
               for n in range(0, 24, 2)]  # fmt: skip
    tables = {
        "areas": ["area,desired_percent,queue1_percent,queue2_percent"]
        + [f"{area},70,120,140" for area in areas],
        "staffing": ["area,start,end,bags_per_minute"]
        + [f"{area},{stamp(400)},{stamp(1000)},10" for area in areas],
        "drive_times": ["stand,area,seconds"]
        + [f"S,{a},{60 + 60 * n}" for n, a in enumerate(areas)],
        "belt_times": ["area,makeup,seconds"] + [f"{area},M,300" for area in areas],
        "arrivals": ["flight,scheduled,on_block,stand"]
        + [f"{name},{stamp(at - 1)},{stamp(at)},S" for name, at, _ in flights],
        "departures": [
            "flight,scheduled,off_block,makeup,closeout_minutes",
            f"D,{stamp(990)},{stamp(990)},M,10",
        ],
        "containers": ["container,arrival,trip,unload_minutes"]
        + [f"C{name},{name},T{name},5" for name, *_ in flights],
        "bags": ["container,departure,bags"] + [f"C{name},D,{bags}" for name, _, bags in flights],
    }
    return day_of({f"{name}.csv": "\n".join(lines) for name, lines in tables.items()})


def test_the_busiest_stretches_come_first_and_do_not_overlap():
    first, second = busy_stretches(Timeline.of(two_waves()), 5)
    assert [(one.start, one.end) for one in (first, second)] == [(480, 525), (720, 765)]
    assert (first.strain, second.strain) == pytest.approx((600 / 900, 240 / 900))
    assert first.nearest_area == "NEAR"


def test_a_brief_tells_what_is_known_at_the_start_and_keeps_later_news_back():
    timeline = Timeline.of(two_waves())
    mishaps = busy_stretches(timeline, 1)[0].mishaps()
    told, kept_back = (
        draft_exercise("day", timeline, 480, 525, "news", mishaps[name])
        for name in ("half a crew", "a breakdown")
    )
    assert "about 12 flights will bring 600 bags. NEAR runs at 50% of its rate" in told.brief
    assert "NEAR" not in kept_back.brief
    assert read_exercise(told.as_toml(), "file") == told


@pytest.mark.slow
def test_an_airport_with_one_area_gets_no_course():
    course = propose_course([("day", two_waves(["ONLY"]))], HereRunner())
    assert course == ProposedCourse([], days=1, stretches=2)


def test_a_stretch_is_proposed_only_if_it_holds_on_variants_that_did_not_pick_it(monkeypatch):
    def fit(job, _):
        """At the screening all looks fit, but later only the noon with a mishap is."""
        holds = job.exercise.start > 600 and job.exercise.disruptions
        count = len(job.numbers) if holds or job.numbers == proposing.SCREENING else 1
        return {"fit": np.full(len(job.topics), count)}

    monkeypatch.setattr(proposing._TryVariants, "run", fit)
    assert not set(proposing.SCREENING) & set(proposing.CONFIRMING)
    found = propose_course([("day", two_waves())], HereRunner()).exercises
    course = [one.exercise for one in found]
    assert len({one.disruptions for one in course}) == len(course) >= 4
    assert all(one.start > 600 and one.disruptions and one.brief for one in course)
    topics = [one.teaches for one in course]
    assert topics == sorted(topics, key=proposing.COURSE.index)


@pytest.mark.slow
def test_a_busy_wave_is_proposed_and_gets_no_warning(small, monkeypatch):
    monkeypatch.setattr(proposing, "MOST_STRETCHES", 1)
    monkeypatch.setattr(proposing, "COURSE", ("staffing",))
    monkeypatch.setattr(BusyStretch, "mishaps", lambda _: {"none": ()})
    ((exercise, fit),) = propose_course([("small", small)], HereRunner()).exercises
    assert (exercise.teaches, exercise.start, fit >= 2) == ("staffing", 410, True)
    assert luck_warning(small, exercise) == ""


def test_a_new_course_takes_the_place_of_the_last_whose_exercises_stay():
    guide, (a, b, c) = shipped_exercises()[0], (replace(EXERCISE, title=name) for name in "abc")
    save_exercise(b)
    set_course([b, a])
    assert course_exercises() == (guide, replace(b, step=1), replace(a, step=2))
    set_course([c, reworded := replace(a, brief="Other words.")])
    assert course_exercises() == (guide, replace(c, step=1), replace(reworded, step=2))
    set_course([])
    assert course_exercises() == shipped_exercises()
    assert list(own_exercises()[0].values()) == [reworded, b, c]


def test_the_instructor_edits_a_proposal_and_trainees_get_it(small, open_page, monkeypatch):
    drafts = [draft_exercise("small", Timeline.of(small), 405, 445, t) for t in ("room", "tight")]
    found = ProposedCourse([ProposedExercise(draft, 4) for draft in drafts], 1, 1)
    monkeypatch.setattr(
        "tbp_ui.views.training.instructor.proposal.propose_course", lambda *_: found
    )
    page = open_page("/training?tab=exercises")
    page.widget("multiselect", "Days").set_value(["small"])
    page.run().press("Propose a course")
    page.shows("It is staffed as it really was")
    page.app.text_input(f"proposed-{drafts[0].tag}-title").set_value(" Our  <b>halls</b>")
    page.widget("checkbox", "Exercise 3").uncheck()
    page.run().press("Make this the course")
    page.shows("This is the course")
    assert course_exercises()[1:] == (replace(drafts[0], title="Our <b>halls</b>", step=1),)
    roster.enrol(OWNER, "Ann")
    shown = said(app_for("trainee"))
    assert ("0 of 1 signed off" in shown, "Our &lt;b&gt;halls" in shown) == (True, True)
    assert "First assignments" not in shown


@pytest.mark.parametrize(
    ("line", "cause"),
    [("speed = 3", "speed must be the number 0, 1"), ('step = "1st"', "step must be a number")],
)
def test_a_bad_pace_or_step_is_refused(line, cause):
    with pytest.raises(InputError, match=cause):
        read_exercise(f"{line}\n{EXERCISE.as_toml()}", "mine.toml")


def test_the_day_as_it_happened_is_served_once_and_never_beside_its_round():
    first = set_up(EXERCISE, exam=False, speed=0)
    assert first.variant == 0
    assert set_up(EXERCISE, exam=False, speed=0, played=[first]).variant >= 10**6
    records.start_round(first)
    assert set_up(EXERCISE, exam=False, speed=0).variant >= 10**6


def test_a_start_orders_a_variant_of_the_next_exercise_and_one_for_a_retry(monkeypatch):
    ordered = []
    monkeypatch.setattr(setting_up._stock, "order", lambda _, one, most: ordered.append(one.title))
    set_course([replace(EXERCISE, title=name) for name in "ab"])
    app = app_for("owner", "training")
    app.button("start-1").click().run()
    assert ordered == ["b", "a"]


def test_a_stock_gives_each_variant_once_and_passes_a_refusal_on(small, monkeypatch):
    numbers, drawn = count(10**6), []

    def draw(_, exercise: Exercise):
        if exercise.start < 400:
            raise InputError([])
        drawn.append(next(numbers))
        return drawn[-1]

    monkeypatch.setattr(variant_stock, "draw_variant", draw)
    monkeypatch.setattr(variant_stock, "page_runner", lambda _: nullcontext(HereRunner()))
    stock = variant_stock.VariantStock()
    for _ in range(5):
        stock.order(small, EXERCISE, most=2)
    taken = [stock.take(small, replace(EXERCISE, brief=str(n))) for n in range(3)]
    assert taken == drawn == [10**6, 10**6 + 1, 10**6 + 2]
    stock.order(small, empty := replace(EXERCISE, start=60, end=70))
    with pytest.raises(InputError):
        stock.take(small, empty)
