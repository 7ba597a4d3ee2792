"""Show how real dispatchers did, from an uploaded log of their decisions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from tbp.analysis import GROUPINGS, NOT_LOGGED, costly_patterns, mean_interval
from tbp.data import FILL_INS, DecisionLog, LogPolicy
from tbp.experiments import Arrays, TripFigures
from tbp_core.day import counted, listed
from tbp_core.model import NONE
from tbp_core.policies import BUILT_IN, DET, Policy
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import ask_to_delete, choose_segment
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.redraws import await_answers, paired_draws
from tbp_ui.reports.caveats import redraws_in_words
from tbp_ui.reports.plots import with_interval
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.logs import forget_log, keep_log, kept_logs
from tbp_ui.view import View
from tbp_ui.views.review.flights import link_to
from tbp_ui.views.review.log_upload import ask_about_log, take_log

INVITATION = (
    "Upload what your dispatchers decided on this day: a table with an area, and a container, a "
    "trip or a flight. A time of decision is optional. Rows may repeat, and flights may be missing."
)
PATTERN_COLUMNS = (
    Column("Trips", "d"),
    Column("Extra points", "+z,.0f", "Against the optimiser. Crowding is shared among its bags."),
    *(Column(name, "+z,.0f") for name in ("95% from", "To")),
    Column("Verdict"),
    Column("Extra missed", "+z.1f", "Expected bags."),
    Column("How they differ", kind="prose"),
)


def show_dispatchers(view: View, day: OpenDay) -> None:
    """Take a log, and show what it covers, what it cost against the optimiser and where."""
    left, right = st.columns([1, 2], gap="large")
    with left:
        policy = _choose_log(day)
        if policy:
            _show_coverage(view, day, policy)
    with right:
        if ask_about_log(day):
            return
        if policy is None:
            show_text(INVITATION, "lead")
            return
        _show_comparison(view, day, policy, view.policy if view.policy.reacts else DET)
        _show_flags(view, policy.log)


def _choose_log(day: OpenDay) -> LogPolicy | None:
    take_log(day)
    logs = kept_logs(day.id)
    if len(logs) < 2:
        return next(iter(logs.values()), None)
    about = {name: f"{log.meaning} ({name[-4:]})" for name, log in logs.items()}
    chosen = st.selectbox("Log", list(logs), 0, about.__getitem__, key=f"log-{next(iter(logs))}")
    return logs[chosen]


def _show_coverage(view: View, day: OpenDay, policy: LogPolicy) -> None:
    log, bags = policy.log, max(day.day.bags, 1)
    rest = bags - log.covered_bags - log.followed_bags
    text = f"{log.name} covers {_share(log.covered_bags, bags)} of the day's bags."
    if log.followed_bags > 0:
        followed = _share(log.followed_bags, bags)
        text += f" Another {followed} are assumed to follow the rest of their flight."
    if rest > 0.5:
        text += f" The other {_share(rest, bags)} are assumed to be placed as chosen below."
    if changes := len(log.decisions) - len({one.trip for one in log.decisions}):
        text += f" Changes of mind: {changes:,}; the last decision counts."
    if all(one.minute is None for one in log.decisions):
        text += " It has no times, so on the clock each decision stands from the start."
    show_text(text, "notice")
    if rest > 0.5:
        fill_in = st.selectbox(
            "Flights that the log lacks are placed by", FILL_INS, FILL_INS.index(log.fill_in),
            lambda name: f"{BUILT_IN[name].label}: {BUILT_IN[name].meaning}", key=policy.name,
        )  # fmt: skip
        if fill_in != log.fill_in:
            keep_log(day.id, replace(log, fill_in=fill_in))
            forget_log(day.id, policy)
            st.rerun()
    for line in log.passed_over[:8]:
        show_text(f"Passed over: {line}", "quiet")
    with st.container(horizontal=True):
        if st.button("Play it in the control room"):
            view.policy = policy
            go_to_page("control_room")
        if st.button("Open it in Compare"):
            view.pair, view.what_if = (policy, view.policy if view.policy.reacts else DET), ""
            go_to_page("compare")
        ask_to_delete(policy.name, lambda: forget_log(day.id, policy))


def _share(bags: float, of: float) -> str:
    """Format a share, without ever rounding it to all or nothing."""
    return f"{min(max(bags / of, 0.001), 0.999):.1%}" if 0 < bags < of else f"{bags / of:.0%}"


def _show_comparison(view: View, day: OpenDay, policy: LogPolicy, rival: Policy) -> None:
    drawn = paired_draws(view, day, (policy, rival), delays=False)
    doing = f"Replaying the log and {rival.label}"
    if not (answers := await_answers(list(map(TripFigures, drawn)), "dispatchers", doing)):
        return
    points, missed = (_extra(answers, figure) for figure in ("points", "missed"))
    logged = policy.areas_at(day.timeline.hub, np.inf)
    better = np.array([answer["area"] for answer in answers[1::2]])
    own = logged != NONE
    usual = max(np.mean([answer["points"][own].sum() for answer in answers[1::2]]), 1)
    cost, bags = (mean_interval(extra[:, own].sum(axis=1)) for extra in (points, missed))
    size = with_interval(cost.times(100 / usual))
    verdict = f"cannot be told from {rival.label} in cost: {size} percent"
    if cost.sign:
        size = with_interval(cost.times(100 * cost.sign / usual), sign="")
        verdict = f"cost {size} percent {'more' if cost.sign > 0 else 'less'} than {rival.label}"
    tables = {
        group: costly_patterns(day.timeline, logged, group, points, missed, better)
        for group in GROUPINGS
    }
    dearest = [
        f"{group} {clear[group].iloc[0]} ({clear['points'].iloc[0]:+,.0f} points)"
        for group, table in tables.items()
        if len(clear := table[(table["verdict"] == "higher") & (table[group] != NOT_LOGGED)])
    ]
    show_text(
        f"On the trips in the log, your dispatchers {verdict}. Their missed bags: {bags.verdict}, "
        f"{with_interval(bags)}.{f' They lose most at {listed(dearest)}.' if dearest else ''}",
        "lead",
    )
    group = choose_segment("By", GROUPINGS, GROUPINGS[0], "pattern", format_func="By {}".format)
    rows = [Row(at, cells) for at, cells in enumerate(tables[group].to_numpy().tolist())]
    about = redraws_in_words(day.day, view.settings, view.redraws, delays=False)
    note = f"{about} The log stays as it is, so they do not cover the dispatchers' own luck."
    show_table("patterns", (Column(group.capitalize()), *PATTERN_COLUMNS), rows, note=note)


def _extra(answers: Sequence[Arrays], figure: str) -> np.ndarray:
    """Return by how much the log's figure exceeds its rival's, as [redraw, trip]."""
    values = np.array([answer[figure] for answer in answers])
    return values[::2] - values[1::2]


def _show_flags(view: View, log: DecisionLog) -> None:
    st.subheader("Decisions that break one of our rules", anchor=False)
    counts = Counter(flag.rule for flag in log.flags)
    columns = Column("Row", "d"), Column("Flight", kind="link"), Column("Rule")
    show_table(
        "flags",
        (*columns, Column("What was done", kind="prose")),
        [Row(at, flag) for at, flag in enumerate(log.flags)],
        note=" ".join(f"{rule}: {counted(count, 'trip')}." for rule, count in counts.items()),
        empty="None.",
        height=240,
        on_pick=lambda at: view.look_up(link_to("arrival", log.flags[at].flight)),
    )
