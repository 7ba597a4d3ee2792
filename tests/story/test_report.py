"""The report that a guest takes home."""

import base64
import gzip
import json
import re

import pytest

from tbp.analysis.airlines import airline_of
from tests.days import TINY

QUICK = "--every", 30, "--redraws", 2, "--set", "moves_per_trip=10"


def played_in(html):
    packed = re.search('id="played"[^>]*>([^<]*)', html)[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


@pytest.mark.usefixtures("shared_workers")
def test_an_airlines_report_names_no_other_airline_flight_or_total(tbp, small, tmp_path):
    def report(*more):
        assert tbp("report", "small", *QUICK, "--out", tmp_path / "r.html", *more)[0] == 0
        html = (tmp_path / "r.html").read_text("utf-8")
        return re.sub(r"<script.*", "", html, flags=re.S) + json.dumps(played_in(html))

    flights = [airline_of(small, side) for side in ("arrival", "departure")]
    others = {n for own in flights for pair in own[own != "Tamarisk Air"].items() for n in pair}
    whole = report()
    assert len([name for name in others if name in whole]) > 20
    assert "3,000" in whole
    for leg in ("departure", "arrival"):
        own = report("--airline", "tamarisk air", "--leg", leg)
        assert [name for name in others if name in own] == []
        assert ("3,000" in own, "Of Tamarisk Air&#39;s" in own) == (False, True)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--airline", "Nobody"], "there are 'XA' and 'XB'"),
        (["--out", "report.pdf"], "must name an .html file"),
        (["--cost", "-1"], "--cost"),
        (["--redraws", "1"], "redraws"),
    ],
)
def test_a_mistaken_report_is_refused_before_the_work(tbp, tmp_path, more, words):
    code, _, err = tbp("report", TINY, "--out", tmp_path / "r.html", *more)
    assert (code, words in err, list(tmp_path.glob("*.html"))) == (2, True, [])
