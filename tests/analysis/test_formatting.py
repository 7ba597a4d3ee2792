"""One formatter writes every figure."""

import io
import math
import re

import numpy as np
import pytest

from tbp.analysis import Interval, money, written
from tbp.data import rows_as_csv
from tbp_core.day import as_given, counted
from tbp_ui.cli import main
from tbp_ui.reports.tables import Column, IntervalCell, Row, csv_rows
from tests.figures import faulty_figures

NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")


def plain(text):
    return text.replace("\N{MINUS SIGN}", "-")


@pytest.mark.parametrize(
    ("value", "unit", "sign", "text"),
    [
        (Interval(45.2, 38.4, 52.0), "missed bag", False, "45 missed bags (38 to 52)"),
        (Interval(-26, -26, -26), "bag", True, "-26 bags"),
        (Interval(0.04, 0.01, 0.07), "bag", False, "less than 1 bag"),
        (Interval(1.2, -0.4, 2.8), "bag", True, "+1.2 bags (-0.4 to +2.8)"),
        (Interval(-5.2, -10.3, -0.1), "bag", False, "-5 bags (-10 to -0.1)"),
        (Interval(-0.04, -0.07, -0.01), "bag", True, "less than 1 bag fewer"),
        (Interval(2800.4, 1900, 3700.8), "point", True, "+2,800 points (+1,900 to +3,700)"),
        (Interval(45.2, 38.4, 52.0), "bag a day", False, "45 bags a day (38 to 52)"),
        (Interval(0.21, 0.14, 0.28), "hour", True, "+0.21 hours (+0.14 to +0.28)"),
        (Interval(1.01, 1.0, 1.02), "bag", False, "1 bag"),
        (99.97, "%", False, "99.9%"),
        (0.02, "%", False, "less than 0.1%"),
        (1e-12, "bag", False, "0 bags"),
        (Interval(2.5, 1.9, 3.1), "%", False, "2.5% (1.9% to 3.1%)"),
        (Interval(1, math.nan, math.nan), "bag", False, "1 bag"),
        (1e6, "point", False, "1,000,000 points"),
        (0, "bag", True, "0 bags"),
    ],
)
def test_a_figure_has_its_unit_and_no_idle_digit(value, unit, sign, text):
    assert plain(written(value, unit, sign=sign)) == text


@pytest.mark.parametrize(
    ("currency", "value", "text"),
    [
        ("US$", 5.9, "US$5.90"),
        ("US$", 1e6, "US$1,000,000"),
        ("US$", 150.5, "US$150.50"),
        ("EUR", -150, "-EUR 150"),
        ("US$", Interval(6783, 5712, 7854), "US$6,800 (5,700 to 7,900)"),
    ],
)
def test_money_is_written_as_on_a_bill(currency, value, text):
    assert plain(money(currency, value)) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (as_given(1e6), "1,000,000"),
        (as_given(0.00002, "minute"), "0.00002 minutes"),
        (as_given(1.0, "bag a minute"), "1 bag a minute"),
        (as_given(0.1 + 0.2, "person"), "0.3 people"),
        (counted(-0.2, "miss"), "0 misses"),
        (counted(2, "entry of a day"), "2 entries of a day"),
        (written(3.42, "minute", decimals=1), "3.4 minutes"),
        (written(3.04, "bag", decimals=1), "3.0 bags"),
        (written(Interval(-98, -114, -82).percent_of(100), "%"), "−98% (−100% to −82%)"),
        (written(Interval(3, 1, 5).percent_of(0), "%"), "–%"),
    ],
)
def test_given_values_and_nouns_read_as_one_would_write_them(text, expected):
    assert text == expected


def test_no_figure_misleads_whatever_its_size():
    random = np.random.default_rng(0)
    for _ in range(4000):
        mean, below, above = (10 ** random.uniform(-7, 9, 3) * random.choice([1, 1, 0], 3)).tolist()
        if random.random() < 0.7:
            mean, below, above = (10 ** random.uniform(-2.5, 3, 3)).tolist()
        mean *= random.choice([1, -1])
        interval, sign = Interval(mean, mean - below, mean + above), random.random() < 0.5
        unit = random.choice(["", "%", "bag", "minute", "US$"])
        text = (
            money(unit, interval, sign=sign) if "$" in unit else written(interval, unit, sign=sign)
        )
        assert not faulty_figures(text), interval
        if text.startswith("less than"):
            assert max(map(abs, interval)) < float(NUMBER.findall(text)[0])
            continue
        words = NUMBER.findall(plain(text).replace(",", "").replace("US$", ""))
        size, *ends = numbers = list(map(float, words))
        if ends:
            assert ends[0] <= size <= ends[1] and ends[0] < ends[1], text
            # The last digit is worth enough beside the width, unless it keeps an end off zero.
            for word in words:
                digits = word.lstrip("+-0.").replace(".", "").rstrip("0")
                last = abs(float(word)) / int(digits or 1)
                assert len(digits) <= 1 or last >= (below + above) / 200, text
        if interval.sign and below + above > 1e-6:
            assert all(number * interval.sign > 0 for number in numbers), text
        for number, value in zip(numbers, interval, strict=False):
            assert abs(number - value) <= max(0.5, (below + above) / 12) * 1.001, text
        if unit in ("bag", "minute"):
            assert (f"{unit}s" not in text) == (words[0].lstrip("+-") == "1"), text


@pytest.mark.parametrize("odd", [math.nan, math.inf, -math.inf, 1e300, -0.0, np.float32(2), True])
def test_an_odd_value_is_still_written(odd):
    for value in (odd, Interval(odd, odd, odd), Interval(1, -abs(odd), abs(odd))):
        for text in (written(value), written(value, "bag"), written(value, "%"), money("", value)):
            assert text and not faulty_figures(text)


@pytest.mark.parametrize(
    "text",
    [
        "They save 0.04 bags.", "US$5.9 a bag", "US$1e+06", "−26 (−26 to −26)", "by -0 points",
        "−0.0 bags", "one of 1 entry areas", "1 missed bags", "nan bags", "It costs inf%",
        "would cut the cost by 98 (82 to 114) percent", "cut the cost by 98% (82% to 114%)",
    ],
)  # fmt: skip
def test_the_guard_on_pages_and_commands_finds_each_fault(text):
    assert faulty_figures(text)


def test_a_cell_has_a_true_minus_on_the_page_and_stays_a_number_in_its_csv():
    cells = [Column("", form).show(n) for form, n in (("+,.0f", -0.2), (",.1f", -1234.5), ("", -1))]
    assert cells == ["0", "−1,234.5", "-1"]
    _, values = csv_rows([], [Row(0, ["−1,234.5", "+3", -2 / 3, "0123", "−3 (−4 to −2)"])])
    assert rows_as_csv([values]) == "-1234.5,3,-0.6667,0123,−3 (−4 to −2)\n"


def test_a_command_writes_a_plain_minus_where_the_code_page_has_no_other(monkeypatch):
    piped = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr("sys.stdout", piped)
    with pytest.raises(SystemExit):
        main(["--version"])
    piped.write(f"{written(-26, 'bag')} at Łódź")
    piped.seek(0)
    assert piped.read().endswith(r"-26 bags at \u0141ód\u017a")


def test_an_interval_is_one_text_on_a_page_and_three_numbers_in_its_file():
    columns, cell = [Column("Saved"), Column("Note")], IntervalCell(Interval(-5.2, -8, -2.4), "bag")
    assert columns[0].show(cell) == "−5 bags (−8 to −2)"
    assert csv_rows(columns, [Row(0, (cell, "a")), Row(1, ("none", "b"))]) == [
        ["Saved", "Saved, 95% from", "Saved, 95% to", "Note"],
        [-5.2, -8, -2.4, "a"],
        ["none", "", "", "b"],
    ]
