"""How a budget is dealt out, on a clock that the test sets."""

import threading

import pytest

from wastetwin.optim.budget import Budget
from wastetwin.optim.interrupt import goes_on
from wastetwin.optim.search.stint import Stages, Stint


@pytest.fixture
def at_30_s(monkeypatch):
    monkeypatch.setattr("time.perf_counter", lambda: 30.0)


def test_a_stage_gets_the_time_that_those_before_it_have_left(at_30_s):
    stages = Stages(Stint.of(Budget(seconds=100)), began_s=0.0)
    assert stages.next(0.25, least=0.2).budget.seconds == pytest.approx(5)  # it is overdue
    assert stages.next(0.25).budget.seconds == pytest.approx(20)
    last = stages.until(1.0)
    assert (last.begin, last.end, last.budget.seconds) == pytest.approx((0.5, 1, 70))


def test_iterations_are_dealt_out_whatever_the_clock_says(at_30_s):
    stages = Stages(Stint.of(Budget(iterations=1000)), began_s=0.0)
    assert [stages.next(share).budget.iterations for share in (0.1, 0.9)] == [100, 900]
    assert Budget(iterations=1000).spent(0.0, 250) == 0.25
    assert Budget(seconds=40).spent(10.0, 250) == 0.5


def test_ctrl_c_within_a_report_of_progress_stops_the_search_alone():
    def press(stage, done):
        raise KeyboardInterrupt

    pressed = threading.Event()
    assert not goes_on(press, "Searching", 0.5, pressed)
    assert pressed.is_set()
