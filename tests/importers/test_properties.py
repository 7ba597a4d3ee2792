"""Whatever the rows, the account balances; whatever the bytes, nothing crashes."""

import json
import random
from collections import Counter
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from tbp import InputError
from tbp.data.importers.profile import read_profile
from tests.importers.reading import fates, flights, imported
from tests.importers.test_profiles import FEW_LINES
from tests.importers.test_shapes import SOURCES

# Rows whose fate is known by how they were made. A repeat or a codeshare needs its flight.
KINDS = {
    "used as arrivals": ["A,ZQ{n},2026-03-09,{t},{t},G{n},AAA"],
    "used as departures": ["D,ZQ{n},2026-03-09,{t},{t},G{n},AAA"],
    "used as arrivals: cancelled": ["A,ZQ{n},2026-03-09,{t},Cancelled,,AAA"],
    "on another date": ["A,ZQ{n},2026-03-10,{t},{t},G{n},AAA"],
    "empty": [",,,,,,"],
    "skipped: a row of totals": ["Total,{n},,,,,"],
    "skipped: the headings again": ["way,flight,date,scheduled,actual,gate,airport"],
    "merged: the same flight again": ["A,ZQ{n},2026-03-09,{t},,,AAA"],
    "merged: a codeshare of another row": ["A,YX7{n},2026-03-09,{t},{t},G{n},AAA"],
}


@settings(max_examples=20)
@given(st.lists(st.sampled_from(list(KINDS)), max_size=25), st.randoms(use_true_random=False))
def test_every_row_is_accounted_for_under_its_true_fate(kinds, shuffler):
    rows = ["A,ZQ1,2026-03-09,06:00,06:00,G1,AAA", "D,ZQ2,2026-03-09,22:00,22:00,G2,AAA"]
    expected = Counter(["used as arrivals", "used as departures"])
    for n, kind in enumerate(kinds, 10):
        for fate in [kind] + ["used as arrivals"] * kind.startswith("merged"):
            rows += [row.format(n=n, t=f"08:{n}") for row in KINDS[fate]]
            expected[fate] += 1
    shuffler.shuffle(rows)
    text = "\n".join([*KINDS["skipped: the headings again"], *rows])
    day = imported({"f.csv": text}, "2026-03-09")
    assert fates(day, "f.csv") == expected
    assert day.account.of("read")[0].number == len(rows)
    assert len(flights(day)) == sum(n for fate, n in expected.items() if "as arrivals" in fate)


PIECES = [*',;"\n:+-/.0129 TZ', "", "24:00", "+1", "9999", "1e400", "nan", "ZQ1", "00:00", "A", "D"]
PIECES += ["2026-03-09", "1900-01-01", "2199-12-31 23:59", "Cancelled", "\0", "=1", "٣", "²"]


def damaged(text, dice):
    for _ in range(dice.randint(1, 3)):
        at = dice.randrange(len(text))
        text = text[:at] + dice.choice(PIECES) + text[at + dice.choice([0, 1, 1, 5]) :]
    return text


def fuzz(rounds, seed):
    dice, days = random.Random(seed), 0
    for _ in range(rounds):
        files = dict(dice.choice(list(SOURCES.values())))
        name = dice.choice(list(files))
        text = files[name] if isinstance(files[name], str) else json.dumps(files[name])
        files[name] = damaged(text, dice)
        options = {"timezone": dice.choice(["", "Asia/Tokyo"]), "airport": dice.choice(["", "HUB"])}
        with suppress(InputError):
            days += bool(imported(files, dice.choice([None, "2026-03-09"]), **options))
        with suppress(InputError):
            read_profile(damaged(FEW_LINES, dice).encode(), "p.toml")
    return days


def test_damaged_lists_end_in_a_day_or_a_message():
    assert 0 < fuzz(60, seed=0) < 60
