"""Show the logs of real decisions that were uploaded for a day: their coverage and their faults."""

from collections import Counter
from dataclasses import replace

import streamlit as st

from tbp.analysis import PERCENT, written
from tbp.data import FILL_INS, DecisionLog, LogPolicy
from tbp_core.day import counted
from tbp_core.policies import BUILT_IN
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import ask_to_delete, bind_choice
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.logs import forget_log, keep_log, kept_logs
from tbp_ui.view import View
from tbp_ui.views.review.flights import link_to
from tbp_ui.views.review.log_upload import take_log


def choose_log(day: OpenDay) -> LogPolicy | None:
    """Show the uploader, and return the chosen one of the day's logs."""
    take_log(day)
    logs = kept_logs(day.id)
    if len(logs) < 2:
        return next(iter(logs.values()), None)
    about = {name: f"{log.meaning} ({name[-4:]})" for name, log in logs.items()}
    chosen = st.selectbox("Log", list(logs), 0, about.__getitem__, **bind_choice("log", among=logs))
    return logs[chosen]


def show_coverage(day: OpenDay, policy: LogPolicy) -> None:
    """Say which bags the log covers, and let the visitor choose what places the rest."""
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
    ask_to_delete(policy.name, lambda: forget_log(day.id, policy), label="Delete this log")


def _share(bags: float, of: float) -> str:
    return written(100 * bags / of, PERCENT)


def show_flags(view: View, log: DecisionLog) -> None:
    """List the log's decisions that break a rule of the model."""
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
