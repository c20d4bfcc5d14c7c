"""What the exact method refuses: rules that it does not model, and sizes beyond it."""

from collections.abc import Iterator

from wastetwin.scenarios.faults import Fault, raise_if_any
from wastetwin.scenarios.model.scenario import Scenario

MOST_STOPS = 60  # a set of stops is the bits of one integer, and so is a set of facilities
MOST_FACILITIES = 20
MOST_STOPS_PER_CREW = 25
MOST_CREW_KINDS = 60


def require_in_scope(scenario: Scenario) -> None:
    file = str(scenario.file)
    faults = [
        Fault(
            file,
            key,
            f"the exact method does not model {rule}",
            "Use --method search, or remove it.",
        )
        for key, rule in _foreign_rules(scenario)
    ] + [
        Fault(
            file,
            key,
            f"the exact method takes at most {most} {things}, and there are {count:,}",
            "Use --method search, or plan a part of the town.",
        )
        for key, things, count, most in _sizes(scenario)
        if count > most
    ]
    raise_if_any(faults)


def _foreign_rules(scenario: Scenario) -> Iterator[tuple[str, str]]:
    settings = scenario.settings
    for name, shift in settings.shifts.items():
        if shift.breaks:
            yield f"shifts.{name}.breaks", "breaks"
    for name in settings.traffic:
        yield f"traffic.{name}", "speed by time of day"
    for name in settings.transfer_points:
        yield f"facilities.{name}.transfer", "transfer points"


def _sizes(scenario: Scenario) -> Iterator[tuple[str, str, int, int]]:
    crews = scenario.crews()
    pairs = {(vehicle, shift) for shift, _, vehicle, _ in crews}
    widest = max((int(scenario.open_to(*pair).sum()) for pair in pairs), default=0)
    yield "stops", "stops", len(scenario.stops), MOST_STOPS
    yield "stops", "stops open to one vehicle type in one shift", widest, MOST_STOPS_PER_CREW
    yield "facilities", "facilities", len(scenario.settings.facilities), MOST_FACILITIES
    yield "depots", "combinations of depot, vehicle type and shift", len(crews), MOST_CREW_KINDS
