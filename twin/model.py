"""The SimPy model of a whole day."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import simpy

from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Bools, Floats, Record
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.twin.collection.chains import ChainDetours
from wastetwin.twin.collection.crew import Crew
from wastetwin.twin.collection.layout import as_objects, visit_objects
from wastetwin.twin.collection.prepare import prepare_plan
from wastetwin.twin.collection.stock import Stock
from wastetwin.twin.collection.town import Town
from wastetwin.twin.days import Day, RandomDays
from wastetwin.twin.events import EventLog
from wastetwin.twin.haul.model import HaulModel
from wastetwin.twin.uninterrupted import uninterrupted


class Outcome(NamedTuple):
    metrics: dict[str, float]
    route_metrics: Floats  # (routes + 1, ledger.METRICS)
    left_kg: Floats  # per stop


class DayModel:
    """One plan, ready to meet any day. It can be sent to a worker without the map."""

    def __init__(self, scenario: Scenario, plan: Plan, found_kg: Floats | None = None) -> None:
        self.plan = prepare_plan(scenario, plan, found_kg)
        self.ledger = ledger.Ledger(scenario, plan)
        self.unpriced = stop_prices(scenario).unpriced
        self.settings, self.haul_plan = scenario.settings, plan.haul

    @cached_property
    def _rounds(self) -> list[tuple[Record, list[Record]]]:
        visits = visit_objects(self.plan.visits, self.plan.detours)
        return [
            (row, visits[row.first_visit : row.end_visit]) for row in as_objects(self.plan.rounds)
        ]

    @cached_property
    def _chains(self) -> ChainDetours:
        return ChainDetours(self.plan.emptying)

    def run(self, day: Day, log: EventLog) -> Outcome:
        """A random day meets what the earlier days of its run have left."""
        stock = self._stock_before(day.source, day.number) if day.source else Stock(self.plan)
        return self._play(day, log, stock)

    def run_days(self, source: RandomDays, numbers: range) -> Iterator[Outcome]:
        """Consecutive days, with no event log."""
        for number in numbers:
            if number == numbers.start or not source.earlier_in_run(number):
                stock = self._stock_before(source, number)
            yield self._play(source.day(number), EventLog(enabled=False), stock)

    def _stock_before(self, source: RandomDays, number: int) -> Stock:
        stock = Stock(self.plan)
        for earlier in source.earlier_in_run(number):
            self._play(source.day(earlier), EventLog(enabled=False), stock)
        return stock

    def _play(self, day: Day, log: EventLog, stock: Stock) -> Outcome:
        """`stock` is left as the day ends."""
        env, tally = simpy.Environment(), self.ledger.blank_tally()
        _count_carried_in(tally, stock)
        stock.fill(day)
        haul = self.haul_plan and HaulModel(
            env, self.settings, self.haul_plan, day, log, stock.packs_kg
        )
        town = Town(env, stock, day, log, self._chains, haul.deliver if haul else None)
        crews = {round_.route: Crew(town, round_, visits) for round_, visits in self._rounds}
        work: dict[int, simpy.Process] = {}
        for route, crew in crews.items():
            work[route] = env.process(crew.work(work.get(crew.round.handover)))
        if haul:
            env.all_of(work.values()).callbacks.append(lambda _: haul.close())
        with uninterrupted():
            env.run()
        for route, crew in crews.items():
            tally[route] = crew.tally
        _count_left(tally, stock, crews)
        route_metrics = self.ledger.by_route(tally)
        metrics = ledger.named(route_metrics.sum(axis=0))
        if haul:
            metrics, stock.packs_kg = ledger.combined(metrics, haul.metrics()), haul.left_packs_kg
        return Outcome(metrics, route_metrics, stock.kg.copy())

    def warnings(self, left: Bools, stranded: bool = False) -> tuple[str, ...]:
        """`left` marks the stops at which waste stayed, on one day or on any of many.

        `stranded` says whether any `stranded_kg` were seen.
        """
        unpriced = [self.plan.place_ids[stop] for stop in (left & self.unpriced).nonzero()[0]]
        if stranded and self.plan.emptiers and self.unpriced.any():
            unpriced.append("transfer points")
        return (*self.plan.warnings, *unpriced_warnings(unpriced))


def unpriced_warnings(places: list[str]) -> Iterator[str]:
    if places:
        yield (
            f"Waste left at {some_of(places, 5)} is unpriced, so the cost is too low. "
            "Set unserved_cost_per_t for its stream."
        )


def _count_carried_in(tally: Floats, stock: Stock) -> None:
    """What lies at a transfer point counts as collected, until the day ends with it still there."""
    tally[-1, tallying.CARRIED_IN_KG] = stock.kg.sum()
    for heap in stock.heaps.values():
        tally[-1, [tallying.CARRIED_IN_KG, tallying.COLLECTED_KG]] += heap.kg
        tally[-1, tallying.PROCESSING_CHARGE] += heap.processing


def _count_left(tally: Floats, stock: Stock, crews: Mapping[int, Crew]) -> None:
    """What no crew accounts for: the stops on no route, and what stays at transfer points."""
    off_route = stock.plan.off_route
    tally[-1, tallying.UNSERVED_KG] = stock.kg[off_route].sum()
    tally[-1, tallying.UNSERVED_STOPS] = len(off_route)
    tally[-1, tallying.UNSERVED_CHARGE] = stock.penalty(off_route)
    for point, route in stock.plan.emptiers.items():
        if (heap := stock.heaps[point]).kg:
            tally[-1, tallying.COLLECTED_KG] -= heap.kg
            tally[-1, tallying.PROCESSING_CHARGE] -= heap.processing
            tally[route, [tallying.UNSERVED_KG, tallying.STRANDED_KG]] += heap.kg
            tally[route, tallying.UNSERVED_CHARGE] += heap.penalty
            home_min = crews[route].home_min
            crews[route].outing.record("left", home_min, end_min=home_min, target=point, kg=heap.kg)
