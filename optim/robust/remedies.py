"""What would meet a service level that the scenario cannot. Each is tried in the twin."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from wastetwin.optim.robust.fleets import fleet_keys, fleet_of, with_room_to_grow
from wastetwin.optim.robust.hauling import best_hauled, hauled_on_means
from wastetwin.optim.robust.hedging import hedged
from wastetwin.optim.robust.workshop import Candidate, Workshop, best_of
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.model.clock import DAY_MIN, format_clock
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.levels import Level

_Change: TypeAlias = tuple[str, dict[str, Any]]  # in words, and as overrides
_Lever: TypeAlias = Callable[[Settings], Iterator[_Change]]  # ever larger changes

_MINUTES = (15, 30, 60, 120, 240)
_PERCENTS = (10, 25, 50, 100, 200)
_FLEET_SHARE = 0.4  # of the budget, and on top of it


@dataclass(frozen=True)
class Remedy:
    change: str
    overrides: dict[str, Any]
    share_met: float  # of the days of choice
    added_cost: float  # a day, on those days


def remedies(shop: Workshop, chosen: Candidate, level: Level) -> Iterator[Remedy]:
    """The least of each kind of change that is enough."""
    for lever in _LEVERS[level.service]:
        for change, overrides in lever(shop.scenario.settings):
            tried = None if shop.stopped else _tried(shop, chosen, level, overrides)
            if tried and tried.usable and tried.score.meets(level):
                yield _remedy(change, overrides, chosen, tried, level)
                break
    if level in shop.attitude.crew_levels and not shop.stopped:
        yield from _more_vehicles(shop, chosen, level)


def _tried(
    shop: Workshop, chosen: Candidate, level: Level, overrides: dict[str, Any]
) -> Candidate | None:
    """The same routes. None if the scenario does not allow the change."""
    try:
        scenario = with_overrides(shop.scenario, overrides)
    except InputError:
        return None
    if level in shop.attitude.crew_levels:
        return shop.judged(chosen.plan.model_copy(update={"haul": None}), scenario)
    return best_hauled(shop, hauled_on_means(shop, chosen, scenario), scenario)


def _remedy(
    change: str, overrides: dict[str, Any], chosen: Candidate, tried: Candidate, level: Level
) -> Remedy:
    """Compared in the costs that both have: a change for the crews is tried without the haul."""
    costs = [name for name in tried.score.days.daily if name.startswith("cost_")]
    added_cost = sum(tried.score.mean(name) - chosen.score.mean(name) for name in costs)
    return Remedy(change, overrides, 1 - tried.score.failures[level].share, added_cost)


def _more_vehicles(shop: Workshop, chosen: Candidate, level: Level) -> Iterator[Remedy]:
    roomy = with_room_to_grow(shop.scenario)
    found = [it for it in hedged(shop, chosen, _FLEET_SHARE, roomy) if it.score.meets(level)]
    if not found or not (best := best_of(*found)).usable:
        return
    depots, needed = shop.scenario.settings.depots, fleet_of(roomy, best.plan)
    owned = {key: depots[key[0]].fleet.get(key[1], 0) for key in needed}
    fleet = {key: count for key, count in needed.items() if count > owned[key]}
    more = [f"{count - owned[it]} more {it[1]} at {it[0]}" for it, count in fleet.items()]
    yield _remedy(" and ".join(more) or "a longer search", fleet_keys(fleet), chosen, best, level)


def _more_overtime(settings: Settings) -> Iterator[_Change]:
    for minutes in _MINUTES:
        keys = {
            f"shifts.{name}.max_overtime_min": shift.max_overtime_min + minutes
            for name, shift in settings.shifts.items()
        }
        yield f"allowing {minutes} min more overtime", keys


def _longer_shifts(settings: Settings) -> Iterator[_Change]:
    for minutes in _MINUTES:
        keys = {
            f"shifts.{name}.end": format_clock(shift.end_min + minutes)
            for name, shift in settings.shifts.items()
        }
        yield f"shifts that end {minutes} min later", keys


def _larger_vehicles(settings: Settings) -> Iterator[_Change]:
    sizes = {
        f"vehicles.{name}.{key}": size
        for name, vehicle in settings.vehicles.items()
        for key, size in (
            ("capacity_kg", vehicle.capacity_kg),
            ("capacity_m3", vehicle.capacity_m3),
            *((f"compartments_kg.{it}", kg) for it, kg in vehicle.compartments_kg.items()),
        )
        if size
    }
    for percent in _PERCENTS:
        keys = {key: float(f"{size * (1 + percent / 100):.6g}") for key, size in sizes.items()}
        yield f"vehicles that hold {percent}% more", keys


def _more_container_trucks(settings: Settings) -> Iterator[_Change]:
    assert settings.haul
    for more in (1, 2, 4):
        keys = {f"haul.trucks.fleet.{it}": n + more for it, n in settings.haul.trucks.fleet.items()}
        yield f"{more} more container truck{'s' * (more > 1)} at each facility", keys


def _later_trains(settings: Settings) -> Iterator[_Change]:
    assert settings.haul
    for minutes in _MINUTES:
        keys = {
            f"haul.stations.{station}.windows.{name}.closes": format_clock(
                (window.closes + minutes) % DAY_MIN
                if window.closes <= DAY_MIN
                else window.closes + minutes
            )
            for station, site in settings.haul.stations.items()
            for name, window in site.windows.items()
        }
        yield f"loading windows that close {minutes} min later", keys


def _longer_trains(settings: Settings) -> Iterator[_Change]:
    assert settings.haul
    for percent in _PERCENTS[1:]:
        keys = {
            f"haul.trains.{name}.capacity_packs": -(-train.capacity_packs * (100 + percent) // 100)
            for name, train in settings.haul.trains.items()
        }
        yield f"trains that hold {percent}% more", keys


def _road_as_last_resort(_: Settings) -> Iterator[_Change]:
    yield "sending by road what no train takes", {"haul.missed_train": "road"}


_LEVERS: dict[str, tuple[_Lever, ...]] = {
    "all-collected": (_more_overtime, _larger_vehicles),
    "no-overtime": (_longer_shifts, _larger_vehicles),
    "no-forced-unload": (_larger_vehicles,),
    "train-caught": (_later_trains, _more_container_trucks),
    "all-shipped": (_road_as_last_resort, _later_trains, _longer_trains, _more_container_trucks),
}
