import shutil
from dataclasses import replace

import numpy as np
import pytest

from tbp import MissedCurve, Settings, Weights, redraw_day, replay_day
from tbp.experiments import code_version as code
from tbp.experiments.cache import Cache
from tbp.experiments.redraws import replay_spec
from tbp.experiments.redraws.questions import DayFigures
from tbp.experiments.redraws.replay_spec import ReplaySpec, redraw_specs
from tbp.experiments.redraws.verdicts import figure_of
from tbp_core.model.named_settings import flatten_settings
from tbp_core.policies.catalogue import DET, SEMI
from tbp_core.replay.timeline import Timeline
from tbp_ui.background.live_replay import LiveReplay
from tests.days import decisions, tiny

NUMBERS = {"numbers": np.arange(50.0)}


def test_any_damage_reads_as_no_entry(tmp_path):
    cache = Cache(tmp_path)
    cache.put("a", NUMBERS)
    (path,) = tmp_path.iterdir()
    whole = path.read_bytes()
    assert cache.get("a")["numbers"].tolist() == list(range(50))
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            assert cache.get("a") is None
    path.with_stem("b").write_bytes(whole)
    assert cache.get("b") is None
    assert cache.fetch("a", lambda: NUMBERS) is NUMBERS
    assert cache.get("a") is not None


def test_a_cache_that_is_deleted_or_cannot_be_written_does_no_harm(tmp_path):
    cache = Cache(tmp_path / "cache")
    cache.put("a", NUMBERS)
    shutil.rmtree(cache.folder)
    assert cache.fetch("a", lambda: NUMBERS) is NUMBERS
    shutil.rmtree(cache.folder)
    cache.folder.write_text("a file in its place")
    assert cache.fetch("a", lambda: NUMBERS) is NUMBERS


def test_it_keeps_to_its_limit_and_keeps_what_is_in_use(tmp_path):
    cache, rng = Cache(tmp_path, 200_000), np.random.default_rng(0)
    (tmp_path / "notes.txt").write_text("not ours")
    for number in range(60):
        cache.put(str(number), {"noise": rng.random(1000)})
        assert cache.get("0") is not None
        assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= 200_000
    assert [cache.get(key) is None for key in ("1", "59")] == [True, False]
    assert (tmp_path / "notes.txt").exists()


def test_the_key_follows_the_day_every_setting_the_redraw_and_the_code(small, monkeypatch):
    usual = Settings()
    words = {"lock": "on-block", "engine": "exact", "effort": "thorough"}
    words |= {"drivers": 12, "driver_order": "tightest"}
    varied = [
        replace(usual, **{name: words.get(name) or value + 1})
        for name, value in flatten_settings(usual).items()
        if "." not in name
    ]
    varied += [
        Settings(weights=Weights(late=1)),
        Settings(missed_curve=MissedCurve(hot_minutes=11)),
    ]
    specs = [ReplaySpec.of(small, DET, settings, None) for settings in (usual, *varied)]
    specs += [ReplaySpec.of(tiny(), DET, usual, None), ReplaySpec.of(small, SEMI, usual, None)]
    specs += [*redraw_specs(small, DET, usual, 2), *redraw_specs(small, DET, usual, 2, delays=True)]
    monkeypatch.setattr(code, "TBP_CODE", "mended")
    specs.append(ReplaySpec.of(small, DET, usual, None))
    assert len({spec.key for spec in specs}) == len(specs)


def test_an_answer_is_the_public_apis_replay_of_that_redraw_and_is_kept(
    small, tmp_path, monkeypatch
):
    cache, spec = (
        Cache(tmp_path),
        redraw_specs(small, SEMI, Settings(every=10, seed=5), 3, delays=True)[2],
    )
    first = DayFigures(spec).run(cache)
    day = redraw_day(small, seed=7, delays=True)
    score = replay_day(day, "semi", Settings(every=10, seed=7)).score
    assert figure_of([first], "objective") == score.objective
    assert first["departure"].sum() == pytest.approx(score.missed_bags_with_queueing)
    monkeypatch.setattr(replay_spec, "replay_to_end", None)
    assert DayFigures(spec).run(cache)["figures"].tolist() == first["figures"].tolist()


def finished(replay):
    while not (replay.finished or replay.error):
        replay.watch()
    return replay


def test_a_pages_replay_comes_back_from_disk_whole(small):
    arguments = small, Timeline.of(small), SEMI, Settings(every=5, lock="on-block")
    first, again = finished(LiveReplay(*arguments)), LiveReplay(*arguments)
    assert again.finished
    assert decisions(again.record) == decisions(first.record)
    assert again.log.events == first.log.events != []
    assert again.log.costs == first.log.costs
    assert (again.score, again.end, again.at(450).score) == (
        first.score,
        first.end,
        first.at(450).score,
    )
    assert first.log.costs[-1][1] == first.score.objective


def test_a_log_that_other_code_wrote_is_not_shown(monkeypatch):
    day = tiny()
    arguments = day, Timeline.of(day), DET, Settings(every=30)
    assert finished(LiveReplay(*arguments)).finished and LiveReplay(*arguments).finished
    monkeypatch.setattr("tbp_ui.background.live_replay.LOG_NAME", "log-of-edited-code")
    assert not LiveReplay(*arguments).finished


def test_a_replay_in_which_highs_failed_is_not_kept(monkeypatch):
    monkeypatch.setattr("tbp_core.solve.exact.WORKER", ("no-such-program",))
    day = tiny()
    arguments = day, Timeline.of(day), DET, Settings(every=30, engine="exact")
    assert finished(LiveReplay(*arguments)).finished
    assert not LiveReplay(*arguments).finished
