"""Lists a crew's routes: for each set of stops, every way to serve it that may be the best."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wastetwin.optim.exact import steps
from wastetwin.optim.exact.allowance import Allowance, SpentError
from wastetwin.optim.exact.crews import Crew
from wastetwin.optim.exact.dominance import Outlook, undominated
from wastetwin.optim.exact.labels import Labels, joined, picked, split, summed
from wastetwin.scenarios.arrays import Bools, Floats, Ints

_MOST_LABELS = 3_000_000  # with the same number of stops; this keeps memory to about 2 GiB


class Handover(NamedTuple):
    """When a vehicle's other shifts can matter to a route. By default they never do."""

    busy_until_min: float = -math.inf
    needed_from_min: float = math.inf


class Beam(NamedTuple):
    """Follow only so many labels: those that cost least beyond the worth of their stops."""

    width: int
    worth: Floats


class Ceiling(NamedTuple):
    """A plan that costs more than this is of no interest."""

    cost: float
    floors: Floats  # by stop: the least that it adds to any plan


@dataclass
class Trail:
    """The visits of all labels, as a tree."""

    parents: list[Ints] = field(default_factory=list)
    places: list[Ints] = field(default_factory=list)
    size: int = 0

    def extend(self, labels: Labels) -> Labels:
        self.parents.append(labels["trail"].copy())
        self.places.append(labels["place"].copy())
        labels["trail"] = self.size + np.arange(len(labels))
        self.size += len(labels)
        return labels

    def visits(self, entry: int) -> list[int]:
        visits, first = [], self.size
        for parents, places in zip(self.parents[::-1], self.places[::-1], strict=True):
            first -= len(parents)
            if entry >= first:
                visits.append(int(places[entry - first]))
                entry = parents[entry - first]
        return visits[::-1]


class Catalogue(NamedTuple):
    routes: Labels  # back at the depot
    trail: Trail


@dataclass
class Lister:
    """Lengthens all routes by one stop at a time."""

    crew: Crew
    allowance: Allowance
    handover: Handover = field(default_factory=Handover)
    beam: Beam | None = None
    ceiling: Ceiling | None = None

    def catalogue(self) -> Catalogue:
        crew, trail, routes = self.crew, Trail(), []
        labels = split(steps.set_out(crew), self.handover.busy_until_min)
        for _ in crew.stops[: crew.vehicle.max_route_stops]:
            served = trail.extend(self._serve_one_more(labels))
            tipped = [self._sifted(steps.unload(crew, served, tip)) for tip in crew.tips]
            labels = joined([served, *map(trail.extend, tipped)])
            if not len(labels):
                break
            routes.append(self._finished(labels))
        return Catalogue(joined(routes), trail)

    def _serve_one_more(self, labels: Labels) -> Labels:
        parts = []
        for stop in self.crew.stops:
            parts.append(self._sifted(steps.serve(self.crew, labels, stop)))
            if sum(map(len, parts)) > _MOST_LABELS:
                raise SpentError
        labels = joined(parts)
        if self.beam and len(labels) > self.beam.width:
            net = labels["cost"].min(axis=1) - summed(labels["stops"], self.beam.worth)
            return labels.take(np.argsort(net, kind="stable")[: self.beam.width])
        return labels

    def _sifted(self, labels: Labels) -> Labels:
        self.allowance.spend(0 if self.beam else len(labels))
        if not len(labels):
            return labels
        if self.ceiling:
            least = np.minimum(*labels["cost"].T) + summed(~labels["stops"], self.ceiling.floors)
            labels = picked(labels, least <= self.ceiling.cost)
        labels = _by_stops(labels)
        return undominated(labels, self._outlook(~labels["stops"]))

    def _outlook(self, ahead: Ints) -> Outlook:
        crew, sites = self.crew, self.crew.sites
        own = np.zeros(len(crew.waste.kg))
        own[crew.stops] = 1.0

        def total(by_place: Floats | Bools) -> Floats:
            return summed(ahead, own * by_place[: len(own)])

        opens_late = sites.opens_min > crew.start_min
        may_wait = (total(opens_late) > 0) | opens_late[crew.tips].any()
        pay_per_min = np.where(may_wait, crew.wage_per_min, max(0.0, -crew.overtime_extra_per_min))
        early_per_min = total(sites.early_per_min * (sites.early_min > crew.start_min))
        # Rule 4 makes a heavy stop's round trips depend on the load, and on which tips are open.
        heavy = total(crew.heavy) > 0
        tips_close = (sites.closes_min[crew.tips] < crew.deadline_min).any()
        limited = crew.longest_min < crew.deadline_min - crew.start_min
        any_start_min = math.inf if limited else self.handover.busy_until_min
        rate = pay_per_min + early_per_min
        return Outlook(rate, heavy, heavy & tips_close, any_start_min, -math.inf)

    def _finished(self, labels: Labels) -> Labels:
        routes = _by_stops(split(steps.go_home(self.crew, labels), self.handover.needed_from_min))
        never = np.zeros(len(routes), bool)
        return undominated(routes, Outlook(np.zeros(len(routes)), never, never, *self.handover))


def _by_stops(labels: Labels) -> Labels:
    return labels.take(np.argsort(labels["stops"], kind="stable"))
