"""What-ifs keep their changes and their names, and open elsewhere as they were checked."""

import base64
import json
import re
import shutil
import zlib
from functools import partial

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from tbp import Settings
from tbp.experiments import Change, WhatIf, apply_changes
from tbp_core.replay import Timeline
from tbp_ui.packed_changes import MOST_LETTERS, pack_changes
from tbp_ui.storage.home import cache
from tbp_ui.storage.saved_files import save_what_if, saved_what_ifs
from tbp_ui.view import View
from tbp_ui.views.plan.change_form import FORMS

BUSIER = Change(kind="bags", value=1.1)
QUICK = "day=small&every=30&policy=nearest&redraws=2"


def shifts(count):
    rates = np.random.default_rng(0).integers(1, 99, count) / 2
    return Change(
        kind="shifts",
        shifts=[(f"Hall {n // 20}", n % 20 * 30, n % 20 * 30 + 30, r) for n, r in enumerate(rates)],
    )


def word_for(stored):
    return "z1." + base64.urlsafe_b64encode(zlib.compress(json.dumps(stored).encode())).decode()


@pytest.mark.parametrize(
    ("changes", "needs_cache"),
    [
        ([BUSIER, Change(kind="retime", name="arrival", flights=("Ä&1",), value=np.int64(5))], 0),
        ([Change(kind="mct", value=50, name="XA", terminals=("T1", "T2"))], 0),
        ([shifts(120)], 0),
        ([shifts(3000)], 1),
        ([BUSIER] * 100, 1),
    ],
)
def test_changes_come_back_from_a_short_address(changes, needs_cache):
    view = View("small")
    view.changes = changes
    address = view.address()
    assert len(address["changes"]) <= MOST_LETTERS
    assert View.at_address(address).changes == changes
    shutil.rmtree(cache().folder, ignore_errors=True)
    elsewhere = View.at_address(address)
    expected = ([], ("changes",)) if needs_cache else (changes, ())
    assert (elsewhere.changes, elsewhere.missing) == expected


@pytest.mark.parametrize(
    "word",
    [
        "é",
        "z1.é",
        "k1.../../days/x",
        pack_changes([BUSIER])[:-3],
        word_for([1]),
        word_for({"changes": [{"kind": "bags", "value": 1e9}]}),
        word_for({"changes": [{"kind": "belts", "value": 2, "start": 0, "end": float("inf")}]}),
        word_for({"changes": [{"kind": "bags", "value": 1}] * 61}),
        word_for({"changes": [{"kind": "mct", "value": 1, "name": "x" * 200_000}]}),
        word_for({"changes": [{"kind": "mct", "value": 1, "name": "\ud800"}]}),
    ],
    ids=range(10),
)
def test_changes_that_cannot_be_read_are_dropped_with_a_notice(word):
    view = View.at_address({"day": "small", "changes": word})
    assert (view.changes, view.missing) == ([], ("changes",))


def test_many_changes_of_drives_are_refused_before_they_fill_the_memory(small):
    with pytest.raises(ValueError, match="too many changes of drives"):
        apply_changes(Timeline.of(small), Settings(), [Change(kind="drives", value=1)] * 12)


def test_every_kind_of_change_accepts_its_forms_defaults():
    def form():
        import streamlit as st

        from tbp import Settings
        from tbp_ui.background.open_days import open_day
        from tbp_ui.views.plan.change_form import add_change

        add_change(open_day("small"), Settings(), st.session_state["changes"])

    def add():
        app.session_state["changes"] = []
        app.button[0].click().run()
        assert app.session_state["changes"], (title, [one.proto.body for one in app.get("html")])

    app = AppTest.from_function(form, default_timeout=60)
    app.session_state["changes"] = []
    app.run()
    for title in FORMS:
        app.selectbox[0].select(title).run()
        for toggle in app.toggle:
            toggle.set_value(toggle.label == "It comes as a surprise")
        add()
        for box in (one for one in app.selectbox if one.label.startswith(("Which", "Arrival"))):
            for at in range(1, len(box.options)):
                next(one for one in app.selectbox if one.label == box.label).select_index(at).run()
                add()


def test_a_name_stays_with_its_own_changes(open_page):
    def name():
        return page.run().widget("text_input", "Name").value

    twin = partial(WhatIf, name="Twin", day="small", policy="nearest", redraws=2)
    keys = [
        save_what_if(twin(settings={"every": 30}, changes=(change,)))
        for change in (BUSIER, Change(kind="bags", value=0.5))
    ]
    page = open_page(f"/plan?{QUICK}&changes={pack_changes([Change(kind='bags', value=0.9)])}")
    assert "50% of the bags. One morning wave, under Nearest area." in page.text
    page.fill("text_input", "Name", "Typed").app.button(key=keys[0]).click()
    page.run()
    assert (name(), page.view.changes) == ("Twin", [BUSIER])
    page.press("Save").press("Add the change")
    assert (name(), len(saved_what_ifs()[0])) == ("", 2)
    page.fill("text_input", "Name", "Twin").press("Save")
    assert name() == "Twin (2)"

    for key in keys:
        page.app.checkbox(key=f"tick-{key}").check()
        page.run()
    page = open_page(f"/plan?{page.query}")
    assert (name(), len(page.view.changes)) == ("Twin (2)", 2)
    assert [row[:11] for row in page.rows("what-ifs")] == [f"Twin ({k[:4]})" for k in keys[::-1]]


def test_compare_plays_unsaved_changes_as_plan_did_and_swaps_its_policies(open_page):
    def pair():
        names = [page.run().widget("selectbox", side).value for side in ("First", "Second")]
        assert names == [policy.name for policy in page.view.pair]
        return names

    changes = pack_changes([Change(kind="bags", value=2)])
    page = open_page(f"/plan?{QUICK}&b=nearest&delays=true&vehicles=2&changes={changes}")
    verdict = page.wait(lambda: re.search(r"(Expect|Too close).*? missed bags", page.text))[0]
    page = open_page(f"/compare?{page.press('Open in Compare').query}&show=apron")
    page.shows(verdict)
    assert not saved_what_ifs()[0]
    assert "Tight bags" in page.text and "Direct run" not in page.text
    page.press("Compare two policies instead").press("Swap")
    assert pair() == ["nearest", "det"]
    page.choose("First", "DET")
    assert pair() == ["det", "nearest"]
    page.choose("Second", "DET")
    assert pair() == ["nearest", "det"]
