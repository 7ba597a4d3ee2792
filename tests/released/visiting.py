"""Open an address without a browser, on a release's code or on today's."""

import html
import json
import re
from pathlib import Path
from unittest.mock import patch

import streamlit as st
from streamlit.testing.v1 import AppTest

import tbp_ui

APP = Path(tbp_ui.__file__).parents[1] / "app.py"
QUICK = {"day": "small", "every": "30", "redraws": "2"}


def visit(page, token="", **query):
    """Open a page as the browser whose cookie holds `token`."""
    app = AppTest.from_file(APP, default_timeout=240)
    app.query_params.update(query)
    with patch.object(type(st.context), "cookies", {"tbp_visitor": token}):
        assert not app.switch_page(f"pages/{page}.py").run().exception
    return app


def open_tab(app):
    (label,) = (tab.label for tab in app.tabs if tab.children)
    return label


def text_of(app):
    markup = " ".join(element.proto.body for element in app.get("html"))
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def data_of(app, component):
    """Return what each of the page's components of that name was sent."""
    sent = [element.proto for element in app.get("bidi_component")]
    return [json.loads(one.json) for one in sent if one.component_name == f"tbp_{component}"]
