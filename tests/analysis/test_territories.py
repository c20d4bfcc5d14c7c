import math

import pytest

from tests.random_towns import town_from
from tests.support import plan_of, route
from wastetwin.analysis.territories import Territories, measure_territories
from wastetwin.scenarios.checker.verdict import check_plan

SQUARE = {"a": (0, 0), "b": (4, 0), "c": (4, 4), "d": (0, 4)}
OTHERS = {"inside": (2, 2), "on edge": (4, 2), "outside": (6, 2)}
TRUCK = {"capacity_kg": 100, "speed_kmh": 60}


def measured(scenario, plan):
    return measure_territories(scenario, plan, check_plan(scenario, plan))


def town(other_stream="mixed"):
    hours = {"morning": ("08:00", "10:00"), "late": ("10:00", "12:00")}
    document = {
        "travel": {"kind": "plane"},
        "streams": {"mixed": {}, "glass": {}},
        "shifts": {name: {"start": start, "end": end} for name, (start, end) in hours.items()},
        "vehicles": {"truck": TRUCK, "van": TRUCK},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 2, "van": 2}}},
    }
    stops = [
        {"id": name, "x": x, "y": y, "kg": 1, "stream": other_stream if name in OTHERS else "mixed"}
        for name, (x, y) in (SQUARE | OTHERS).items()
    ]
    return town_from(document, stops)


def test_two_routes_by_hand():
    found = measured(town(), plan_of(route(*SQUARE), route(*OTHERS, number=2)))
    gap_min = 16 - (math.sqrt(8) + 4 + math.sqrt(40))
    assert found.overlap_share == 1 / 7
    assert found.spread_km == pytest.approx(math.sqrt((4 * 8 + 4 + 0 + 4) / 7))
    assert (found.hours_range_min, found.hours_sd_min) == pytest.approx((gap_min, gap_min / 2))


@pytest.mark.parametrize(
    ("stream", "crew"), [("glass", {}), ("mixed", {"vehicle": "van"}), ("mixed", {"shift": "late"})]
)
def test_routes_of_another_kind_or_shift_are_no_rivals(stream, crew):
    plan = plan_of(route(*SQUARE), route(*OTHERS, number=2, **crew))
    assert measured(town(stream), plan).overlap_share == 0


def test_hours_are_compared_within_a_shift(hamlet, hamlet_plan):
    """In the morning the truck takes 18 km * 4 + 40 minutes, and the handcart 12 km * 10 + 20."""
    found = measured(hamlet, hamlet_plan)
    assert found.hours_range_min == pytest.approx(28)
    assert found.hours_sd_min == pytest.approx(math.sqrt((14**2 + 14**2 + 0) / 3))


def test_an_empty_plan_has_no_territory(hamlet):
    assert measured(hamlet, plan_of()) == Territories(None, None, 0, 0)
