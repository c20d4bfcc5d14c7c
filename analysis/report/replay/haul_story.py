"""How the haul's day left its plan: the packs first, then the trains, then where the waste went."""

from collections import defaultdict
from collections.abc import Iterator

from wastetwin.analysis.numbers import counted, duration, mass, some_listed
from wastetwin.analysis.report.replay.study import (
    NOTABLE_MIN,
    NOTABLE_SHARE,
    DayStudy,
    Remark,
    later,
    mass_against_plan,
    minutes_of,
    of_kind,
)
from wastetwin.scenarios.haul.plan import TrainRun
from wastetwin.scenarios.haul.settings import HaulSettings
from wastetwin.scenarios.haul.timetable import HaulTimetable
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.events import NO_ROUTE

_Remarks = Iterator[Remark]


class HaulStory:
    """Its remarks take the form of a `CrewStory`'s."""

    def __init__(self, study: DayStudy, haul: HaulSettings, timetable: HaulTimetable) -> None:
        self.haul, self.timetable, self.events = haul, timetable, study.by_route[NO_ROUTE]
        self.real, self.promised = study.replay.metrics, timetable.metrics

    def remarks(self) -> list[Remark]:
        setbacks = [*self._missed_trains(), *self._late_trains()]
        setbacks.sort(key=lambda remark: remark.time_min or 0.0)
        # Packs and trucks are often behind time to no effect, so that is told only as a cause.
        delays = [*self._late_packs(), *self._slow_roads()] if setbacks else []
        outcomes = [*self._idle_trains(), *self._trips(), *self._by_road(), *self._packs_left()]
        return [*self._packs(), *delays, *setbacks, *outcomes]

    def _count(self, metric: str, noun: str) -> str:
        """Empty where it is as planned."""
        real, planned = round(self.real[metric]), round(self.promised[metric])
        return "" if real == planned else f"{counted(real, noun)}, against {planned:,} planned"

    def _packs(self) -> _Remarks:
        if (carried_kg := self.real["haul_carried_in_kg"]) > SLACK_KG:
            yield Remark(f"{mass(carried_kg)} in packs waited from the day before")
        kg = sum(pack.kg for pack in of_kind(self.events, "pack"))
        planned_kg = sum(pack.kg for packs in self.timetable.packs.values() for pack in packs)
        if abs(kg - planned_kg) > NOTABLE_SHARE * planned_kg + SLACK_KG:
            yield Remark(f"the facilities packed {mass_against_plan(kg, planned_kg)}")
        if packs := self._count("haul_packs", "pack"):
            yield Remark(f"the presses made {packs}")

    def _late_packs(self) -> _Remarks:
        made = defaultdict(list)
        for pack in of_kind(self.events, "pack"):
            made[pack.actor].append(pack.end_min)
        for facility, planned in self.timetable.packs.items():
            pairs = enumerate(zip(made[facility], planned, strict=False), 1)
            delays = [(ready - pack.ready_min, rank, ready) for rank, (ready, pack) in pairs]
            late_min, rank, ready_min = max(delays, default=(0.0, 0, 0.0))
            if late_min >= NOTABLE_MIN:
                when = f"{show_clock(ready_min)}, {later(late_min)}"
                yield Remark(f"pack {rank:,} of {facility} was ready at {when}", ready_min)

    def _slow_roads(self) -> _Remarks:
        loaded = [leg for leg in of_kind(self.events, "haul_drive") if leg.load_kg]
        mean_min = sum(self.haul.roads[leg.note].travel_min for leg in loaded)
        if (excess_min := minutes_of(loaded) - mean_min) >= NOTABLE_MIN:
            yield Remark(f"loaded container trucks drove {duration(excess_min)} longer than usual")

    def _missed_trains(self) -> _Remarks:
        misses = defaultdict(list)
        for miss in of_kind(self.events, "missed_train"):
            packs, train = miss.note.split(" for ", 1)
            misses[miss.to_place, train].append((miss.start_min, int(packs)))
        for (place, train), entries in misses.items():
            times_min, counts = zip(*entries, strict=True)
            what = counted(sum(counts), "pack")
            yield Remark(f"{what} at {place} missed {train}", times_min[0])

    def _late_trains(self) -> _Remarks:
        links = reversed(of_kind(self.events, "train_run"))
        left_min = {link.actor: link.start_min for link in links}  # by its first link
        for train in self.timetable.trains:
            depart_min = left_min.get(train.run.label, train.depart_min)
            if (late_min := depart_min - train.depart_min) >= NOTABLE_MIN:
                when = f"{show_clock(depart_min)}, {later(late_min)}"
                yield Remark(f"{_name(train.run)} left at {when}", depart_min)

    def _idle_trains(self) -> _Remarks:
        loaded = {event.actor for event in of_kind(self.events, "train_load")}
        for train in self.timetable.trains:
            if train.run.label not in loaded:
                yield Remark(f"{_name(train.run)} got no pack, and did not run", train.depart_min)

    def _trips(self) -> _Remarks:
        if trips := self._count("haul_trips", "trip"):
            yield Remark(f"container trucks made {trips}")
        if trucks := self._count("haul_trucks", "container truck"):
            yield Remark(f"the haul used {trucks}")

    def _by_road(self) -> _Remarks:
        kg, planned_kg = self.real["by_road_kg"], self.promised["by_road_kg"]
        if self.timetable.trains and kg > (1 + NOTABLE_SHARE) * planned_kg + SLACK_KG:
            yield Remark(
                f"the road to the destinations carried {mass_against_plan(kg, planned_kg)}"
            )

    def _packs_left(self) -> _Remarks:
        left = of_kind(self.events, "pack_left")
        planned_kg = self.promised["at_station_kg"] + self.promised["at_facility_kg"]
        if (kg := sum(pack.kg for pack in left)) > planned_kg + SLACK_KG:
            where = some_listed(list(dict.fromkeys(pack.to_place for pack in left)))
            text = f"{counted(len(left), 'pack')} ({mass(kg)}) stayed at {where}"
            text += f" (the plan leaves {mass(planned_kg)})" if planned_kg else ""
            yield Remark(text, left[-1].start_min)


def _name(run: TrainRun) -> str:
    return f"the {run.window} train from {run.station}"
