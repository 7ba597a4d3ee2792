"""What the pages say of redraws, against plain replays of them."""

import re
from functools import cache

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect
from scipy import stats

from tbp import Settings, redraw_day, replay_day
from tbp.experiments.cache import Cache
from tbp.experiments.redraws.questions import DayFigures
from tbp.experiments.redraws.replay_spec import redraw_specs
from tbp_core.policies.catalogue import DET, SEMI_PLUS
from tests.browser import check_landed_on
from tests.days import sample
from tests.stalling import has_ended, tbp_stalling_after, wait_until

MISSED = "missed_bags_with_queueing"


@cache
def redrawn(policy, seed):
    day = redraw_day(sample("small"), seed=seed)
    return replay_day(day, policy, Settings(every=10, seed=seed)).score


def figures(policy, count, figure="objective"):
    return np.array([getattr(redrawn(policy, seed), figure) for seed in range(count)])


def test_compare_survives_a_kill_midway_and_a_damaged_cache(
    visit, start_server, open_page, small, home, tmp_path
):
    home.mkdir()
    kept_in, path = Cache(home / "cache"), "/compare?day=small&b=semi-plus&every=10&redraws=8"
    server = start_server(home, "small", command=tbp_stalling_after(jobs=6))
    page = visit(path, url=server.url)
    check_landed_on(page, "compare")  # the first page that this server shows
    expect(page.get_by_text("Redrawing the day: 3 of 8 done.")).to_be_visible()
    expect(page.locator(".tbp-verdict .line b")).to_have_count(3)
    workers = psutil.Process(server.process.pid).children()
    assert workers
    server.kill()
    page.goto("about:blank")
    wait_until(lambda: all(map(has_ended, workers)), seconds=30)

    for policy in (DET, SEMI_PLUS):
        asked = list(map(DayFigures, redraw_specs(small, policy, Settings(every=10), 8)))
        assert [question.key in kept_in for question in asked] == [True] * 3 + [False] * 5
        for question in asked[:3]:
            anew = question.run(Cache(tmp_path / "other"))
            assert kept_in.get(question.key)["figures"].tolist() == anew["figures"].tolist()

    for file in sorted(kept_in.folder.iterdir())[::2]:
        file.write_bytes(file.read_bytes()[:200])
    page = open_page(path)
    det, plus = (figures(policy, 8) for policy in ("det", "semi-plus"))
    page.shows("The cost in points")
    cost = re.search(
        r"The cost in points is (too close to call: )?([−+\d.]+)% ?(lower)?", page.text
    )
    check_shown(f"{'-' if cost[3] else ''}{cost[2]}", 100 * (plus.mean() / det.mean() - 1))
    assert bool(cost[1]) == (stats.ttest_rel(det, plus).pvalue > 0.05)
    det, plus = (figures(policy, 8, MISSED) for policy in ("det", "semi-plus"))
    assert ("Too close to call" in page.text) == (stats.ttest_rel(det, plus).pvalue > 0.05)
    assert page.dots == pytest.approx(plus - det, abs=0.1)


def check_shown(text, value):
    """With its sign, to the last digit shown, and far enough from 0 for the sign to matter."""
    rounding = 0.5 / 10 ** len(text.partition(".")[2])
    assert float(text.replace("−", "-")) == pytest.approx(value, abs=rounding)
    assert abs(value) > rounding
