"""The rules of docs/operations.md and vehicles.md that a scenario uses, in words."""

from collections.abc import Iterator

from wastetwin.analysis.numbers import duration, listed, number, percent, some_listed
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.operations import Absence
from wastetwin.scenarios.model.settings import Facility, Settings

_MOST_NAMED = 5


def operations(settings: Settings) -> Iterator[str]:
    vehicles, sites = settings.vehicles.items(), settings.facilities.items()
    lists = {
        "Only crews on foot tip at transfer points, which trucks then empty": (
            settings.transfer_points
        ),
        "A vehicle that is early at a facility waits, and none sets off for one that will have "
        "closed": [f"{name} {hours}" for name, site in sites if (hours := _hours(site))],
        "Crews take paid breaks, as late as they may": list(_breaks(settings)),
        "Speeds on the road change with the time of day": list(_traffic(settings)),
        "Loads are limited by volume as well as weight": [
            f"{number(it.capacity_m3)} m³ for {name}" for name, it in vehicles if it.capacity_m3
        ],
        "Any one full compartment sends a vehicle to unload them all": [
            f"{name} for {listed(list(it.compartments_kg))}"
            for name, it in vehicles
            if it.compartments_kg
        ],
        "Hired vehicles go from their first stop to their last facility": [
            name for name, it in vehicles if it.hired
        ],
        "Loading takes longer the more a stop holds": [
            name for name, it in vehicles if it.loading_min_per_t
        ],
        "Vehicles are delayed or stopped at random": [
            f"{name} by {listed(kinds)}" for name, it in vehicles if (kinds := it.incidents)
        ],
        "Closed on every day, unknown to the plan": list(settings.disruptions.closed),
        "Missing on every day, unknown to the plan": [*map(_absent, settings.disruptions.missing)],
    }
    for rule, cases in lists.items():
        if cases:
            yield f"{rule}: {some_listed(cases, _MOST_NAMED)}."


def _hours(site: Facility) -> str:
    times = {"from": site.opens, "until": site.closes}
    parts = [f"{word} {show_clock(time)}" for word, time in times.items() if time is not None]
    return " ".join(["is open", *parts]) if parts else ""


def _breaks(settings: Settings) -> Iterator[str]:
    for name, shift in settings.shifts.items():
        for rest in shift.breaks:
            start = f"starting by {show_clock(rest.latest)}"
            yield f"{duration(rest.duration_min)} in the {name} shift ({start})"


def _traffic(settings: Settings) -> Iterator[str]:
    for period in settings.traffic.values():
        hours = f"{show_clock(period.start)} to {show_clock(period.end)}"
        yield f"{percent(period.speed_factor)} of the usual from {hours}"


def _absent(absence: Absence) -> str:
    vehicle = f"{absence.vehicle} {absence.number} of {absence.depot}"
    return f"the {absence.shift} crew of {vehicle}" if absence.shift else vehicle
