"""Stories of days of every kind, and what a reader sees of them."""

import re
from dataclasses import dataclass, replace
from functools import cache, partial

import pandas as pd

from tbp import import_day
from tbp.analysis import MINUS, Outcome
from tbp.data import default_settings, with_varying_times
from tbp.experiments import CacheExcerpt, LeverTrials
from tbp_core.model import with_changes
from tbp_core.replay import Timeline, replay_to_end
from tbp_ui.reports.html import render
from tbp_ui.reports.story.steps import whole_story
from tbp_ui.reports.story.story import Story
from tests.days import DATA, SHARED, sample
from tests.dispatchers.days import logged_day, plain_day
from tests.pages import plain

QUICK = {"every": 30, "moves_per_trip": 10, "semi_scenarios": 5, "plus_scenarios": 4}


def edited(day, **tables):
    return replace(day, tables={**day.tables, **tables})


def small_hub():
    names = "AODB_export_wk11.csv", "BHS_baglog_wk11.csv.gz", "Layout_notes.xlsx"
    files = [DATA / "small-hub" / name for name in (*names, "Roster_people.xlsx")]
    return import_day(files, date="2026-03-09")


def one_area():
    day = plain_day()
    names = "areas", "staffing", "drive_times", "belt_times"
    return edited(
        day, **{n: day.tables[n].query("area == 'NORTH'").reset_index(drop=True) for n in names}
    )


def no_misses():
    day = plain_day(every=15)
    departures = day.tables["departures"]
    later = {name: departures[name] + pd.Timedelta(hours=4) for name in ("scheduled", "off_block")}
    return edited(day, departures=departures.assign(**later))


def very_bad():
    """A quarter of the staff, with too few drivers."""
    day = sample("small")
    staffing = day.tables["staffing"]
    return edited(day, staffing=staffing.assign(bags_per_minute=staffing["bags_per_minute"] / 4))


DAYS = {
    "d1": partial(sample, "d1"),
    "atlanta": partial(sample, SHARED / "days" / "atlanta-2015-01-02"),
    "small hub": small_hub,
    "one area": one_area,
    "no misses": no_misses,
    "very bad": very_bad,
    "small": partial(sample, "small"),
    "jammed": partial(logged_day, lambda _: "NORTH", every=1),
}
REDRAWS = {"d1": 2, "atlanta": 2, "small hub": 2, "very bad": 2}


def tell(day, redraws=3, vehicles=4, **settings):
    usual = with_varying_times(day, default_settings(day))
    trials, store = (
        LeverTrials(day, with_changes(usual, QUICK | settings), redraws, vehicles),
        CacheExcerpt({}),
    )
    answers, chosen = trials.run(lambda jobs: [job.run(store) for job in jobs])
    record = replay_to_end(Timeline.of(day), trials.baseline, trials.baseline_settings)
    return Story(trials, "A day", record, Outcome.of(record), 150.0, answers, chosen)


@cache
def story_of(name):
    return tell(DAYS[name](), REDRAWS.get(name, 3), **{"drivers": 6} if name == "very bad" else {})


def number(text):
    """The first figure in a text. "Less than" one is taken for 0."""
    found = re.search(rf"(less than )?({MINUS}?[\d,]*\.?\d+)", text)
    return 0.0 if found[1] else float(found[2].replace(",", "").replace(MINUS, "-"))


@dataclass
class Seen:
    """One part of the story, as its HTML has it."""

    html: str

    def texts(self, css_class):
        return list(
            map(plain, re.findall(rf'<p class="{css_class}"[^>]*>(.*?)</p>', self.html, re.S))
        )

    @property
    def sentence(self):
        return self.texts("tbp-sentence")[0]

    @property
    def text(self):
        return plain(self.html)

    @property
    def bars(self):
        """Each bar's name, the figure beside it, and its length, which is negative to the left."""
        found = []
        for row in self.html.split('<div class="row')[1:]:
            zero = float(re.search(r'<em style="left: ([\d.]+)%', row)[1])
            left, width = map(float, re.search(r"left: ([\d.]+)%; width: ([\d.]+)%", row).groups())
            figure = Seen(row).texts("figure")[0]
            found.append(
                (
                    plain(re.search("<b>(.*?)</b>", row)[1]),
                    figure,
                    width if left >= zero else -width,
                )
            )
        return found


def read(story):
    """The parts by their headings."""
    html = render("story/whole", **whole_story(story))
    parts = re.findall(r"<section[^>]*>\s*<h\d>(.*?)</h\d>(.*?)</section>", html, re.S)
    return {plain(title): Seen(part) for title, part in parts}
