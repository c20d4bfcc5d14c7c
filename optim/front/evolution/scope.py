"""What the evolutionary methods refuse: rules that their encoding cannot express."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wastetwin.optim.scope import recycling_rules, timed_rules
from wastetwin.scenarios.checker.load import Load
from wastetwin.scenarios.faults import Fault, raise_if_any, some_of
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.model.scenario import Scenario

MOST_PLACES = 1200  # every leg is held, for each type of vehicle


def require_expressible(scenario: Scenario) -> None:
    remedy = "Use the default method."
    faults = [
        Fault(str(scenario.file), key, f"the evolutionary methods {lack}", remedy)
        for key, lack in _lacks(scenario)
    ]
    raise_if_any(faults)


def _lacks(scenario: Scenario) -> Iterator[tuple[str, str]]:
    settings = scenario.settings
    if len(scenario.places) > MOST_PLACES:
        yield "stops", f"take {MOST_PLACES:,} places at most, not {len(scenario.places):,}"
    elif heavy := _beyond_one_load(scenario):
        yield "stops", f"empty a stop in one call, and no vehicle holds {some_of(heavy)}"
    for key, rule in (*recycling_rules(scenario), *timed_rules(scenario)):
        yield key, f"know no {rule}"
    shifts = sorted(settings.shifts.items(), key=lambda it: it[1].start)
    for vehicle in (it for it in settings.vehicles.values() if not it.hired):
        worked = [it for it in shifts if vehicle.works(it[0])]
        for (earlier, one), (name, other) in pairwise(worked):
            if other.start < one.end_min:
                yield f"shifts.{name}.start", f"cannot share a vehicle while {earlier} lasts"
                return


def _beyond_one_load(scenario: Scenario) -> list[str]:
    """The stops that only repeated calls could empty."""
    settings, stops = scenario.settings, scenario.stops
    loads = list(map(Load, stops.kg, stops.kg * m3_per_kg(settings, stops)))
    fits, by_rule_4 = np.zeros((2, len(stops)), dtype=bool)
    for shift, name in {(shift, vehicle) for shift, _, vehicle, _ in scenario.crews()}:
        vehicle, allowed = settings.vehicles[name], scenario.open_to(name, shift)
        fits |= allowed & np.array([load.fits(vehicle) for load in loads], dtype=bool)
        by_rule_4 |= allowed & bool(settings.facilities and not vehicle.compartments_kg)
    return [stops.ids[stop] for stop in np.flatnonzero(by_rule_4 & ~fits)]
