"""The rest of a day as a scenario of its own, so that the search and the checker apply as they are.

Shifts begin now, and the stops that are done are gone. A crew that is under way gets a made-up
first stop, which lies where it stands, holds its load, and takes no time to reach from its depot.
That load is a stream of its own, unless it lies in compartments.
What lies at a transfer point becomes a made-up stop for trucks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from wastetwin.optim.midday.standing import Situation, Standing
from wastetwin.optim.midday.travel import NO_DEPOT, TravelFromHere
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Depot, Facility, Settings, Shift, Stream, Vehicle
from wastetwin.scenarios.model.stops import ANY_SHIFT, Stops
from wastetwin.scenarios.steering import ranks_of

_SHIFT_STEP_MIN = 1e-4  # keeps the order of shifts that all begin now
_DAWDLING_PER_MIN = 1e4  # so that a crew that is under way is given no later start


class MadeUp(NamedTuple):
    id: str  # also that of its stream
    at: str
    kg: float
    sources: tuple[str, ...]  # the stops that its waste comes from
    crew: Standing | None  # None at a transfer point


@dataclass(frozen=True)
class Remainder:
    scenario: Scenario
    made_up: tuple[MadeUp, ...]  # its last stops

    @classmethod
    def of(cls, whole: Scenario, situation: Situation, crews: Sequence[Standing]) -> "Remainder":
        """`crews` are those that go on. The sites of `whole` are settled, and stay so."""
        index, kg = whole.places.index, whole.stops.kg
        made_up = [
            MadeUp(f"the load of {it.route.label}", it.at, it.load_kg, _sources(whole, it), it)
            for it in crews
        ] + [
            MadeUp(f"the waste at {point}", point, sum(kg[index[it]] for it in stops), stops, None)
            for point, stops in situation.heaps.items()
        ]
        kept = np.flatnonzero([name not in situation.done for name in whole.stops.ids])
        settings = _settings(whole, situation.now_min, made_up)
        settings = settings.model_copy(update={"depots": _depots(whole, situation, crews)})
        stops = _stops(whole, settings, kept, made_up)
        places = Places.of(settings, stops)
        sites = np.arange(len(whole.stops), len(whole.places))
        real = np.array([*kept, *(index[it.at] for it in made_up), *sites], dtype=np.int64)
        depots, ranks = np.full(len(places), NO_DEPOT), np.zeros(len(places), np.int64)
        for place, crew in enumerate(crews, len(kept)):
            depots[place], ranks[place] = places.index[crew.route.depot], _rank_at(whole, crew)
        travel = TravelFromHere(places, whole.travel, real, depots, ranks)
        rest = replace(whole, settings=settings, stops=stops, places=places, travel=travel)
        return cls(replace(rest, sites=(), unsited=None), tuple(made_up))


def _rank_at(whole: Scenario, crew: Standing) -> int:
    """It faces as its plan has it, or else with the stop at its kerb."""
    path = (crew.route.depot, *crew.route.visits)
    return int(ranks_of(whole, crew.route)[path.index(crew.at)]) if crew.at in path else 0


def _sources(whole: Scenario, crew: Standing) -> tuple[str, ...]:
    """Of a load that the plan cannot account for, the first stop of the route tells the kind."""
    places = whole.places
    for names, most in ((crew.aboard, None), (crew.route.visits, 1)):
        if stops := [it for it in names if places.is_stop(places.index[it])]:
            return tuple(stops[:most])
    return ()


def _settings(whole: Scenario, now_min: float, made_up: Sequence[MadeUp]) -> Settings:
    settings, names = whole.settings, list(whole.settings.streams)
    streams, kinds = dict(settings.streams), {}
    for stop in made_up:
        rows = [whole.places.index[name] for name in stop.sources]
        kg = whole.stops.kg[rows]
        m3 = kg @ m3_per_kg(settings, whole.stops)[rows]
        kinds[stop.id] = {names[it] for it in whole.holds[rows].nonzero()[1]}
        density = kg.sum() / m3 if m3 else None
        if stop.crew and density:  # whatever it is made of, it is on board
            density = max(density, stop.kg / settings.vehicles[stop.crew.route.vehicle].room_m3)
        streams[stop.id] = Stream().model_copy(update={"density_kg_per_m3": density})

    def carried(vehicle: Vehicle) -> tuple[str, ...]:
        own = [name for name in names if vehicle.carries(name)]
        fits = (
            it for it in made_up if it.crew or (not vehicle.on_foot and kinds[it.id] <= set(own))
        )
        return *own, *(it.id for it in fits)

    def accepted(site: Facility) -> tuple[str, ...]:
        fits = (name for name, kind in kinds.items() if all(map(site.takes, kind)))
        return () if site.accepts == () else (*filter(site.takes, names), *fits)

    vehicles = {
        name: it.model_copy(update={"streams": carried(it), **_loading(it, names)})
        for name, it in settings.vehicles.items()
    }
    facilities = {
        name: it.model_copy(update={"accepts": accepted(it)})
        for name, it in settings.facilities.items()
    }
    changes = {"streams": streams, "vehicles": vehicles, "facilities": facilities, "haul": None}
    return settings.model_copy(update=changes | {"shifts": _shifts(settings, now_min)})


def _loading(vehicle: Vehicle, streams: list[str]) -> dict[str, object]:
    """A made-up stream takes no time to load."""
    rate = vehicle.loading_min_per_t
    return (
        {}
        if isinstance(rate, dict) or not rate
        else {"loading_min_per_t": dict.fromkeys(streams, rate)}
    )


def _depots(
    whole: Scenario, situation: Situation, going_on: Sequence[Standing]
) -> dict[str, Depot]:
    """With what is left of their capacity. A load on board is loaded again, so it stays in that."""
    settings, places = whole.settings, whole.places
    spent_kg, loads_kg = (dict.fromkeys(settings.depots, 0.0) for _ in range(2))
    for crew in situation.standings:
        if not settings.vehicles[crew.route.vehicle].hired:
            stops = places.stops_among(crew.past)
            spent_kg[crew.route.depot] += whole.stops.kg[stops].sum()
            loads_kg[crew.route.depot] += crew.load_kg * (crew in going_on)
    return {
        name: depot
        if depot.capacity_kg is None
        else depot.model_copy(
            update={"capacity_kg": max(0.0, depot.capacity_kg - spent_kg[name]) + loads_kg[name]}
        )
        for name, depot in settings.depots.items()
    }


def _shifts(settings: Settings, now_min: float) -> dict[str, Shift]:
    """Times are counted on from midnight, as the shift reads them."""
    order = sorted(settings.shifts, key=lambda name: settings.shifts[name].start)
    shifts = {}
    for name, shift in settings.shifts.items():
        start = max(shift.start, now_min + _SHIFT_STEP_MIN * order.index(name))
        end = max(shift.end_min, start)
        overtime_min = max(0.0, shift.deadline_min - end)
        shifts[name] = shift.model_copy(
            update={"start": start, "end": end, "max_overtime_min": overtime_min}
        )
    return shifts


def _stops(whole: Scenario, settings: Settings, kept: Ints, made_up: Sequence[MadeUp]) -> Stops:
    real, rows = whole.stops.subset(kept), [_row(whole, settings, stop) for stop in made_up]
    columns: dict[str, Any] = {"recorded": None, "law": None}  # these are of whole days
    if whole.stops.shares is not None or any(it.crew and it.crew.compartments_kg for it in made_up):
        columns["shares"] = np.pad(whole.shares[kept], ((0, 0), (0, len(made_up))))
    for field in fields(Stops):
        column = columns.get(field.name, getattr(real, field.name))
        added = [row.get(field.name, np.nan) for row in rows]
        if isinstance(column, tuple):
            columns[field.name] = (*column, *added)
        elif isinstance(column, np.ndarray):
            more = np.array(added, column.dtype).reshape(-1, *column.shape[1:])
            columns[field.name] = np.concatenate([column, more])
    return replace(real, **columns)


def _row(whole: Scenario, settings: Settings, stop: MadeUp) -> dict[str, object]:
    """It has no price for being left, or is pinned to its crew, so it must be served."""
    row: dict[str, object] = {
        "ids": stop.id,
        "labels": "",
        **dict.fromkeys(("neighbourhoods", "sites", "depots"), ""),
        **dict.fromkeys(("bins", "weekdays"), 0),
        "positions": whole.places.positions[whole.places.index[stop.at]],
        "kg": stop.kg,
        "listed_kg": stop.kg,
        "stream": (stream := list(settings.streams).index(stop.id)),
        "shares": np.eye(len(settings.streams))[stream],
    }
    if not stop.crew:
        return row | {"shift": ANY_SHIFT, "service_min": settings.facilities[stop.at].service_min}
    shift = stop.crew.route.shift
    row |= {
        "shift": list(settings.shifts).index(shift),
        "service_min": 0.0,
        "latest": settings.shifts[shift].start,
        "late_cost_per_min": _DAWDLING_PER_MIN,
    }
    return row | _by_compartment(settings, stop.crew) if stop.crew.compartments_kg else row


def _by_compartment(settings: Settings, crew: Standing) -> dict[str, object]:
    """These are real streams, so the service time takes back the time for loading them."""
    kg = np.pad(crew.compartments_kg, (0, len(settings.streams) - len(crew.compartments_kg)))
    vehicle = settings.vehicles[crew.route.vehicle]
    loading_min = kg @ list(map(vehicle.loading_min_per_kg, settings.streams))
    mix = kg if kg.any() else np.array(list(map(vehicle.carries, settings.streams)))
    return {"stream": mix.argmax(), "shares": mix / mix.sum(), "service_min": -loading_min}
