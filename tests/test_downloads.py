"""The one way to offer a download, as far as the server sees it."""

import base64
import json

import pytest
from streamlit.testing.v1 import AppTest

from tests.days import ROOT


def page(file, made):
    import streamlit as st

    from tbp_ui.components.download import download_button

    def make():
        st.session_state["made"] = st.session_state.get("made", 0) + 1
        return made.pop()

    download_button("Download", make, file, key=file)
    st.text("The rest")


def handed_over(app):
    return [json.loads(element.proto.json) for element in app.get("bidi_component")]


@pytest.mark.parametrize(
    ("file", "media_type"), [("Zürich__1.csv", "text/csv"), ("a.zip", "application/zip")]
)
def test_a_file_is_made_at_the_click_and_outlasts_a_refresh(file, media_type):
    app = AppTest.from_function(page, args=(file, ["é"]), default_timeout=60).run()
    assert "made" not in app.session_state
    (sent,) = handed_over(app.button[0].click().run())
    assert (sent["file"], sent["type"]) == (file, media_type)
    assert base64.b64decode(sent["content"]).decode() == "é"
    assert (handed_over(app.run()), app.session_state["made"]) == ([sent], 1)


def test_a_file_that_cannot_be_made_is_a_notice_and_can_be_asked_for_again():
    made = []
    app = AppTest.from_function(page, args=("a.csv", made), default_timeout=60).run()
    app.button[0].click().run().run()
    assert "could not be made: IndexError" in app.get("html")[0].proto.body
    assert (handed_over(app), app.text[0].value) == ([], "The rest")
    made.append(b"x")
    assert len(handed_over(app.button[0].click().run())) == 1
    assert not app.get("html")


def test_no_page_offers_a_download_in_another_way():
    sources = [*ROOT.glob("pages/*.py"), *ROOT.glob("tbp_ui/**/*.py"), *ROOT.glob("tbp_ui/**/*.js")]
    texts = {path: path.read_text("utf-8") for path in sources}
    assert [path for path, text in texts.items() if ".download_button(" in text] == []
    assert sum(text.count("createObjectURL") for text in texts.values()) == 1
