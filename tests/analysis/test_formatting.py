"""One formatter writes every figure."""

import math

import pytest

from tbp.analysis import Interval, money, written


def plain(text):
    return text.replace("\N{MINUS SIGN}", "-")


@pytest.mark.parametrize(
    ("value", "unit", "sign", "text"),
    [
        (Interval(45.2, 38.4, 52.0), "missed bag", False, "45 missed bags (38 to 52)"),
        (Interval(-26, -26, -26), "bag", True, "-26 bags"),
        (Interval(0.04, 0.01, 0.07), "bag", False, "less than 1 bag"),
        (Interval(1.2, -0.4, 2.8), "bag", True, "+1.2 bags (-0.4 to +2.8)"),
        (Interval(-5.2, -10.3, -0.1), "bag", False, "-5.2 bags (-10.3 to -0.1)"),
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
        ("EUR", -150, "-EUR 150"),
        ("US$", Interval(6783, 5712, 7854), "US$6,800 (5,700 to 7,900)"),
    ],
)
def test_money_is_written_as_on_a_bill(currency, value, text):
    assert plain(money(currency, value)) == text
