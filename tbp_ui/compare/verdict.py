"""Which policy won the day, and whether that holds on other seeds."""

import threading
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st

from tbp_core import Settings
from tbp_core.analysis.intervals import mean_interval
from tbp_core.api import replay_under
from tbp_core.day.wording import counted
from tbp_core.policies.policy import Policy
from tbp_ui.background.library import OpenDay
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.task import Task
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

MORE_SEEDS = 5


@dataclass
class Trial:
    """The same two policies on the same day, under further seeds."""

    about: tuple[str, tuple[Policy, Policy], Settings]
    costs: dict[int, list[float]] = field(default_factory=dict)
    task: Task[None] | None = None
    progress: float = 0.0


def show_verdict(view: View, day: OpenDay, replays: Sequence[LiveReplay]) -> None:
    trial: Trial = st.session_state.get("trial") or Trial(("", view.pair, view.settings))
    if trial.about != (day.id, view.pair, view.settings):
        if trial.task:
            trial.task.cancel.set()
        trial = st.session_state["trial"] = Trial((day.id, view.pair, view.settings))
    costs = [replay.score.objective for replay in replays if replay.score]
    names = [policy.label for policy in view.pair]
    running = bool(trial.task and trial.task.running)
    with st.container(horizontal=True, vertical_alignment="center", key="verdict"):
        show_text(_verdict(names, costs) if len(costs) == 2 else "Replaying the rest of the day.")
        if trial.task and running:
            refresh_soon()
            st.progress(trial.progress, width=160)
            st.button("Stop", type="tertiary", on_click=trial.task.cancel.set)
        else:
            st.button(
                f"Try {MORE_SEEDS} more seeds",
                type="tertiary",
                disabled=len(costs) < 2,
                on_click=lambda: _start(trial, day),
            )
    if trial.costs and len(costs) == 2:
        _show_seeds(names, {view.settings.seed: costs} | trial.costs)


def _verdict(names: Sequence[str], costs: Sequence[float]) -> str:
    if abs(costs[0] - costs[1]) < 0.5:
        return f"Over the whole day, {names[0]} and {names[1]} cost the same."
    outcome, way = ("wins", "less") if costs[1] < costs[0] else ("loses", "more")
    share = abs(costs[1] - costs[0]) / max(costs[0], 1e-9)
    return (
        f"{names[1]} {outcome} on this day: in all it costs {share:.1%} {way} than {names[0]} "
        f"({counted(abs(costs[1] - costs[0]), 'point')}). One day on one seed is partly luck."
    )


def _start(trial: Trial, day: OpenDay) -> None:
    _, pair, settings = trial.about
    first = max(trial.costs, default=settings.seed) + 1

    def replay_seeds(cancel: threading.Event) -> None:
        done = 0

        def report(share: float) -> None:
            if cancel.is_set():
                raise CancelledError
            trial.progress = (done + share) / (MORE_SEEDS * len(pair))

        with suppress(CancelledError):
            for seed in range(first, first + MORE_SEEDS):
                costs = []
                for policy in pair:
                    result = replay_under(
                        day.day, policy, replace(settings, seed=seed), None, report
                    )
                    costs.append(result.score.objective)
                    done += 1
                trial.costs = trial.costs | {seed: costs}

    trial.task = Task(replay_seeds)


def _show_seeds(names: Sequence[str], costs: dict[int, list[float]]) -> None:
    saved = [first - second for first, second in costs.values()]
    interval = mean_interval(saved)
    note = (
        f"{names[1]} is cheaper on {sum(points > 0 for points in saved)} of {len(saved)} seeds. It "
        f"saves {interval.mean:,.0f} points on average (95% interval {interval.low:,.0f} to "
        f"{interval.high:,.0f}). Seeds vary the scenarios and the search; the day stays the same."
    )
    columns = [Column(name, ",.0f") for name in (*names, f"{names[1]} saves")]
    rows = [Row(seed, (str(seed), a, b, a - b)) for seed, (a, b) in costs.items()]
    show_table("seeds", [Column("Seed"), *columns], rows, note=note, height=220)
