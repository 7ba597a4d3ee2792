"""In a real Chromium, against a real server."""

import pickle
import re

import numpy as np
import psutil
from playwright.sync_api import expect
from scipy import stats

from tbp import Settings, redraw_day, replay_day
from tbp.experiments.cache import Cache
from tbp.experiments.redraws.questions import DayFigures, answer, draws_of
from tbp_core.policies.catalogue import DET, SEMI_PLUS
from tests.browser import check_landed_on


def redrawn(day, policy, count, figure="objective"):
    results = (
        replay_day(redraw_day(day, seed=seed), policy, Settings(every=10, seed=seed))
        for seed in range(count)
    )
    return np.array([getattr(result.score, figure) for result in results])


def test_compare_survives_a_kill_midway_and_a_damaged_cache(visit, start_server, small, tmp_path):
    count, cache, path = 24, Cache(tmp_path / "cache"), "/compare?day=small&b=semi-plus&every=10"
    server = start_server(tmp_path)
    page = visit(f"{path}&redraws={count}", url=server.url)
    expect(page.locator(".tbp-verdict .line b").first).to_be_visible()
    workers = psutil.Process(server.process.pid).children()
    server.kill()
    page.goto("about:blank")
    assert psutil.wait_procs(workers, 30)[1] == [] or all(w.status() == "zombie" for w in workers)

    asked = [
        DayFigures(draw)
        for policy in (DET, SEMI_PLUS)
        for draw in draws_of(small, policy, Settings(every=10), count)
    ]
    kept = [(question, found) for question in asked if (found := cache.get(question.key))]
    assert 0 < len(kept) < len(asked)
    for question, found in kept:
        anew = answer(pickle.dumps(question), pickle.dumps(small), Cache(tmp_path / "other"))
        assert found["figures"].tolist() == anew["figures"].tolist()

    for file in sorted(cache.folder.iterdir())[::2]:
        file.write_bytes(file.read_bytes()[:200])
    page = visit(f"{path}&redraws=8", url=start_server(tmp_path).url)
    det, plus = (redrawn(small, policy, 8) for policy in ("det", "semi-plus"))
    name, more = ("SEMI+", det - plus) if plus.mean() < det.mean() else ("DET", plus - det)
    share = 100 * more.mean() / det.mean()
    verdict = page.locator(".tbp-verdict .expected")
    expect(verdict).to_contain_text(f"{name} is cheaper in {(more > 0).sum()} of 8 redraws")
    assert abs(float(re.search(r"by ([\d.]+)%", verdict.inner_text())[1]) - share) <= 0.05
    unclear = stats.ttest_rel(det, plus).pvalue > 0.05
    assert ("Too close to call" in verdict.inner_text()) == unclear
    expect(verdict.locator(".line b")).to_have_count(8)
    check_landed_on(page, "compare")  # the first page that this server shows


def test_the_briefing_claims_only_what_is_clear(visit, small):
    page, missed = visit("/briefing?day=small&every=10&redraws=5"), "missed_bags_with_queueing"
    careful = replay_day(small, "careful", Settings(lock="on-block", every=10)).score
    saved = careful.missed_bags_with_queueing - redrawn(small, "semi-plus", 5, missed)
    expect(page.get_by_text("What to expect is the mean")).to_be_visible()
    headline = page.locator(".headline").first.inner_text()
    assert f"about {careful.missed_bags_with_queueing:.0f} would miss" in headline
    assert ("no clear difference" in headline) == (stats.ttest_1samp(saved, 0).pvalue > 0.05)
    shown = float(re.search(r"(?:save|another|saved are) ([-+\d.]+)", headline)[1])
    assert abs(abs(shown) - abs(saved.mean())) <= 0.05
    assert ("expect to save" in headline) == (
        stats.ttest_1samp(saved, 0, alternative="greater").pvalue < 0.025
    )
