"""Drop a refresh that the browser sent for a page which the server has already left.

A playing clock always has one on its way. Streamlit would answer it with the new page's elements
under the old page's name, and the browser would go blank.
"""

from typing import Any

from streamlit.runtime.app_session import AppSession

_request_rerun = AppSession.request_rerun


def drop_stale_refreshes() -> None:
    def request_rerun(session: Any, client_state: Any) -> None:
        pages = getattr(session, "_pages_manager", None)
        page = getattr(pages, "intended_page_script_hash", None)
        refresh = client_state is not None and client_state.fragment_id
        if not (refresh and page and client_state.page_script_hash != page):
            _request_rerun(session, client_state)

    AppSession.request_rerun = request_rerun  # type: ignore[method-assign, assignment]
