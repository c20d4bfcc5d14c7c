"""Hands a prepared plan to the kernels, with fresh working space for each batch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.haul.stage import Stage
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.compiled.batch import Demand, play_days
from wastetwin.twin.compiled.books import Books, nonzero_terms
from wastetwin.twin.compiled.haul.prepare import PreparedHaul
from wastetwin.twin.compiled.haul.records import Haul
from wastetwin.twin.compiled.prepare import PreparedTown
from wastetwin.twin.compiled.records import Town
from wastetwin.twin.days import Day, RandomDays
from wastetwin.twin.draws.laws import FIXED, Law, Mixing, Neighbourhoods
from wastetwin.twin.engines import Model
from wastetwin.twin.haul.packer import too_many_packs
from wastetwin.twin.many_days import MISHAPS, ManyDays
from wastetwin.twin.model import Outcome

_ROOM_GROWTH = 8


class CompiledModel(Model):
    days_per_batch = 1000
    releases_gil = True

    def __init__(self, scenario: Scenario, plan: Plan, found_kg: Floats | None = None) -> None:
        super().__init__(scenario, plan, found_kg)
        self._town, self._haul = PreparedTown(self.plan), PreparedHaul(scenario, plan.haul)
        self._terms, self._first_terms = nonzero_terms(self.ledger.rates)

    def play(self, day: Day) -> Outcome:
        if day.source:
            books, town, _ = self._run_random(day.source, range(day.number, day.number + 1))
        else:
            shares = self._town.shares if day.shares is None else day.shares
            demand = _known_demand(day.kg, shares)
            if day.timing:
                demand = demand._replace(seed_key=day.timing.seed_key, first_day=day.number)
            books, town, _ = self._run(day.timing, [demand], given=True)
        metrics = dict(zip(self._haul.metrics, books.daily[0].tolist(), strict=True))
        return Outcome(metrics, books.route_sums, town.piles["kg"][: self._town.stops].copy())

    def replay(self, source: RandomDays, numbers: range) -> ManyDays:
        books, *_ = self._run_random(source, numbers)
        return ManyDays(
            daily=dict(zip(self._haul.metrics, books.daily.T.copy(), strict=True)),
            mishap_days=books.mishap_days,
            route_sums=books.route_sums[:-1],
            route_mishap_days=books.route_mishap_days,
            stop_left_days=books.stop_left_days,
        )

    def packs_ready_min(self, source: RandomDays, numbers: range) -> list[dict[str, Floats]]:
        """When each facility has each of a day's own packs ready, in a town that starts clean."""
        facilities, days = Stage.of(self.settings).facilities, []
        for number in numbers:
            demand = _random_demand(source, range(number, number + 1))._replace(run_days=1)
            *_, haul = self._run(source, [demand])
            plants = zip(facilities, haul.ready_min, haul.plants["filled"], strict=True)
            days.append({name: ready_min[:made].copy() for name, ready_min, made in plants})
        return days

    def _run_random(self, source: RandomDays, numbers: range) -> tuple[Books, Town, Haul]:
        earlier = source.earlier_in_run(numbers.start)
        spans = [earlier, numbers] if earlier else [numbers]
        return self._run(source, [_random_demand(source, span) for span in spans])

    def _run(
        self, source: RandomDays | None, spans: Sequence[Demand], given: bool = False
    ) -> tuple[Books, Town, Haul]:
        """The books are those of the last span of days. Kernels cannot allocate, so when they run
        out of room for packs, they start again with more. `given` amounts are not drawn."""
        if (len(spans[0].mean_kg), spans[0].shares.shape[1]) != self._town.shares.shape:
            raise ValueError("these days are those of a scenario with other stops or streams")
        room_packs = self._haul.usual_room_packs
        while True:
            town, haul = self._town.fresh(source), self._haul.fresh(room_packs)
            for demand in spans:
                books = self._blank_books(len(demand.seasons))
                if source and source.own_law and not given:
                    self._play_singly(source, town, haul, books, demand)
                else:
                    play_days(self._town.rounds, town, haul, books, demand)
            if haul.rules["swamped"][0]:
                raise too_many_packs()
            if not haul.rules["cramped"][0]:
                return books, town, haul
            room_packs *= _ROOM_GROWTH

    def _play_singly(
        self, source: RandomDays, town: Town, haul: Haul, books: Books, demand: Demand
    ) -> None:
        """No kernel can call the user's own law, so each day is drawn here and handed over."""
        today = replace(books, daily=books.daily[:1].copy())
        drawn = _known_demand(source.mean_kg, demand.shares)._replace(
            seed_key=demand.seed_key, run_days=demand.run_days, mixing=demand.mixing
        )
        for number, metrics in enumerate(books.daily, demand.first_day):
            drawn.mean_kg[:] = source.kept_amounts(number)
            play_days(self._town.rounds, town, haul, today, drawn._replace(first_day=number))
            metrics[:], today.daily[:] = today.daily[0], 0.0

    def _blank_books(self, days: int) -> Books:
        routes = len(self.plan.route_labels)
        return Books(
            terms=self._terms,
            first_terms=self._first_terms,
            standing=self.ledger.standing,
            haul_rates=self._haul.rates,
            priced=np.zeros(len(ledger.METRICS)),
            daily=np.zeros((days, len(self._haul.metrics))),
            route_sums=np.zeros((routes + 1, len(ledger.METRICS))),
            mishap_days=np.zeros(len(MISHAPS), np.int64),
            route_mishap_days=np.zeros((routes, len(MISHAPS) + 1), np.int64),
            stop_left_days=np.zeros(self._town.stops, np.int64),
        )


def _random_demand(source: RandomDays, numbers: range) -> Demand:
    return Demand(
        seed_key=source.seed_key,
        first_day=numbers.start,
        run_days=source.run_days,
        seasons=source.calendar.factors(numbers),
        day_law=source.day_law,
        stop_law=source.stop_law,
        neighbourhoods=source.neighbourhoods,
        amount_keys=source.amount_keys,
        mean_kg=source.mean_kg,
        recorded=source.recorded,
        mixing=source.mixing,
        factors=np.empty(len(source.neighbourhoods.keys)),
        kg=np.empty(len(source.mean_kg)),
        shares=np.empty_like(source.mixing.shares),
    )


def _known_demand(kg: Floats, shares: Floats) -> Demand:
    """One day on which every factor is 1."""
    fixed, zeros = Law(FIXED), np.zeros(len(kg), np.int64)
    no_keys = np.zeros(shares.shape, np.int64)
    return Demand(
        seed_key=0,
        first_day=1,
        run_days=1,
        seasons=np.ones(1),
        day_law=fixed,
        stop_law=fixed,
        neighbourhoods=Neighbourhoods(fixed, np.zeros(1, np.int64), zeros),
        amount_keys=zeros,
        mean_kg=kg.copy(),
        recorded=np.zeros((0, 0)),
        mixing=Mixing(np.arange(len(kg)), shares.copy(), np.zeros(len(kg)), no_keys),
        factors=np.empty(1),
        kg=np.empty(len(kg)),
        shares=np.empty(shares.shape),
    )
