"""What-ifs keep their changes and their names, and open elsewhere as they were checked."""

import base64
import json
import shutil
import zlib

import numpy as np
import pytest

from tbp import Settings
from tbp.experiments import Change, apply_changes
from tbp_core.replay import Timeline
from tbp_ui.packed_changes import MOST_LETTERS, pack_changes
from tbp_ui.storage.home import cache
from tbp_ui.view import View

BUSIER = Change(kind="bags", value=1.1)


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
    ],
    ids=range(9),
)
def test_changes_that_cannot_be_read_are_dropped_with_a_notice(word):
    view = View.at_address({"day": "small", "changes": word})
    assert (view.changes, view.missing) == ([], ("changes",))


def test_many_changes_of_drives_are_refused_before_they_fill_the_memory(small):
    with pytest.raises(ValueError, match="too many changes of drives"):
        apply_changes(Timeline.of(small), Settings(), [Change(kind="drives", value=1)] * 12)
