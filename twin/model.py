"""The SimPy model of a whole day."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import simpy

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats, Record
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.travel.direct import DirectTravel
from wastetwin.twin.collection.bays import Bays
from wastetwin.twin.collection.crew import Crew, Town
from wastetwin.twin.collection.layout import as_objects
from wastetwin.twin.collection.prepare import prepare_plan
from wastetwin.twin.days import Day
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
        self.unpriced = ledger.stop_prices(scenario).unpriced
        # The haul has roads and rails of its own, so the map stays behind.
        self.mapless = replace(scenario, travel=DirectTravel(scenario.places, 1.0))
        self.haul_plan = plan.haul

    @cached_property
    def _rounds(self) -> list[tuple[Record, list[Record]]]:
        rounds, visits = as_objects(self.plan.rounds), as_objects(self.plan.visits)
        return [(row, visits[row.first_visit : row.end_visit]) for row in rounds]

    def run(self, day: Day, log: EventLog) -> Outcome:
        env, plan = simpy.Environment(), self.plan
        tips = range(len(day.kg), len(plan.place_ids))
        bays = {tip: Bays(env, plan.bays.item(tip)) for tip in tips}
        haul = self.haul_plan and HaulModel(env, self.mapless, self.haul_plan, day, log)
        town = Town(env, plan, day, log, day.kg.copy(), bays, haul.deliver if haul else None)
        crews = [Crew(town, round_, visits) for round_, visits in self._rounds]
        work: dict[int, simpy.Process] = {}
        for crew in crews:
            work[crew.round.route] = env.process(crew.work(work.get(crew.round.handover)))
        if haul:
            env.all_of(work.values()).callbacks.append(lambda _: haul.close())
        with uninterrupted():
            env.run()
        route_metrics = self.ledger.by_route(self._tally(crews, day))
        metrics = ledger.named(route_metrics.sum(axis=0))
        if haul:
            metrics = ledger.combined(metrics, haul.metrics())
        return Outcome(metrics, route_metrics, town.left_kg)

    def _tally(self, crews: Iterable[Crew], day: Day) -> Floats:
        tally, off_route = self.ledger.blank_tally(), self.plan.off_route
        for crew in crews:
            tally[crew.round.route] = crew.tally
        tally[-1, ledger.UNSERVED_KG] = day.kg[off_route].sum()
        tally[-1, ledger.UNSERVED_STOPS] = len(off_route)
        tally[-1, ledger.UNSERVED_CHARGE] = day.kg[off_route] @ self.plan.unserved_per_kg[off_route]
        return tally

    def warnings(self, left: Bools) -> tuple[str, ...]:
        """`left` marks the stops at which waste stayed, on one day or on any of many."""
        unpriced = [self.plan.place_ids[stop] for stop in (left & self.unpriced).nonzero()[0]]
        if not unpriced:
            return self.plan.warnings
        return (
            *self.plan.warnings,
            f"Waste left at {some_of(unpriced, 5)} is unpriced, so the cost is too low. "
            "Set unserved_cost_per_t for its stream.",
        )
