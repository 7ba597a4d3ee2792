"""Show the link at which trainees join, its QR code, and the other addresses that it may name."""

import streamlit as st

from tbp_ui.class_link import choose_adapter, chosen_adapter, offered_adapters, trainee_link
from tbp_ui.components.controls import bind
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import literal, show, show_text
from tbp_ui.reports.html import render
from tbp_ui.reports.qr_code import qr_code
from tbp_ui.serving.adapters import Adapter


def show_trainee_link() -> None:
    """Show the link, in a row of controls."""
    offered = offered_adapters()
    chosen = chosen_adapter(offered)
    link = trainee_link(chosen)
    st.markdown("Trainees join at")
    with st.container(key="trainee-link", width=640):
        st.code(link, None)
    with st.popover("QR code"), st.container(width=300):
        show("qr_code", qr_code=qr_code(link))
        show_text("Do not project this page: its address has your own code.", "quiet")
        download_button(
            "Download it to project or print",
            lambda: render("join_poster", link=link, qr_code=qr_code(link)),
            "join.html",
        )
    if len(offered) > 1 or chosen.doubt:
        _offer_adapters(offered, chosen)


def _offer_adapters(offered: list[Adapter], chosen: Adapter) -> None:
    by_label = {literal(f"{adapter.address} on {adapter}"): adapter for adapter in offered}
    labels = list(by_label)
    with st.popover("Check the network" if chosen.doubt else "Other addresses", key="adapters"):
        st.radio(
            "If the link does not open for your trainees, choose the network that they are on.",
            labels,
            **bind(
                "adapter",
                labels[offered.index(chosen)],
                lambda label: choose_adapter(by_label[label]),
            ),
        )
        show_text("Those who have joined at another address need their codes to go on.", "quiet")
