"""A week that is small enough to work out by hand.

On Monday the truck drives 3 + 5 + 4 km, and finds four days' waste at the shop (400 kg) and seven
at the school (350 kg). On Thursday it drives 3 + 3 km, and finds 300 kg at the shop.
"""

from tests.support import plan_of, route, write_scenario
from wastetwin.scenarios.read.overrides import overridden

_WEEK = {
    "name": "Week",
    "currency": "EUR",
    "travel": {"kind": "plane"},
    "calendar": {"days": 7, "weekdays": ["mon", "tue", "wed", "thu", "fri"], "balance": 0},
    "streams": {"mixed": {"unserved_cost_per_t": 500}},
    "shifts": {"morning": {"start": "08:00", "end": "12:00"}},
    "vehicles": {"truck": {"capacity_kg": 1000, "speed_kmh": 60, "cost_per_km": 1}},
    "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
    "facilities": {"tip": {"x": 0, "y": 0}},
}
_STOPS = [
    {"id": "shop", "x": 3, "y": 0, "kg_per_day": 100, "frequency": 2, "capacity_kg": 500},
    {"id": "school", "x": 0, "y": 4, "kg_per_day": 50, "frequency": 1, "capacity_kg": 700},
]
WEEK_PLAN = plan_of(route("shop", "school", "tip", day=1), route("shop", "tip", day=4))


def week(folder, changes=None):
    """The scenario, with its plan beside it as plan.json."""
    (folder / "plan.json").write_text(WEEK_PLAN.to_json())
    stops = [stop | {"service_min": 6} for stop in _STOPS]
    return write_scenario(folder, overridden(_WEEK, changes or {}), stops)
