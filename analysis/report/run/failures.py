"""The routes that fail most, and what in the plan exposes them."""

from collections.abc import Iterator, Sequence

import numpy as np

from wastetwin.analysis.numbers import counted, duration, mass, percent
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.study import RunStudy
from wastetwin.analysis.stress import RouteRisk
from wastetwin.scenarios import tallying

MOST_SHOWN = 8
_NOTABLE_QUEUE_MIN = 1.0
_CHANCES = {"waste_left": "Leaves waste", "overtime": "Overtime", "forced_unload": "Forced unload"}


def failing_routes(study: RunStudy) -> list[RouteRisk]:
    """Leaving waste is the gravest failure, so it ranks first."""
    failing = (risk for risk in study.stress.routes if risk.chances["trouble"].days)
    order = ("waste_left", "trouble")
    return sorted(failing, key=lambda risk: [-risk.chances[name].share for name in order])


def failure_table(study: RunStudy, caption: str, risks: Sequence[RouteRisk]) -> Table:
    columns = [
        words("Route"),
        *(Column(title) for title in _CHANCES.values()),
        Column("Extra cost", f"{study.money.unit} a {study.period}".strip(), minor=True),
        Column("Why", numeric=False, wide=True),
    ]
    scale = max((abs(risk.excess_cost) for risk in risks), default=0.0)
    rows = [
        Row(
            [
                risk.label,
                *(percent(risk.chances[name].share) for name in _CHANCES),
                study.money.figure(risk.excess_cost, max(scale, 1), signed=True),
                " ".join(causes(study, risk)),
            ]
        )
        for risk in risks
    ]
    return Table(caption, columns, rows)


def causes(study: RunStudy, risk: RouteRisk) -> Iterator[str]:
    """Facts of the plan and the replays that bear on the failures this route has."""
    if risk.chances["waste_left"].days or risk.chances["overtime"].days:
        yield _time_to_spare(study, risk.route)
        yield from _late_handover(study, risk.route)
        if risk.means["queue_min"] >= _NOTABLE_QUEUE_MIN:
            yield f"It queues {duration(risk.means['queue_min'])} a {study.period} to unload."
    if risk.chances["forced_unload"].days:
        yield _room_to_spare(study, risk.route)


def _time_to_spare(study: RunStudy, position: int) -> str:
    shift = study.scenario.settings.shifts[study.plan.routes[position].shift]
    spare_min = shift.end_min - study.verdict.schedules[position].home_min
    if round(spare_min) == 0:
        return "It is planned home just as the shift ends."
    side = "before" if spare_min > 0 else "after"
    return f"It is planned home {duration(abs(spare_min))} {side} the shift ends."


def _late_handover(study: RunStudy, position: int) -> Iterator[str]:
    shifts, route = study.scenario.settings.shifts, study.plan.routes[position]
    start_min = route.scheduled_start_min(shifts[route.shift])
    for risk in study.stress.routes:
        earlier, overtime = study.plan.routes[risk.route], risk.chances["overtime"]
        shift = shifts[earlier.shift]
        same_vehicle = (earlier.vehicle_key, earlier.day) == (route.vehicle_key, route.day)
        back_to_back = shift.start < shifts[route.shift].start and shift.end_min >= start_min
        if same_vehicle and back_to_back and overtime.days:
            often = f"{percent(overtime.share)} of {study.period}s"
            yield f"Its vehicle is back late from shift {earlier.shift} on {often}."


def _room_to_spare(study: RunStudy, position: int) -> str:
    settings, schedule = study.scenario.settings, study.verdict.schedules[position]
    capacity_kg = settings.vehicles[study.plan.routes[position].vehicle].capacity_kg
    if planned := round(schedule.tally[tallying.FORCED_UNLOADS]):
        extra = counted(planned, "extra call")
        return f"Stops that hold more than its {mass(capacity_kg)} take {extra} even as planned."
    if settings.rules.unloading == "when-full":
        return "By the scenario's rule, it unloads only when it is full."
    shares = {"fullest load": max(call.load_kg for call in schedule.calls) / capacity_kg}
    shares |= _compartment_shares(study, position)
    fullest = max(shares, key=shares.__getitem__)
    return f"Its {fullest} is planned at {percent(shares[fullest])} of capacity."


def _compartment_shares(study: RunStudy, position: int) -> dict[str, float]:
    """How full each gets at most. Any tip ends a trip, since a row of them empties the vehicle."""
    scenario, streams = study.scenario, list(study.scenario.settings.streams)
    room_kg = scenario.settings.vehicles[study.plan.routes[position].vehicle].compartments_kg
    held_kg, most_kg = np.zeros((2, len(streams)))
    for call in study.verdict.schedules[position].calls:
        is_stop = scenario.places.is_stop(call.place)
        held_kg = held_kg + call.kg * scenario.shares[call.place] if is_stop else 0 * held_kg
        most_kg = np.maximum(most_kg, held_kg)
    return {f"{it} compartment": most_kg[streams.index(it)] / kg for it, kg in room_kg.items()}
