import pytest

from tests.pages import plain
from wastetwin.analysis import numbers
from wastetwin.analysis.measures import measure


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (numbers.number, 1234567.8, "1,234,568"),
        (numbers.number, 100.0, "100"),
        (numbers.number, 12.34, "12.3"),
        (numbers.number, 0.00072, "0.00072"),
        (numbers.number, -2.5, "−2.5"),
        (numbers.number, -1e-13, "0"),
        (numbers.number, float("nan"), "–"),
        (numbers.percent, 0, "0%"),
        (numbers.percent, 0.0001, "under 0.1%"),
        (numbers.percent, 0.042, "4.2%"),
        (numbers.percent, 0.346, "35%"),
        (numbers.percent, 0.997, "99.7%"),
        (numbers.percent, 0.9999, "over 99.9%"),
        (numbers.percent, 1, "100%"),
        (numbers.mass, 999.6, "1 t"),
        (numbers.mass, 61_540, "61.5 t"),
        (numbers.mass, 149.2, "149 kg"),
        (numbers.duration, 22.4, "22 min"),
        (numbers.duration, 179.7, "3 h"),
        (numbers.duration, 192, "3 h 12 min"),
        (numbers.listed, ["a"], "a"),
        (numbers.listed, ["a", "b", "c"], "a, b and c"),
    ],
)
def test_figures_read_as_people_write_them(show, value, text):
    assert plain(show(value)) == text


@pytest.mark.parametrize(
    ("ends", "signed", "text"),
    [
        ((1204.2, 1310.9), False, "1,204 to 1,311"),
        ((1204.2, 1204.4), False, "1,204.2 to 1,204.4"),
        ((1204.2, 1204.2), False, "1,204"),
        ((-12.0, -0.3), True, "−12.0 to −0.3"),
    ],
)
def test_rounding_hides_neither_an_intervals_width_nor_its_side_of_zero(ends, signed, text):
    assert measure("cost", "EUR").interval(ends, like=1200, signed=signed) == text


def test_a_new_cost_component_gets_a_name():
    assert measure("cost_hired_crews", "EUR").title == "Hired crews, EUR"
