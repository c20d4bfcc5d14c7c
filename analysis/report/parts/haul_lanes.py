"""The haul of a timeline: a lane for each facility's press, container truck and train."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from wastetwin.analysis.report.parts.timeline import Group, Lane, Span
from wastetwin.scenarios.haul.stage import Stage
from wastetwin.scenarios.haul.timetable import HaulTimetable, TrainTimes
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.events import Event

_PLACES, _TRUCKS, _TRAINS = "Haul: packing", "Haul: container trucks", "Haul: trains"
_SPAN_OF_EVENT = {
    "pack": (_PLACES, "handle"),
    "missed_train": (_PLACES, "missed"),
    "haul_load": (_TRUCKS, "handle"),
    "haul_drive": (_TRUCKS, "drive"),
    "haul_unload": (_TRUCKS, "handle"),
    "train_load": (_TRAINS, "handle"),
    "train_run": (_TRAINS, "rail"),
}


def haul_groups(
    scenario: Scenario, timetable: HaulTimetable, events: Iterable[Event]
) -> Iterator[Group]:
    """A truck or train that only the replayed day needs gets a lane too."""
    stage = Stage.of(scenario.settings)
    lanes: dict[str, dict[str, Lane]] = defaultdict(dict)

    def lane(group: str, actor: str) -> Lane:
        return lanes[group].setdefault(actor, Lane(actor))

    for group, actor, span in _planned(stage, timetable):
        lane(group, actor).planned.append(span)
    for train in timetable.trains:
        lane(_TRAINS, train.run.label).bands.extend(_window(stage, train))
    for event in events:
        if event.kind in _SPAN_OF_EVENT:
            group, kind = _SPAN_OF_EVENT[event.kind]
            if event.kind == "missed_train" and event.actor in stage.haul.stations:
                group = _TRAINS
            lane(group, event.actor).replayed.append(Span(kind, event.start_min, event.end_min))
    for title in (_PLACES, _TRUCKS, _TRAINS):
        if lanes[title]:
            yield Group(title, list(lanes[title].values()))


def _planned(stage: Stage, timetable: HaulTimetable) -> Iterator[tuple[str, str, Span]]:
    pack_min, handling_min = stage.haul.pack_min, stage.haul.trucks.handling_min
    for facility, packs in timetable.packs.items():
        for pack in packs:
            yield _PLACES, facility, Span("handle", pack.ready_min - pack_min, pack.ready_min)
    for trip, _, start_min, arrive_min, back_min in timetable.trips:
        yield _TRUCKS, trip.label, Span("drive", start_min, back_min)
        yield _TRUCKS, trip.label, Span("handle", start_min, start_min + handling_min)
        yield _TRUCKS, trip.label, Span("handle", arrive_min - handling_min, arrive_min)
    for train in timetable.trains:
        # The timetable keeps only when loading ends, so it is drawn as one stretch up to then.
        loading_min = train.packs * stage.haul.stations[train.run.station].load_min_per_pack
        label = train.run.label
        yield _TRAINS, label, Span("handle", train.loaded_min - loading_min, train.loaded_min)
        yield _TRAINS, label, Span("rail", train.depart_min, train.arrive_min)


def _window(stage: Stage, train: TrainTimes) -> Iterator[Span]:
    loading = stage.loadings[train.run.station, train.run.window]
    yield Span("open", loading.opens_min, loading.closes_min)
    if loading.limit_min > loading.closes_min:
        yield Span("grace", loading.closes_min, loading.limit_min)
