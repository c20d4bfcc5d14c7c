"""Checks objectives, hired vehicles, compartments and candidates against the rest."""

from collections.abc import Iterator

from wastetwin.scenarios.faults import Complaint, suggest, undefined
from wastetwin.scenarios.ledger import METRICS
from wastetwin.scenarios.model.settings import Settings


def unworkable_tradeoffs(settings: Settings) -> Iterator[Complaint]:
    for name in settings.objective:
        if name not in METRICS:
            yield f"objective.{name}", "the rounds have no such metric", suggest(name, METRICS)
    if settings.objective and not any(settings.objective.values()):
        yield "objective", "every weight is zero", "Give one of them a weight, such as cost = 1."
    yield from _unworkable_vehicles(settings)
    for name, site in settings.facilities.items():
        for kind, technology in site.technologies.items():
            key = f"facilities.{name}.technologies.{kind}.accepts"
            yield from undefined(key, technology.accepts, "streams", settings.streams)


def _unworkable_vehicles(settings: Settings) -> Iterator[Complaint]:
    for name, vehicle in settings.vehicles.items():
        if vehicle.hired and not settings.facilities:
            problem = "a hired vehicle ends at a facility, and there is none"
            yield f"vehicles.{name}.hired", problem, "Add a [facilities.NAME]."
        for depot, site in settings.depots.items():
            if vehicle.hired and site.fleet.get(name):
                problem = f"{name} is hired, so it has no depot and no limit"
                yield f"depots.{depot}.fleet", problem, "Take it out of the fleet."
        if vehicle.compartments_kg and settings.transfer_points:
            problem = "compartments do not work with transfer points, where streams are mixed"
            yield f"vehicles.{name}.compartments_kg", problem, "Use one or the other."
