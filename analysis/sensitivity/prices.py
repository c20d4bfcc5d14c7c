"""The prices behind each component of the cost, and when crews act on them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings

# Component: (what a reader calls its prices, their keys). A star stands for every name.
PRICES = {
    "cost_fixed": ("Vehicles’ fixed cost", "vehicles.*.fixed_cost"),
    "cost_travel": ("Cost per kilometre", "vehicles.*.cost_per_km"),
    "cost_labour": ("Wages", "vehicles.*.crew_cost vehicles.*.cost_per_hour"),
    "cost_overtime": ("Overtime rate", "vehicles.*.overtime_cost_per_hour"),
    "cost_processing": ("Processing price", "streams.*.processing_cost_per_t"),
    "cost_windows": ("Window penalties", "rules.early_cost_per_min rules.late_cost_per_min"),
    "cost_unserved": ("Penalty for waste left", "streams.*.unserved_cost_per_t"),
    "cost_fuel": ("Fuel price", "vehicles.*.fuel.price_per_l"),
    "cost_waiting": ("Price of waiting", "vehicles.*.wait_cost_per_hour"),
    "cost_sites": (
        "Costs of depots and facilities",
        "depots.*.opening_cost depots.*.running_cost "
        "facilities.*.opening_cost facilities.*.running_cost "
        "facilities.*.technologies.*.opening_cost facilities.*.technologies.*.running_cost",
    ),
    "cost_outbound": (
        "Outbound transfer prices",
        "outbound.cost_per_km outbound.cost_per_hour outbound.fuel.price_per_l",
    ),
    "cost_haul_packing": ("Packing price", "haul.cost_per_pack"),
    "cost_haul_road": (
        "Container truck prices",
        "haul.trucks.fixed_cost haul.trucks.cost_per_km haul.trucks.cost_per_hour",
    ),
    "cost_haul_loading": ("Train loading price", "haul.stations.*.cost_per_pack"),
    "cost_haul_windows": ("Late train penalty", "haul.stations.*.late_cost_per_min"),
    "cost_haul_rail": (
        "Train prices",
        "haul.trains.*.fixed_cost haul.trains.*.cost_per_km haul.trains.*.cost_per_t_km",
    ),
    "cost_haul_gate": ("Gate fees", "haul.destinations.*.gate_fee_per_t"),
    "cost_haul_waiting": ("Waiting pack penalty", "haul.waiting_cost_per_pack"),
}
_STOP_COLUMNS = {
    "cost_windows": ("early_cost_per_min", "late_cost_per_min"),
    "cost_unserved": ("unserved_cost_per_t",),
}


def with_prices(component: str, scenario: Scenario, by: float) -> Scenario:
    """Every price of one component multiplied, those in the table of stops too."""
    stops = scenario.stops
    columns = {name: getattr(stops, name) * by for name in _STOP_COLUMNS.get(component, ())}
    settings = scaled(with_overtime_rates(scenario.settings), PRICES[component][1], by)
    return replace(scenario, settings=settings, stops=replace(stops, **columns))


def with_overtime_rates(settings: Settings) -> Settings:
    """A rate that is not set follows the wage, so one factor would move two components."""
    vehicles = {
        name: it.model_copy(update={"overtime_cost_per_hour": it.cost_per_hour})
        for name, it in settings.vehicles.items()
        if it.overtime_cost_per_hour is None
    }
    return settings.model_copy(update={"vehicles": settings.vehicles | vehicles})


def priced_components(scenario: Scenario) -> Iterator[str]:
    """Those with some price above zero."""
    same = with_overtime_rates(scenario.settings)
    for component in PRICES:
        columns = (getattr(scenario.stops, name) for name in _STOP_COLUMNS.get(component, ()))
        if with_prices(component, scenario, 2).settings != same or any(
            (column > 0).any() for column in columns
        ):
            yield component


def scaled(settings: Settings, keys: str, by: float) -> Settings:
    for key in keys.split():
        settings = _scaled(settings, key.split("."), by)
    return settings


def _scaled(value: Any, path: Sequence[str], by: float) -> Any:
    if value is None:
        return None
    if isinstance(value, BaseModel):
        return value.model_copy(update={path[0]: _scaled(getattr(value, path[0]), path[1:], by)})
    if isinstance(value, dict):
        return {name: _scaled(entry, path[1:], by) for name, entry in value.items()}
    return value * by


def passive_prices(settings: Settings, tips_as_planned: bool) -> set[str]:
    """The components whose prices change nothing that happens under a held plan.

    Crews weigh kilometres against wages when they choose when or where to tip, and container
    trucks weigh prices when they choose a road or a destination for a surplus.
    """
    passive = set(PRICES)
    may_close = settings.disruptions.closed or any(
        site.closes is not None or site.transfer for site in settings.facilities.values()
    )
    choose_tips = len(settings.facilities) > 1 and (may_close or not tips_as_planned)
    if settings.rules.unloading == "best" or choose_tips:
        passive -= {"cost_travel", "cost_labour", "cost_fuel"}
    if haul := settings.haul:
        if len(haul.destinations) > 1:
            passive -= {"cost_haul_road", "cost_haul_gate"}
        if haul.weights.co2_kg or haul.weights.accidents:
            passive -= {"cost_haul_road"}
    return passive
