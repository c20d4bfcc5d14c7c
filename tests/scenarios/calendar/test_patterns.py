from itertools import combinations

import pytest

from wastetwin.scenarios.calendar.patterns import gap_range, gaps, patterns


def weekly(weeks, *weekdays):
    return tuple(7 * week + day for week in range(weeks) for day in weekdays)


def test_gaps_run_round_the_end_of_the_horizon():
    assert (gaps((0, 3), 7), gaps((5,), 28)) == ([4, 3], [28])


@pytest.mark.parametrize(
    ("days", "allowed", "frequency", "expected"),
    [
        (6, tuple(range(6)), 2, ((0, 3), (1, 4), (2, 5))),
        (7, weekly(1, *range(5)), 2, ((0, 3), (0, 4), (1, 4))),
        (14, weekly(2, *range(5)), 6, (weekly(2, 0, 2, 4),)),
        (14, weekly(2, *range(5)), 10, (weekly(2, *range(5)),)),
        (14, weekly(2, 1), 1, ((1,), (8,))),
        (7, (0, 1), 3, ()),
    ],
)
def test_patterns_by_hand(days, allowed, frequency, expected):
    assert patterns(days, allowed, frequency) == expected


@pytest.mark.parametrize("weekdays", [(0, 1), (0, 1, 2, 3, 4), (0, 3, 4), (1, 5, 6)])
@pytest.mark.parametrize("weeks", [1, 2, 3])
def test_no_set_of_days_is_more_even(weeks, weekdays):
    days, allowed = 7 * weeks, weekly(weeks, *weekdays)

    def unevenness(pattern):
        return sum(gap**2 for gap in gaps(pattern, days))

    for frequency in range(1, len(allowed) + 1):
        found = patterns(days, allowed, frequency)
        assert all(len(set(it) & set(allowed)) == frequency for it in found)
        least = min(map(unevenness, combinations(allowed, frequency)))
        assert set(map(unevenness, found)) == {least}


def test_a_weekend_is_the_longest_gap_of_daily_visits():
    assert gap_range(7, (0, 1, 2, 3, 4), 5) == (1, 3)
