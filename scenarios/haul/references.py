"""Checks that the `[haul]` tables fit together, and that a haul plan is meant for them."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from wastetwin.scenarios.documents import Document, as_names, as_table
from wastetwin.scenarios.faults import Complaint, suggest
from wastetwin.scenarios.haul.network import reachable
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.haul.settings import HaulSettings
from wastetwin.scenarios.haul.stage import MOST_PACKS, Stage
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.settings import Settings

_PLACE_SECTIONS = ("stations", "destinations", "junctions")


def _unknown(key: str, names: object, known: Collection[str], kind: str) -> Iterator[Complaint]:
    for name in as_names(names):
        if isinstance(name, str) and name not in known:
            yield key, f"there is no {kind} '{name}'", suggest(name, known)


def broken_haul_references(document: Document) -> Iterator[Complaint]:
    """Reads the raw document, so that these faults are told beside those of single values."""
    haul, facilities = as_table(document.get("haul")), as_table(document.get("facilities"))
    fleet = as_table(haul.get("trucks")).get("fleet")
    yield from _unknown("haul.facilities", haul.get("facilities"), facilities, "facility")
    yield from _unknown("haul.trucks.fleet", fleet, facilities, "facility")
    places = dict.fromkeys(facilities, "facilities")
    for section in _PLACE_SECTIONS:
        for name in as_table(haul.get(section)):
            if name in places:
                problem = f"[{places[name]}.{name}] has the same id"
                yield f"haul.{section}.{name}", problem, "Rename one of them."
            places[name] = f"haul.{section}"
    for section in ("roads", "rails"):
        for name, link in as_table(haul.get(section)).items():
            key = f"haul.{section}.{name}.between"
            kind = "facility, station, destination or junction"
            yield from _unknown(key, as_table(link).get("between"), places, kind)
    for name, train in as_table(haul.get("trains")).items():
        for section, kind in (("stations", "station"), ("destinations", "destination")):
            named, known = as_table(train).get(section), as_table(haul.get(section))
            yield from _unknown(f"haul.trains.{name}.{section}", named, known, kind)


def unworkable_haul(settings: Settings, daily_kg: float) -> Iterator[Complaint]:
    """Faults that show only when the tables are read together."""
    if settings.haul is None:
        return
    stage = Stage.of(settings)
    if not stage.facilities:
        yield "haul", "no facility ships anything", "Add a facility, or remove [haul]."
    if (packs := daily_kg / stage.haul.pack_kg) > MOST_PACKS:
        problem = f"that makes {packs:,.0f} packs a day, and the most is {MOST_PACKS:,}"
        yield "haul.pack_kg", problem, "Give the weight of a whole pack, in kilograms."
    yield from _overlapping_windows(stage)
    yield from _stranded_facilities(stage)
    if stage.haul.missed_train == "road":
        yield from _stations_with_no_road_out(stage.haul)


def _overlapping_windows(stage: Stage) -> Iterator[Complaint]:
    for (one, earlier), (other, later) in pairwise(stage.loadings.items()):
        if one[0] == other[0] and later.opens_min < earlier.closes_min:
            problem = f"it opens at {show_clock(later.opens_min)}, before '{one[1]}' closes"
            remedy = "A station loads one train at a time: part the windows, or add a station."
            yield f"haul.stations.{other[0]}.windows.{other[1]}", problem, remedy


def _stranded_facilities(stage: Stage) -> Iterator[Complaint]:
    haul = stage.haul
    outlets = set(haul.destinations) | {
        station
        for station in haul.stations
        for place in reachable(haul.rails, station) & haul.destinations.keys()
        if any(train.runs_between(station, place) for train in haul.trains.values())
    }
    for name in stage.facilities:
        otherwise = "or leave it out of a list 'facilities' in [haul]"
        if name not in haul.trucks.fleet:
            remedy = f"Give their number, such as {name} = 1, {otherwise}."
            yield "haul.trucks.fleet", f"the facility '{name}' has no container trucks", remedy
        if not reachable(haul.roads, name) & outlets:
            remedy = (
                f"Add a road to one, or to a station with rails and a train to one, {otherwise}."
            )
            yield f"facilities.{name}", "its packs have no way to any destination", remedy


def _stations_with_no_road_out(haul: HaulSettings) -> Iterator[Complaint]:
    for name in haul.stations:
        if not reachable(haul.roads, name) & haul.destinations.keys():
            problem = "a pack that misses its train here has no road to any destination"
            yield f"haul.stations.{name}", problem, 'Add one, or set missed_train = "wait".'


def unknown_haul_names(settings: Settings, plan: HaulPlan) -> Iterator[Complaint]:
    if (haul := settings.haul) is None:
        yield "haul", "the scenario has no [haul]", "Remove 'haul' from the plan."
        return
    shipping, targets = Stage.of(settings).facilities, [*haul.stations, *haul.destinations]
    yield from _unknown("haul.left_packs", plan.left_packs, shipping, "shipping facility")
    for number, trip in enumerate(plan.trips, 1):
        key = f"haul.trips[{number}]"
        yield from _unknown(f"{key}.facility", [trip.facility], shipping, "shipping facility")
        yield from _unknown(f"{key}.to", [trip.to], targets, "station or destination")
        yield from _unknown(f"{key}.roads", trip.roads, haul.roads, "road")
        yield from _unknown_window(f"{key}.window", haul, trip.to, trip.window)
    for number, run in enumerate(plan.trains, 1):
        key = f"haul.trains[{number}]"
        yield from _unknown(f"{key}.train", [run.train], haul.trains, "train")
        yield from _unknown(f"{key}.station", [run.station], haul.stations, "station")
        yield from _unknown(f"{key}.to", [run.to], haul.destinations, "destination")
        yield from _unknown(f"{key}.rails", run.rails, haul.rails, "rail link")
        yield from _unknown_window(f"{key}.window", haul, run.station, run.window)


def _unknown_window(
    key: str, haul: HaulSettings, place: str, window: str | None
) -> Iterator[Complaint]:
    if place in haul.destinations and window is not None:
        yield key, f"'{place}' is a destination, so it has no windows", "Remove 'window'."
    elif place in haul.stations:
        known = haul.stations[place].windows
        if window is None:
            yield key, "it is missing", f"Name one of the windows of {place}: {', '.join(known)}."
        yield from _unknown(key, [window], known, "window")
