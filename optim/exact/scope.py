"""What the exact method refuses: rules that it does not model, and sizes beyond it."""

from collections.abc import Iterator
from itertools import islice

from wastetwin.optim.exact.layouts import choices_of_centres
from wastetwin.optim.scope import require_settled_areas, timed_rules
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal
from wastetwin.scenarios.model.scenario import Scenario

MOST_STOPS = 60  # a set of stops is the bits of one integer, and so is a set of facilities
MOST_FACILITIES = 20
MOST_STOPS_PER_CREW = 25
MOST_CREW_KINDS = 60
MOST_LAYOUTS = 1000


def require_in_scope(scenario: Scenario, most_stops_per_crew: int = MOST_STOPS_PER_CREW) -> None:
    require_settled_areas(scenario)
    file = str(scenario.file)
    faults = [
        Fault(
            file,
            key,
            f"the exact method does not model {rule}",
            "Use the default, --method search, or remove it.",
        )
        for key, rule in _foreign_rules(scenario)
    ] + [
        Fault(
            file,
            key,
            f"the exact method takes at most {most} {things}, and there are {count:,}",
            "Use the default, --method search, or plan a part of the town.",
        )
        for key, things, count, most in _sizes(scenario, most_stops_per_crew)
        if count > most
    ]
    raise_if_any(faults)
    if any(True for _ in islice(choices_of_centres(scenario), MOST_LAYOUTS, None)):
        problem = f"the exact method takes at most {MOST_LAYOUTS:,} ways to open the candidates"
        remedy = "Use the default, --method search, or offer fewer sites or technologies."
        raise refusal(file, "facilities", problem, remedy)


def _foreign_rules(scenario: Scenario) -> Iterator[tuple[str, str]]:
    yield from timed_rules(scenario)
    for name, vehicle in scenario.settings.vehicles.items():
        if vehicle.min_speed_kmh not in (None, vehicle.speed_kmh):
            yield f"vehicles.{name}.min_speed_kmh", "chosen speeds"


def _sizes(scenario: Scenario, most_stops_per_crew: int) -> Iterator[tuple[str, str, int, int]]:
    crews = scenario.crews()
    pairs = {(vehicle, shift) for shift, _, vehicle, _ in crews}
    widest = max((int(scenario.open_to(*pair).sum()) for pair in pairs), default=0)
    yield "stops", "stops", len(scenario.stops), MOST_STOPS
    yield "stops", "stops open to one vehicle type in one shift", widest, most_stops_per_crew
    yield "facilities", "facilities", len(scenario.settings.facilities), MOST_FACILITIES
    yield "depots", "combinations of depot, vehicle type and shift", len(crews), MOST_CREW_KINDS
