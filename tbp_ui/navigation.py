"""List the pages, and do what they all begin and end with."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from tbp_core.day import InputError
from tbp_core.model import SettingsError
from tbp_ui.access import Visitor, current_visitor, sharing
from tbp_ui.address import address_of, follow_history, keep_address
from tbp_ui.components import mount
from tbp_ui.components.heartbeat import mount_heartbeat, refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.panels.saving import folder_notice, is_about_the_folder, show_failed_save
from tbp_ui.site_files import site_folder
from tbp_ui.storage import records
from tbp_ui.storage.database import LockedError
from tbp_ui.terms import TERMS
from tbp_ui.view import MISSING, View, current_view

PAGES = {
    "control_room": "Control room",
    "compare": "Compare",
    "review": "Review",
    "plan": "Plan",
    "briefing": "Briefing",
    "data": "Data",
    "training": "Training",
}
"""It gives each page's title. Its script is pages/NAME.py, and its panels are in views/NAME."""
FORMER_PAGES = ("analysis", "instructor", "tour")
"""These are in no menu. Their scripts lead released addresses to today's pages."""
STYLE_SHEETS = (
    "reports/templates/drawing.css",
    "style.css",
    "reports/templates/story.css",
    "views/**/style.css",
    "reports/templates/brief.css",
    "reports/templates/feedback.css",
    "reports/templates/sheet.css",
    "phone.css",
)

_NAVIGATED = "navigated"


def navigate() -> None:
    """Load the styles, and run the page that the address names."""
    st.set_page_config(layout="wide", page_icon=str(Path(__file__).with_name("icon.svg")))
    follow_history()
    page = _declare_pages()
    css = "".join(
        sheet.read_text("utf-8")
        for pattern in STYLE_SHEETS
        for sheet in sorted(Path(__file__).parent.glob(pattern))
    )
    mount("shell", "shell", {"css": css, "terms": TERMS, "at": time.time()})
    page.run()


def run_page(page: Callable[[View], None]) -> None:
    """Run a page's function, if the visitor may open the page that has its name."""
    if _NAVIGATED not in st.session_state:  # a page's script was run on its own
        _declare_pages()
        st.rerun()
    visitor = current_visitor()
    if not visitor.may_open(page.__name__):
        _turn_away()
        return

    # One fragment for the whole page. Its reruns queue rather than interrupt one another, and
    # a widget outside it would be ignored whenever it changed together with a tick of the clock.
    @st.fragment
    def whole_page() -> None:
        view = current_view()
        top = st.container(key="link-notices")  # always there, so that the page keeps its place
        show_failed_save()
        try:
            if page.__name__ != "training" and _sits_an_exam(visitor):
                st.info("Your exam is under way. Finish it on the Training page first.")
            else:
                page(view)
        except LockedError as error:
            show_text(f"{error}.", "notice")
            refresh_soon(1.0)
        except InputError as error:
            show_text(str(error), "notice")
        except SettingsError as error:
            show_text(f"Not possible: {error}.", "notice")
        except OSError as error:
            if not is_about_the_folder(error):
                raise
            show_text(folder_notice(error), "notice")
        with top:
            _show_missing(view)
        while view.notices:
            st.toast(view.notices.pop(0), duration="long")
        keep_address(view, visitor, page.__name__)
        mount_heartbeat()

    whole_page()


def go_to_page(name: str) -> None:
    """Leave this page for the one that has this name in `PAGES`."""
    st.switch_page(_page_path(name), query_params=address_of(current_view(), current_visitor()))


def _show_missing(view: View) -> None:
    """Say what a link named that is not here, until the visitor dismisses it."""
    if said := [MISSING[what] for what in view.missing if what in MISSING]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show_text(" ".join(said), "notice")
            st.button(
                "Dismiss", key="dismiss-missing", on_click=partial(setattr, view, "missing", ())
            )


def _page_path(name: str) -> Path:
    return site_folder() / "pages" / f"{name}.py"


def _declare_pages() -> "st.Page":
    st.session_state[_NAVIGATED] = True
    try:
        names = list(filter(current_visitor().may_open, PAGES))
    except InputError as error:  # a class's codes are in the records
        return _closed(f"{error}.")
    pages = [
        st.Page(_page_path(name), title=PAGES[name], url_path=name if at else "home")
        for at, name in enumerate(names)
    ] or [st.Page(_turn_away, title="tbp", url_path="home")]

    def go_home() -> None:
        """Streamlit serves the first page at / alone, and a page may be closed to this visitor."""
        if names:
            current_view()
        st.switch_page(pages[0], query_params=st.query_params.to_dict())

    detours = [
        st.Page(go_home, url_path=n, visibility="hidden") for n in PAGES if n not in names[1:]
    ]
    for name in FORMER_PAGES:
        script = _page_path(name) if "review" in names else go_home
        detours.append(st.Page(script, url_path=name, visibility="hidden"))
    return st.navigation([*pages, *detours], position="top")


def _closed(reason: str) -> "st.Page":
    """Say why at every path, so that the visitor's address is still there for the next try."""

    def explain() -> None:
        show_text(reason, "notice")
        st.button("Try again")

    pages = [st.Page(explain, title="tbp", url_path=n) for n in ("home", *PAGES, *FORMER_PAGES)]
    return st.navigation(pages, position="hidden")


def _turn_away() -> None:
    if sharing():
        st.info("This class needs a link with its code. Ask your instructor for it.")
    else:
        st.info("tbp is listening beyond this computer. For that, start it with `tbp app --share`.")


def _sits_an_exam(visitor: Visitor) -> bool:
    """Tell whether an exam is under way, as the other pages would show how its day goes on."""
    try:
        mine = records.attempts("owner", visitor.token) if visitor.role == "owner" else []
    except LockedError:
        raise
    except InputError:  # unreadable records are for the Training page to report
        return False
    return any(attempt.exam and not attempt.finished for attempt in mine)
