"""Make the link at which trainees join, for the network that the instructor has chosen."""

import os
from urllib.parse import urlsplit

import streamlit as st

from tbp_ui.serving.adapters import EVERY_ADDRESS, Adapter, adapters_for
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import records

_chosen: list[Adapter] = []
"""It holds the instructor's choice, if any, for all their tabs."""


def offered_adapters() -> list[Adapter]:
    """List the ways to this server as they are now, as a laptop's address changes while it runs."""
    listening_at = st.get_option("server.address")
    if listening_at != EVERY_ADDRESS:
        listening_at = urlsplit(os.environ[SHARE_VARIABLE]).hostname
    return adapters_for(listening_at)


def choose_adapter(adapter: Adapter) -> None:
    """Put this adapter's address in the link from now on."""
    _chosen[:] = [adapter]


def chosen_adapter(offered: list[Adapter]) -> Adapter:
    """Return the one that was chosen, even if its address has changed, or else the likeliest."""
    names = [adapter.name for adapter in _chosen]
    return max(offered, key=lambda adapter: (adapter in _chosen, adapter.name in names))


def trainee_link(adapter: Adapter | None = None) -> str:
    """Return the address, with its code, at which trainees join the class."""
    adapter = adapter or chosen_adapter(offered_adapters())
    port = urlsplit(os.environ[SHARE_VARIABLE]).port or 80
    return f"http://{adapter.address}:{port}/training?code={records.access_codes()['trainee']}"
