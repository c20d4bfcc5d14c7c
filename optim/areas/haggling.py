"""Brings the materials to one depot for each site, by progressive hedging.

Each material keeps its own search. It pays for every stop of another at the same site that has
another depot, more as time goes on, and prices move towards the depot that the others want.
"""

import math
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from wastetwin.optim.areas.materials import Material
from wastetwin.optim.areas.party import Party, Tours
from wastetwin.optim.areas.pool import MOST_STOPS, Pool
from wastetwin.optim.budget import Budget
from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.search.stint import Stint
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.progress import silent

_TABLES = 2  # that haggle side by side, with a budget in iterations
_SWEEPS = 30, 200  # of a heat: one for each stop, within these. In each, all materials search
_ITERATIONS_PER_STOP = 1.5  # in a sweep
_SETTLING = 0.2  # of a heat's iterations, at most, come after the areas are fixed
_CONCESSIONS = 3
_STEP = 0.4  # of the prices, as a share of the fine
_FINE_GROWTH = 1.07  # in a sweep, at a site that is still disputed
_RECOMBINING = 0.2  # of the time, at most, and on top of it
_MOST_NODES = 200  # of that model, with a budget in iterations

# In what a leg between neighbouring stops costs over the horizon.
_HOT, _WARM, _COOL, _COLD = 1.0, 0.5, 0.12, 0.02
_FIRST_FINE, _LAST_FINE = 0.015, 0.15
_SHAKE = 1.0  # the spread of prices drawn at random
_BARRED = 1e3


class Deal(NamedTuple):
    cost: float
    depots: Ints  # by site
    tours: list[Tours]  # by material


class Haggled(NamedTuple):
    depots: Ints  # by site
    rounds: list[Plan]
    iterations: int


def haggle(
    materials: Sequence[Material], sites: Ints, rounds: Sequence[Plan], first: Ints, stint: Stint
) -> Haggled:
    """From each material's own rounds. The areas in `first` are the ones to beat."""
    budget = stint.budget
    count = _TABLES if budget.iterations else budget.threads
    tables = [_Table(materials, sites, rounds, stint, number) for number in range(count)]
    best = tables[0].settle(first)
    with ThreadPoolExecutor(budget.threads) as threads:
        while not any(table.done() >= 1 for table in tables):
            deals = list(threads.map(_Table.heat, tables, [best] * count))
            best = min([best, *deals], key=lambda deal: deal.cost)
    best = min([best, *_recombined(tables, sites, stint)], key=lambda deal: deal.cost)
    plans = [it.plan(own) for it, own in zip(tables[0].parties, best.tours, strict=True)]
    return Haggled(best.depots, plans, sum(table.iterations for table in tables))


def _recombined(tables: Sequence["_Table"], sites: Ints, stint: Stint) -> Iterator[Deal]:
    pool, leader = Pool(), tables[0]
    for table in tables:
        pool.add(table.pool.offers.values() if table.pool else ())
    seconds = stint.budget.seconds and stint.budget.seconds * _RECOMBINING
    allowance = Allowance(Budget(seconds, None if seconds else _MOST_NODES), silent, stint.stopped)
    if pool.offers and (found := pool.recombined(leader.parties, sites, allowance)):
        yield leader.settle(*found)


class _Table:
    def __init__(
        self,
        materials: Sequence[Material],
        sites: Ints,
        rounds: Sequence[Plan],
        stint: Stint,
        number: int,
    ) -> None:
        self.parties = [
            Party(k, material, sites, plan, (stint.budget.seed, number))
            for k, (material, plan) in enumerate(zip(materials, rounds, strict=True))
        ]
        self.stint, self.began_s, self.iterations, self.heats = stint, time.perf_counter(), 0, 0
        self.leg = float(np.mean([party.leg_cost for party in self.parties]))
        self.barred = (
            _BARRED * self.leg * np.any([it.out_of_reach() for it in self.parties], axis=0)
        )
        self.prices = np.zeros((len(self.parties), *self.barred.shape))
        self.sweeps = int(np.clip(len(sites), *_SWEEPS))
        self.pool = Pool() if len(sites) <= MOST_STOPS else None
        self.wishes = [party.chain.current() for party in self.parties]

    def done(self) -> float:
        """The share of the budget."""
        done = self.stint.budget.spent(self.began_s, self.iterations)
        return done if self.stint.report(min(done, 1.0)) else 1.0

    def heat(self, best: Deal) -> Deal:
        """The first goes from the materials' own wishes, and later ones from the best deal."""
        for party, tours in zip(
            self.parties, best.tours if self.heats else self.wishes, strict=True
        ):
            party.charge(self.barred, tours)
        hot, begun = _WARM if self.heats % 2 else _HOT, self.done()
        if self.heats and self.pool:
            self._shake()
        self.heats += 1
        votes = np.array([party.votes() for party in self.parties])
        fines = np.zeros(self.barred.shape[1])
        for sweep in range(self.sweeps):
            # A heat that the budget would cut short hurries instead.
            if (
                gone := max(sweep / self.sweeps, (self.done() - begun) / max(1 - begun, 1e-9))
            ) >= 1:
                break
            least = self.leg * _FIRST_FINE * (_LAST_FINE / _FIRST_FINE) ** gone
            fines = np.where(_disputed(votes), fines * _FINE_GROWTH, fines / _FINE_GROWTH**0.5)
            fines = fines.clip(least, self.leg * math.sqrt(_BARRED))
            self._sweep(votes, fines, self.leg * hot * (_COOL / hot) ** gone)
            self.prices += _STEP * least * _discord(votes)
        weighed = np.tensordot([party.repeats for party in self.parties], votes, axes=1)
        return self.settle((weighed - self.barred).argmax(axis=0))

    def _shake(self) -> None:
        """Heats of a few stops all end alike, unless each sets out from other prices."""
        shaken = (
            _SHAKE * self.leg * self.parties[0].chain.random.standard_normal([*self.prices.shape])
        )
        self.prices = shaken - shaken.mean(axis=0)

    def _sweep(self, votes: Floats, fines: Floats, temperature: float) -> None:
        for number, party in enumerate(self.parties):
            others = votes.sum(axis=0) - votes[number] * (votes[number].sum(axis=0) <= 1)
            party.charge(self.barred + self.prices[number] - fines * others)
            self._anneal(party, 1, temperature, temperature)
            votes[number] = party.votes()
            self._gather(party)

    def settle(self, depots: Ints, tours: Sequence[Tours] = ()) -> Deal:
        """With these areas. Where a material has no room at a depot, the others try its choice.

        A deal that still fails costs infinitely much.
        """
        cost = math.inf
        for _ in range(_CONCESSIONS):
            elsewhere = np.arange(len(self.barred))[:, None] != depots
            for party in self.parties:
                party.charge(_BARRED * self.leg * elsewhere, tours[party.number] if tours else None)
                self._anneal(party, _SETTLING * self.sweeps, 2 * _COOL * self.leg, _COLD * self.leg)
                party.chain.follow(party.chain.best())
                self._gather(party)
            strays = elsewhere * np.sum([party.votes() for party in self.parties], axis=0)
            if not strays.any():
                cost = sum(party.cost() for party in self.parties)
                break
            depots, tours = np.where(strays.any(axis=0), strays.argmax(axis=0), depots), ()
        return Deal(cost, depots, [party.chain.current() for party in self.parties])

    def _gather(self, party: Party) -> None:
        if self.pool:
            self.pool.add(party.offers())

    def _anneal(self, party: Party, sweeps: float, hot: float, cold: float) -> None:
        iterations = math.ceil(sweeps * _ITERATIONS_PER_STOP * len(party.sites))
        party.anneal(iterations, hot, cold)
        self.iterations += iterations


def _disputed(votes: Floats) -> Floats:
    return np.asarray(np.count_nonzero(votes.sum(axis=0), axis=0) > 1)


def _discord(votes: Floats) -> Floats:
    """How far each material's votes lie from its share of all votes at a site."""
    stops = votes.sum(axis=1, keepdims=True)
    return np.asarray(votes - stops * votes.sum(axis=0) / np.maximum(1, stops.sum(axis=0)))
