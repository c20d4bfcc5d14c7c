"""A week on a line, for replays over weeks. The yard is at 0, a kilometre costs 1."""

from tests.random_towns import town_from
from tests.support import plan_of, route

WEEK = {
    "travel": {"kind": "plane"},
    "calendar": {"days": 7},
    "streams": {"glass": {"frequency": 1}},
    "shifts": {"morning": {"start": "06:00", "end": "14:00"}},
    "vehicles": {
        "truck": {"capacity_kg": 5000, "speed_kmh": 60, "cost_per_km": 1, "co2_kg_per_km": 2}
    },
    "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
}
WORKDAYS = {"days": 7, "weekdays": ["mon", "tue", "wed", "thu", "fri"]}


def bank(name, x, kg_per_day, capacity_kg="", **more):
    return {"id": name, "x": x, "y": 0, "kg_per_day": kg_per_day, "capacity_kg": capacity_kg} | more


def week(*stops, **tables):
    return town_from(WEEK | tables, list(stops))


def on_mondays(scenario):
    return plan_of(route(*scenario.stops.ids))
