"""Lists the rules in force, each with its key, for the planners that refuse some of them."""

from collections import Counter
from collections.abc import Iterator

from wastetwin.scenarios.areas import area_units
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.scenario import Scenario


def timed_rules(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Those under which a route's minutes are no plain sum of its own legs and calls."""
    settings = scenario.settings
    for name in (name for name, shift in settings.shifts.items() if shift.breaks):
        yield f"shifts.{name}.breaks", "breaks"
    for name in settings.traffic:
        yield f"traffic.{name}", "traffic"
    for name in settings.transfer_points:
        yield f"facilities.{name}.transfer", "transfer points"


def recycling_rules(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """The time that bins take is plain service time, and so no such rule."""
    settings = scenario.settings
    if settings.bins.spacing_m:
        yield "bins.spacing_m", "driving within a site"
    for name in (name for name, depot in settings.depots.items() if depot.unload_min):
        yield f"depots.{name}.unload_min", "unloading at a depot"
    if settings.outbound:
        yield "outbound", "transfer to a sorting station"
    if settings.rules.areas == "today" or _ties_stops_together(scenario):
        yield "rules.areas", "service areas"


def require_settled_areas(scenario: Scenario) -> None:
    """On one day `by-stream` holds by itself, since each stop has one visit."""
    if _ties_stops_together(scenario):
        problem = "the planners of one day do not choose one depot for all the stops of a site"
        remedy = 'Use `calendar` with --set calendar.days=1, or name the depots and use "today".'
        raise refusal(scenario.file, "rules.areas", problem, remedy)


def _ties_stops_together(scenario: Scenario) -> bool:
    settings = scenario.settings
    if settings.rules.areas != "by-depot" or len(settings.depots) == 1:
        return False
    return max(Counter(area_units(scenario)).values(), default=0) > 1
