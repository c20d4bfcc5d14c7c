"""Plans the collection and then the haul by the genetic algorithm."""

import random
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.genetic.clusters import clusters_of
from wastetwin.optim.genetic.evolution import GENERATIONS, POPULATION, Population
from wastetwin.optim.genetic.problem import Crew, crews_of, problem_of, require_expressible
from wastetwin.optim.genetic.rounds import Rounds, Solos
from wastetwin.optim.interrupt import goes_on, interruption
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.haul.checker import check_haul
from wastetwin.scenarios.haul.deliveries import Deliveries
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.model.plan import LeftStop, Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.sites import sites_cost
from wastetwin.scenarios.steering import with_headings
from wastetwin.scenarios.stop_prices import stop_prices

PUBLISHED = Budget(iterations=GENERATIONS)
_HAUL_SHARE = 0.2  # of a budget in seconds
_UNPRICED_FACTOR = 1000  # what a kg with no penalty weighs, in trips to the dearest stop


@dataclass(frozen=True)
class GeneticResult:
    plan: Plan  # with its haul, if the scenario has one
    cost: float  # of both stages
    generations: int  # of the collection
    interrupted: bool = False


@dataclass(frozen=True)
class _Run:
    budget: Budget
    progress: Progress
    pressed: threading.Event

    def share(self, share: float) -> "_Run":
        if self.budget.seconds is None:
            return self
        return replace(self, budget=replace(self.budget, seconds=share * self.budget.seconds))

    def evolve(self, populations: Sequence[Population[Any]], stage: str) -> int:
        """Breed them side by side, so that none lags if time runs out. Counts the generations."""
        began_s, generations = time.perf_counter(), 0
        for _ in range(POPULATION):
            for population in populations:
                population.add_founder()
            if not self._goes_on(stage, began_s, generations):
                return generations
        while populations and self._goes_on(stage, began_s, generations):
            for population in populations:
                population.breed()
            generations += 1
        return generations

    def _goes_on(self, stage: str, began_s: float, generations: int) -> bool:
        done = self.budget.spent(began_s, generations)
        return goes_on(self.progress, stage, done, self.pressed) and done < 1


def plan_genetically(
    scenario: Scenario, budget: Budget | None = None, progress: Progress = silent
) -> GeneticResult:
    """`iterations` are the generations of each stage; with no budget, the published 400.

    Ctrl-C ends it early, with the best plan so far. Raises InputError for rules that it lacks.
    """
    require_expressible(scenario)
    progress("Working out travel times", None)
    with interruption() as pressed:
        run = _Run(budget or PUBLISHED, progress, pressed)
        if scenario.settings.haul is None:
            return replace(_collect(scenario, run), interrupted=pressed.is_set())
        found = _collect(scenario, run.share(1 - _HAUL_SHARE))
        deliveries = check_plan(scenario, found.plan).deliveries
        haul = _haul(scenario, deliveries, run.share(_HAUL_SHARE))
    cost = found.cost + check_haul(scenario, haul, deliveries).metrics["cost"]
    plan = found.plan.model_copy(update={"haul": haul})
    return GeneticResult(plan, cost, found.generations, pressed.is_set())


def haul_genetically(
    scenario: Scenario, deliveries: Deliveries, budget: Budget | None = None
) -> HaulPlan:
    """The second stage alone, for the deliveries of any collection plan."""
    return _haul(scenario, deliveries, _Run(budget or PUBLISHED, silent, threading.Event()))


def _collect(scenario: Scenario, run: _Run) -> GeneticResult:
    rng, crews = np.random.default_rng(run.budget.seed), crews_of(scenario)
    problem = problem_of(scenario, crews, rng)
    solos, waste = Solos.of(problem), problem.stops
    unpriced = stop_prices(scenario).unpriced
    dearest = 1 + (solos.costs + waste["served_cost"]).max(initial=0, where=solos.costs < np.inf)
    waste["unserved_cost"] += unpriced * _UNPRICED_FACTOR * dearest * (1 + waste["kg"])

    clusters = clusters_of(problem, solos, rng)
    populations = [Population(cluster, rng) for cluster in clusters]
    generations = run.evolve(populations, "Breeding routes")
    visits: dict[int, Ints] = {}
    for cluster, population in zip(clusters, populations, strict=True):
        visits |= cluster.visits(population.best.genes)
    rounds = Rounds(problem, visits)
    left = rounds.take_in(solos)

    unserved = (LeftStop(id=scenario.stops.ids[stop], reason=left[stop]) for stop in sorted(left))
    plan = Plan(routes=_routes(scenario, crews, rounds), unserved=tuple(unserved))
    is_left = np.isin(np.arange(len(waste)), list(left))
    waste_cost = np.where(is_left, waste["unserved_cost"] * ~unpriced, waste["served_cost"]).sum()
    cost = rounds.cost() + waste_cost + sites_cost(scenario)
    return GeneticResult(plan, float(cost), generations)


def _routes(scenario: Scenario, crews: list[Crew], rounds: Rounds) -> tuple[Route, ...]:
    """The vehicles that work are numbered without gaps."""
    routes, numbers = [], dict[tuple[str, str], dict[int, int]]()
    for (shift, depot, vehicle, number), places in zip(crews, rounds.visits, strict=True):
        if visits := tuple(scenario.places.ids[place] for place in places):
            given = numbers.setdefault((depot, vehicle), {})
            number = given.setdefault(number, len(given) + 1)
            route = Route(shift=shift, depot=depot, vehicle=vehicle, number=number, visits=visits)
            routes.append(with_headings(scenario, route, dict.fromkeys(places, 0)))
    return tuple(routes)


def _haul(scenario: Scenario, deliveries: Deliveries, run: _Run) -> HaulPlan:
    from wastetwin.optim.genetic.haul import HaulBreeder  # its roster imports ortools
    from wastetwin.optim.haul.options import Options

    seed = run.budget.seed
    breeder = HaulBreeder(Options.of(scenario.settings, deliveries), random.Random(seed))
    population = Population(breeder, np.random.default_rng(seed))
    run.evolve([population], "Breeding the haul")
    return breeder.plan(population.best.genes, scenario.settings.uncertainty.travel_cv)
