"""Hands a prepared plan to the kernels, with fresh working space for each batch."""

from copy import copy

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.collection.layout import NO_HANDOVER, PreparedPlan
from wastetwin.twin.compiled.batch import play_days
from wastetwin.twin.compiled.books import Books
from wastetwin.twin.compiled.haul.prepare import PreparedHaul
from wastetwin.twin.compiled.records import CREW, DAY, NONE, RULES, TIP, Rounds, Town
from wastetwin.twin.days import Day, RandomDays
from wastetwin.twin.draws.laws import FIXED, Law
from wastetwin.twin.engines import Model
from wastetwin.twin.haul.packer import too_many_packs
from wastetwin.twin.many_days import MISHAPS, ManyDays
from wastetwin.twin.model import Outcome


class CompiledModel(Model):
    days_per_batch = 1000
    releases_gil = True

    def __init__(self, scenario: Scenario, plan: Plan, found_kg: Floats | None = None) -> None:
        super().__init__(scenario, plan, found_kg)
        self._tables = _tables(self.plan)
        self._any_source = RandomDays(scenario, 0)
        self._haul = PreparedHaul(scenario, plan.haul)

    def play(self, day: Day) -> Outcome:
        books, town = self._run(*self._source_of(day))
        metrics = dict(zip(self._haul.metrics, books.daily[0].tolist(), strict=True))
        return Outcome(metrics, books.route_sums, town.left_kg)

    def replay(self, source: RandomDays, numbers: range) -> ManyDays:
        books, _ = self._run(source, numbers)
        return ManyDays(
            daily=dict(zip(self._haul.metrics, books.daily.T.copy(), strict=True)),
            mishap_days=books.mishap_days,
            route_sums=books.route_sums[:-1],
            route_mishap_days=books.route_mishap_days,
            stop_left_days=books.stop_left_days,
        )

    def _source_of(self, day: Day) -> tuple[RandomDays, range]:
        if day.source:
            return day.source, range(day.number, day.number + 1)
        source = copy(self._any_source)
        source.mean_kg, source.day_law, source.stop_law = day.kg.copy(), Law(FIXED), Law(FIXED)
        source.travel_sigma = source.service_sigma = 0.0
        return source, range(1)

    def _run(self, source: RandomDays, numbers: range) -> tuple[Books, Town]:
        if len(source.mean_kg) != len(self.plan.unserved_per_kg):
            raise ValueError("these days are those of a scenario with other stops")
        town, haul, books = self._town(source), self._haul.fresh(), self._books(len(numbers))
        demand = source.day_law, source.stop_law, source.amount_keys, source.mean_kg
        play_days(self._tables, town, haul, books, source.seed_key, numbers.start, demand)
        if haul.rules["swamped"][0]:
            raise too_many_packs()
        return books, town

    def _town(self, source: RandomDays) -> Town:
        rounds, tips, day = len(self.plan.rounds), self._tables.tips, np.zeros(1, DAY)
        day["travel_sigma"], day["service_sigma"] = source.travel_sigma, source.service_sigma
        return Town(
            day=day,
            crews=np.zeros(rounds, CREW),
            agenda=np.zeros(rounds, np.int64),
            tipped=np.zeros(len(tips), np.int64),
            bay_free_min=np.zeros((len(tips), tips["bays"].max(initial=1))),
            left_kg=np.zeros(len(source.mean_kg)),
            tally=self.ledger.blank_tally(),
        )

    def _books(self, days: int) -> Books:
        routes = len(self.plan.route_labels)
        return Books(
            rates=self.ledger.rates,
            haul_rates=self._haul.rates,
            priced=np.zeros(len(ledger.METRICS)),
            daily=np.zeros((days, len(self._haul.metrics))),
            route_sums=np.zeros((routes + 1, len(ledger.METRICS))),
            mishap_days=np.zeros(len(MISHAPS), np.int64),
            route_mishap_days=np.zeros((routes, len(MISHAPS) + 1), np.int64),
            stop_left_days=np.zeros(len(self.plan.unserved_per_kg), np.int64),
        )


def _tables(plan: PreparedPlan) -> Rounds:
    first_tip = len(plan.unserved_per_kg)
    tips = np.zeros(len(plan.place_ids) - first_tip, TIP)
    tips["unload_min"] = plan.unload_min[first_tip:]
    tips["bays"] = np.minimum(plan.bays[first_tip:], len(plan.rounds))
    handovers = plan.rounds["handover"].tolist()
    takers = {route: number for number, route in enumerate(handovers) if route != NO_HANDOVER}
    return Rounds(
        rules=np.array([(first_tip, plan.hard_windows)], RULES),
        rounds=plan.rounds,
        visits=plan.visits,
        tips=tips,
        next_round=np.array([takers.get(it, NONE) for it in plan.rounds["route"]], np.int64),
        off_route=plan.off_route,
        unserved_per_kg=plan.unserved_per_kg,
    )
