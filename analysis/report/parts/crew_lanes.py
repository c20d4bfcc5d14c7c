"""The shifts of a timeline: one lane for each route."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from wastetwin.analysis.report.parts.timeline import MARKS, Group, Lane, Span, joined
from wastetwin.scenarios.checker.schedule import Schedule
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.events import Event

_SPAN_OF_EVENT = {
    "collect": "collect",
    "unload": "handle",
    "queue": "wait",
    "wait": "wait",
    "handover": "wait",
    "break": "rest",
    "breakdown": "down",
    "accident": "down",
    "stranded": "stranded",
    "overflow": "overflow",
    "give_up": "give-up",
}


def vehicle_label(route: Route) -> str:
    return route.label.removesuffix(f", {route.shift}")


def shift_groups(
    scenario: Scenario, plan: Plan, verdict: Verdict, events: Iterable[Event]
) -> Iterator[Group]:
    by_route = defaultdict(list)
    for event in events:
        by_route[event.route].append(event)
    lanes = defaultdict(list)
    for position, schedule in verdict.schedules.items():
        route = plan.routes[position]
        shift = scenario.settings.shifts[route.shift]
        bands = [Span("open", shift.start, shift.end_min)]
        if shift.max_overtime_min:
            bands.append(Span("grace", shift.end_min, shift.deadline_min))
        planned, replayed = _planned(scenario, schedule), _replayed(by_route[position])
        lanes[route.shift].append(Lane(vehicle_label(route), bands, planned, replayed))
    for name, shift_lanes in lanes.items():
        shift = scenario.settings.shifts[name]
        hours = f"{show_clock(shift.start)} to {show_clock(shift.end_min)}"
        yield Group(f"Shift {name}, {hours}", shift_lanes)


def _planned(scenario: Scenario, schedule: Schedule) -> list[Span]:
    first, *calls, home = schedule.calls
    calls += [home] if home.kg < 0 else []
    halts = [Span("wait", first.arrive_min, first.leave_min)]
    for call in calls:
        kind = "collect" if scenario.places.is_stop(call.place) or call.kg > 0 else "handle"
        halts.append(Span("wait", call.arrive_min, call.begin_min))
        halts.append(Span(kind, call.begin_min, call.leave_min))
    for rest in schedule.rests:
        halts.append(Span("wait", rest.start_min - rest.idle_min, rest.start_min))
        halts.append(Span("rest", rest.start_min, rest.end_min))
    halts.sort(key=lambda halt: halt.start_min)
    return _round(first.arrive_min, schedule.home_min, halts)


def _replayed(events: list[Event]) -> list[Span]:
    if not events:
        return []
    halts = [
        Span(_SPAN_OF_EVENT[event.kind], event.start_min, event.end_min)
        for event in events
        if event.kind in _SPAN_OF_EVENT
    ]
    if not any(event.kind in ("drive", "collect") for event in events):
        return [halt._replace(kind="absent") if halt.kind == "give-up" else halt for halt in halts]
    # A breakdown or accident may take no time, and must show all the same.
    halts += [Span("incident", it.start_min, it.start_min) for it in halts if it.kind == "down"]
    return _round(events[0].start_min, max(event.end_min for event in events), halts)


def _round(start_min: float, home_min: float, halts: list[Span]) -> list[Span]:
    """The drive from stop to stop counts as collecting, or a round would be a bar code."""
    felt = (halt for halt in halts if halt.kind != "wait" or halt.end_min - halt.start_min > 0.01)
    on_top = sorted(joined(felt, "collect"), key=lambda span: span.kind in MARKS)
    return [Span("drive", start_min, home_min), *on_top]
