import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import HAMLET
from wastetwin.scenarios.model.clock import format_clock, parse_clock
from wastetwin.scenarios.model.settings import Shift
from wastetwin.scenarios.read.scenario_file import load_scenario


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("00:00", 0), ("8:05", 485), ("08:30:15", 510.25), ("24:00", 1440), ("02:00+1", 1560)],
)
def test_clock_times(text, minutes):
    assert parse_clock(text) == minutes


@pytest.mark.parametrize("value", ["24:01", "8:60", "8", "8.30", "-1:00", "", 830, None])
def test_what_is_no_clock_time(value):
    with pytest.raises(ValueError, match="not a clock time"):
        parse_clock(value)


@given(st.floats(0, 10_000))
def test_a_written_time_reads_back(minutes):
    assert parse_clock(format_clock(minutes)) == pytest.approx(minutes, abs=1e-7)


def test_a_shift_that_ends_before_it_starts_ends_the_next_day():
    shift = Shift(start="22:00", end="06:00", max_overtime_min=30)
    assert (shift.end_min, shift.deadline_min) == (30 * 60, 30.5 * 60)


@pytest.mark.parametrize(
    ("shift", "window", "hours"),
    [
        ("22:00-06:00", "23:00,01:00", (23, 25)),
        ("22:00-06:00", "02:00,04:00", (26, 28)),
        ("22:00-06:00", ",05:00", (-math.inf, 29)),
        ("22:00-06:00", "21:00,", (21, math.inf)),
        ("22:00-06:00", "20:00,21:00", (20, 21)),
        ("06:00-14:00", "22:00,07:00", (-2, 7)),
        ("06:00-14:00", "02:00,04:00", (2, 4)),
        ("16:00-24:00", "22:00,07:00", (22, 31)),
        ("06:00-14:00", ",", (-math.inf, math.inf)),
    ],
)
def test_a_window_is_read_as_the_one_nearest_the_shift(tmp_path, shift, window, hours):
    (tmp_path / "stops.csv").write_text(f"id,x,y,kg,earliest,latest\na,0,0,1,{window}\n")
    stops = load_scenario(HAMLET, {"stops": str(tmp_path / "stops.csv")}).stops
    opens, closes = stops.windows_min(Shift(start=shift[:5], end=shift[6:]))
    assert (opens[0] / 60, closes[0] / 60) == hours
