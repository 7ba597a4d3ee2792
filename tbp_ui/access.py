"""Decide who is looking. On a shared server, the code in the link decides what they may see."""

import os
import secrets
from dataclasses import dataclass
from typing import Literal

import streamlit as st

from tbp_ui.serving.cookie import COOKIE, token_from
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import records

Role = Literal["owner", "instructor", "trainee", "stranger"]

LOOPBACK_NAMES = ("127.0.0.1", "localhost", "::1")

_projectors: dict[str, tuple[str, int]] = {}
"""A browser that projects a debrief hides its code. This has its code and round, for a reload."""


@dataclass
class Visitor:
    """A visitor is one browser's session, with the role that its link's code gave it."""

    role: Role
    code: str
    token: str
    """It is random and kept in a cookie, and makes an attempt this visitor's."""
    projecting: int | None = None
    """It is the round whose class debrief is on screen. The code then stays out of the address."""

    def may_open(self, page: str) -> bool:
        return self.role in ("owner", "instructor") or (self.role, page) == ("trainee", "training")

    def project(self, round_id: int | None) -> None:
        self.projecting = round_id
        _projectors.pop(self.token, None)
        if round_id is not None:
            _projectors[self.token] = self.code, round_id


def sharing() -> bool:
    """Tell whether the server was started for a class, with `tbp app --share`."""
    return SHARE_VARIABLE in os.environ


def current_visitor() -> Visitor:
    """Return this session's visitor, whose role is decided at the first call."""
    if "visitor" not in st.session_state:
        code, token = st.query_params.get("code", ""), token_from(st.context.cookies.get(COOKIE))
        code, projecting = (code, None) if code else _projectors.get(token, ("", None))
        visitor = Visitor(_role(code), code if sharing() else "", token, projecting)
        shown = st.query_params.get("projecting", "")  # a browser says so when it connects again
        teaches = visitor.role in ("owner", "instructor")
        if shown and teaches and shown in [str(round_.id) for round_ in records.rounds()]:
            visitor.project(int(shown))
        st.session_state["visitor"] = visitor
    found: Visitor = st.session_state["visitor"]
    return found


def _role(code: str) -> Role:
    if not sharing():
        # Started on another address by hand, the server has no codes and so shows nothing.
        return "owner" if st.get_option("server.address") in LOOPBACK_NAMES else "stranger"
    codes = records.access_codes()
    roles: tuple[Role, ...] = ("instructor", "trainee")
    matches = (r for r in roles if secrets.compare_digest(code.encode(), codes[r].encode()))
    return next(matches, "stranger")
