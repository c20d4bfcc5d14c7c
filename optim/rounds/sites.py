"""Which candidate sites a table of rounds opens: those that it names."""

from collections.abc import Sequence

from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import OpenSite
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import unsited, with_sites


def with_named_sites(scenario: Scenario, rounds: Sequence[Round]) -> Scenario:
    """Raises InputError if that leaves the rounds no depot, or no facility."""
    settings = unsited(scenario).settings
    named = {name for it in rounds for name in (it.depot, *it.visits)}
    needed = {"facilities": settings.facilities.keys() - settings.transfer_points}
    if not any(vehicle.hired for vehicle in settings.vehicles.values()):
        needed["depots"] = set(settings.depots)
    for table, names in needed.items():
        if names and names <= set(settings.candidates) - named:
            raise refusal(
                scenario.file,
                f"{table}.{min(names)}.candidate",
                f"all the {table} are candidates, and the rounds name none of them",
                "Name those in use in the table, or have 'wastetwin site' choose them.",
            )
    opened = (name for name in settings.candidates if name in named)
    sites = [OpenSite(id=name, technology=_technology(scenario, rounds, name)) for name in opened]
    return with_sites(scenario, sites)


def _technology(scenario: Scenario, rounds: Sequence[Round], name: str) -> str | None:
    """The one that takes most of the waste of the rounds that call there."""
    settings, places = unsited(scenario).settings, scenario.places
    choices = settings.facilities[name].technologies if name in settings.facilities else {}
    stops = places.stops_among(it for own in rounds if name in own.visits for it in own.visits)
    kg = dict(zip(settings.streams, scenario.stops.kg[stops] @ scenario.shares[stops], strict=True))
    return max(
        choices, key=lambda it: sum(kg[stream] for stream in choices[it].accepts), default=None
    )
