"""Lays repeated rounds on the days of a calendar, within each day's fleet (CP-SAT)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from wastetwin.optim.areas.materials import Material
from wastetwin.optim.search.outcome import FLEET_FULL
from wastetwin.scenarios import ledger
from wastetwin.scenarios.calendar.days import joined
from wastetwin.scenarios.calendar.needs import calendar_of
from wastetwin.scenarios.calendar.patterns import Pattern
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import LeftStop, Plan, Route
from wastetwin.scenarios.model.scenario import Scenario

# In CP-SAT's deterministic time, so that the days repeat on any machine.
_EFFORT_PER_DUTY = 0.004
_MOST_EFFORT = 2.0
_GRAMS = 1000
_Limit: TypeAlias = tuple[str, str, str]  # a depot, a kind of limit, and any vehicle type


class _Duty(NamedTuple):
    """What one vehicle does on each day of a pattern."""

    routes: list[Route]
    patterns: tuple[Pattern, ...]
    minutes: int
    uses: dict[_Limit, int]


class Timetable(NamedTuple):
    plan: Plan
    fits: bool  # else some rounds found no days, and their stops are unserved


def lay_out(
    scenario: Scenario, materials: Sequence[Material], rounds: Sequence[Plan], quickly: bool = False
) -> Timetable:
    """It places the most work, then with the fewest vehicles, and then most evenly.

    `quickly`, any days that fit will do.
    """
    duties = [it for pair in zip(materials, rounds, strict=True) for it in _duties(*pair)]
    chosen = _first_fit(duties, _limits(scenario))
    if None in chosen or not quickly:
        chosen = _improved(scenario, duties, chosen)
    routes, left = defaultdict[int, list[Route]](list), defaultdict[int, list[LeftStop]](list)
    numbers, stops = Counter[tuple[int, str, str]](), set(scenario.stops.ids)
    for duty, pattern in zip(duties, chosen, strict=True):
        for day in pattern or ():
            numbers[key := (day, *duty.routes[0].vehicle_key[:2])] += 1
            routes[day] += [it.model_copy(update={"number": numbers[key]}) for it in duty.routes]
        for day in () if pattern else duty.patterns[0]:
            names = (name for it in duty.routes for name in it.visits if name in stops)
            left[day] += [LeftStop(id=name, reason=FLEET_FULL) for name in names]
    for material, plan in zip(materials, rounds, strict=True):
        for day in material.patterns[0]:
            left[day] += plan.unserved
    days = {
        day + 1: Plan(routes=(*routes[day],), unserved=(*left[day],)) for day in {*routes, *left}
    }
    return Timetable(joined(days), None not in chosen)


def _duties(material: Material, rounds: Plan) -> Iterator[_Duty]:
    priced, types = check_plan(material.scenario, rounds), material.scenario.settings.vehicles
    numbers = defaultdict[tuple[str, str, int], list[int]](list)
    for number, route in enumerate(rounds.routes):
        numbers[route.vehicle_key].append(number)
    for (depot, vehicle, _), own in numbers.items():
        work = ledger.named(priced.route_metrics[own].sum(axis=0))
        uses = {(depot, "fleet", vehicle): 1}
        if not types[vehicle].hired:
            uses[depot, "vehicles", ""] = 1
            uses[depot, "grams", ""] = round(work["collected_kg"] * _GRAMS)
        routes = [rounds.routes[number] for number in own]
        yield _Duty(routes, material.patterns, 1 + int(work["crew_min"]), uses)


def _limits(scenario: Scenario) -> dict[_Limit, int]:
    limits = {(depot, "fleet", vehicle): it for (depot, vehicle), it in scenario.fleet.items()}
    for name, depot in scenario.settings.depots.items():
        if depot.max_vehicles is not None:
            limits[name, "vehicles", ""] = depot.max_vehicles
        if depot.capacity_kg is not None:
            limits[name, "grams", ""] = round(depot.capacity_kg * _GRAMS)
    return limits


def _first_fit(duties: Sequence[_Duty], limits: dict[_Limit, int]) -> list[Pattern | None]:
    """The most frequent and longest first, each where its depot is least busy."""
    used, minutes = Counter[tuple[_Limit, int]](), Counter[int]()
    chosen: list[Pattern | None] = [None] * len(duties)

    def has_room(duty: _Duty, day: int) -> bool:
        return all(used[it, day] + n <= limits[it] for it, n in duty.uses.items() if it in limits)

    for number in sorted(range(len(duties)), key=lambda k: _precedence(duties[k])):
        duty = duties[number]
        vehicles = (duty.routes[0].depot, "vehicles", "")
        busy = {
            pattern: [
                max(used[vehicles, day] for day in pattern),
                max(map(minutes.__getitem__, pattern)),
            ]
            for pattern in duty.patterns
            if all(has_room(duty, day) for day in pattern)
        }
        chosen[number] = min(busy, key=busy.__getitem__, default=None)
        for day in chosen[number] or ():
            used.update({(limit, day): amount for limit, amount in duty.uses.items()})
            minutes[day] += duty.minutes
    return chosen


def _precedence(duty: _Duty) -> tuple[int, int]:
    return -len(duty.patterns[0]), -duty.minutes


def _improved(
    scenario: Scenario, duties: Sequence[_Duty], first: list[Pattern | None]
) -> list[Pattern | None]:
    from ortools.sat.python import cp_model

    model, limits, total = cp_model.CpModel(), _limits(scenario), cp_model.LinearExpr.sum
    takes = [{it: model.new_bool_var("") for it in duty.patterns} for duty in duties]
    used, minutes, placed = defaultdict(list), defaultdict(list), []
    for duty, choices, hint in zip(duties, takes, first, strict=True):
        (model.add_at_most_one if None in first else model.add_exactly_one)(choices.values())
        for pattern, taken in choices.items():
            model.add_hint(taken, pattern == hint)
            placed.append(duty.minutes * len(pattern) * taken)
            for day in pattern:
                minutes[day].append(duty.minutes * taken)
                for limit, amount in duty.uses.items():
                    used[limit, day].append(amount * taken)
    peaks = {name: model.new_int_var(0, len(duties), "") for name in scenario.settings.depots}
    for (limit, _), terms in used.items():
        if limit in limits:
            model.add(total(terms) <= limits[limit])
        if limit[1] == "vehicles":
            model.add(total(terms) <= peaks[limit[0]])
    most_min = sum(duty.minutes for duty in duties)
    longest_min, shortest_min = (model.new_int_var(0, most_min, "") for _ in range(2))
    for terms in minutes.values() if calendar_of(scenario).balance else ():
        model.add(total(terms) <= longest_min)
        model.add(total(terms) >= shortest_min)
    unplaced = -(len(duties) + 1) * total(placed) if None in first else 0
    model.minimize(
        (most_min + 1) * (unplaced + total([*peaks.values()])) + longest_min - shortest_min
    )
    solver = cp_model.CpSolver()
    options = solver.parameters
    options.max_deterministic_time = min(_EFFORT_PER_DUTY * len(duties), _MOST_EFFORT)
    options.num_workers, options.catch_sigint_signal = 1, False
    # Bounds and symmetries cost more here than they tell.
    options.linearization_level = options.symmetry_level = options.cp_model_probing_level = 0
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return first
    return [next((it for it, taken in own.items() if solver.value(taken)), None) for own in takes]
