"""The operators of the second stage.

A chromosome is a permutation of each facility's ways, and a last one of the trains on offer.
"""

import random
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise

from wastetwin.optim.genetic.evolution import POPULATION, Chromosome
from wastetwin.optim.genetic.shipping import Shipping
from wastetwin.optim.haul.options import Options, Way
from wastetwin.optim.haul.roster import trips_of
from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.plan import HaulPlan

Order = tuple[int, ...]
Orders = tuple[Order, ...]


def edge_crossover(mother: Order, father: Order, weights: Sequence[float]) -> Order:
    """From the mother's first gene on, by an edge of both parents or else to the lightest."""
    if mother == father:
        return mother
    edges: list[list[int]] = [[] for _ in mother]
    for parent in (mother, father):
        for one, other in pairwise(parent):
            edges[one].append(other)
            edges[other].append(one)
    child, left = [mother[0]], set(mother[1:])
    while left:
        near = [gene for gene in edges[child[-1]] if gene in left]
        common = [gene for gene in near if near.count(gene) > 1]
        child.append(min(common or near or left, key=weights.__getitem__))
        left.remove(child[-1])
    return tuple(child)


class HaulBreeder:
    def __init__(self, options: Options, rng: random.Random) -> None:
        self.options, self.rng = options, rng
        by_facility = ([it for it in options.ways if it.facility == name] for name in options.packs)
        self.ways = [ways for ways in by_facility if ways]
        self.services = [it for services in options.services.values() for it in services]
        self.weights = [
            *([way.trip_weight for way in ways] for ways in self.ways),
            [service.run_weight for service in self.services],
        ]
        self.pack_count = sum(map(len, options.packs.values()))
        self.shortfall_weight = 1.0 + self.pack_count * _dearest_pack(options)
        self._read = lru_cache(10 * POPULATION)(self._shipping)

    def found(self) -> Chromosome[Orders]:
        sizes = map(len, self.weights)
        return self._priced(tuple(tuple(self.rng.sample(range(size), size)) for size in sizes))

    def cross(self, mother: Orders, father: Orders) -> Chromosome[Orders]:
        pairs = (self.rng.sample(pair, 2) for pair in zip(mother, father, strict=True))
        crossed = zip(pairs, self.weights, strict=True)
        return self._priced(tuple(edge_crossover(a, b, weights) for (a, b), weights in crossed))

    def mutate(self, parent: Orders) -> Chromosome[Orders]:
        """Swap two genes of one permutation."""
        part = self.rng.randrange(len(parent))
        order = list(parent[part])
        if len(order) > 1:
            one, other = self.rng.sample(range(len(order)), 2)
            order[one], order[other] = order[other], order[one]
        return self._priced((*parent[:part], tuple(order), *parent[part + 1 :]))

    def exchange(self, parent: Orders) -> Chromosome[Orders]:
        """Two facilities trade the places to which their first trucks go."""
        firsts = {it.way.facility: it.way for it in reversed(self._read(parent)[1].duties)}
        if len(firsts) < 2:
            return self._priced(parent)
        one, other = self.rng.sample(list(firsts.values()), 2)
        wanted = {one.facility: (other.to, other.window), other.facility: (one.to, one.window)}
        return self._put_last(parent, lambda way: wanted.get(way.facility) != (way.to, way.window))

    def drop_vehicle(self, parent: Orders) -> Chromosome[Orders]:
        """Send the packs of the train that was booked last by other ways."""
        last = next(reversed(self._read(parent)[1].trains), None)
        return self._put_last(parent, lambda way: last is not None and way.train == last)

    def plan(self, genes: Orders, travel_cv: float) -> HaulPlan:
        shipping = self._read(genes)[1]
        return HaulPlan(
            trips=trips_of(self.options, shipping.duties, travel_cv),
            trains=tuple(service.run for service in shipping.trains.values()),
            left_packs={name: count for name, count in shipping.left.items() if count},
        )

    def _put_last(self, parent: Orders, unwanted: Callable[[Way], bool]) -> Chromosome[Orders]:
        def reordered(order: Order, ways: list[Way]) -> Order:
            return tuple(sorted(order, key=lambda gene: unwanted(ways[gene])))

        return self._priced((*map(reordered, parent, self.ways), parent[-1]))

    def _priced(self, genes: Orders) -> Chromosome[Orders]:
        return Chromosome(self._read(genes)[0], genes)

    def _shipping(self, genes: Orders) -> tuple[float, Shipping]:
        """As in the haul planner, moving every pack comes first, then any wish for rail."""
        ways = ([it[gene] for gene in order] for it, order in zip(self.ways, genes, strict=False))
        shipping = Shipping(self.options, ways, [self.services[gene] for gene in genes[-1]])
        shortfall = sum(shipping.left.values())
        if self.options.haul.prefer_rail:
            by_road = sum(duty.packs for duty in shipping.duties if duty.way.train is None)
            shortfall = shortfall * (1 + self.pack_count) + by_road
        return shipping.objective + self.shortfall_weight * shortfall, shipping


def _dearest_pack(options: Options) -> float:
    """The most that one pack can add: a truck and a train of its own, as late as is allowed."""
    kg, weight = options.haul.pack_kg, options.ledger.weight
    trips = [way.trip_weight + way.pack_weight + kg * way.kg_weight for way in options.ways]
    trains = [
        service.run_weight
        + kg * service.kg_weight
        + weight((Quantity.LATE_MIN, station)) * options.haul.stations[station].max_late_min
        for (station, _), services in options.services.items()
        for service in services
    ]
    return weight(Quantity.TRUCKS) + max(trips, default=0.0) + max(trains, default=0.0)
