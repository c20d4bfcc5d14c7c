"""One short search under an aim's weights and bounds, which yields all the good plans it meets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from wastetwin.optim.front.searched.aims import Aim
from wastetwin.optim.front.searched.quest import SCALE, Find, Quest
from wastetwin.optim.result import result_of
from wastetwin.optim.routing import search_routes
from wastetwin.optim.search import kernels
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.chain import Chain
from wastetwin.optim.search.cooling import Cooling
from wastetwin.optim.search.districts import is_city
from wastetwin.optim.search.outcome import CHEAPER_TO_LEAVE, Outcome, route_of
from wastetwin.optim.search.problem import build_problem
from wastetwin.optim.search.records import NONE
from wastetwin.optim.search.sites import binding_stops
from wastetwin.optim.search.solver import is_empty
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.siting.moving import rehomed, without_idle_sites
from wastetwin.optim.speeds.cruise import chooses_speeds, cruise_speeds
from wastetwin.optim.speeds.pacing import paced
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.objective import with_objective
from wastetwin.scenarios.sites import with_sites

_FINE_PER_UNIT = 4  # times the objective's own weight. Breaking a bound at all costs a gap's side


def probe(quest: Quest, aim: Aim, stint: Stint, seed: Sequence[int]) -> list[Find]:
    settled = with_objective(with_sites(quest.scenario, aim.sites), aim.weights)
    brief, warm = quest.brief.under(settled), rehomed(settled, aim.warm.plan)
    if is_empty(brief) or is_city(brief) or settled.settings.transfer_points:
        # These are searched in parts, none of which sees the whole plan's figures.
        finds, best = [], search_routes(brief, stint, None, warm).plan
    else:
        brief = replace(brief, cruise_kmh=cruise_speeds(settled.settings))
        finds = list(_finds(brief, _cooled(quest, brief, aim, warm, stint, seed)))
        if not finds or not (settled.sites or chooses_speeds(settled.settings)):
            return finds
        weights = np.array([aim.weights[name] for name in quest.objectives])
        best = min(finds, key=lambda find: float(find.values @ weights)).plan
        best = paced(settled, best) if chooses_speeds(settled.settings) else best
    polished = quest.checked(without_idle_sites(settled, best))
    return [polished, *finds] if polished else finds


def _cooled(
    quest: Quest, brief: Brief, aim: Aim, warm: Plan, stint: Stint, seed: Sequence[int]
) -> Chain:
    gauges, bases = quest.gauges.of(brief)
    problem = build_problem(brief)
    chain = Chain(problem, brief, seed, gauges)
    kernels.price_solos(problem, chain.state)
    dials = chain.state.dials
    dials["base"] = bases
    dials["spreads"] = np.array(quest.objectives) == "hours_spread_min"
    dials["bound"], dials["fine"] = np.inf if aim.bounds is None else aim.bounds, SCALE
    dials["fine_per_unit"] = [_FINE_PER_UNIT * aim.weights[name] for name in quest.objectives]
    chain.state.binding[:] = binding_stops(brief)
    chain.adopt(brief.nodes_by_row(warm.routes))
    if chain.state.binding[chain.state.stops["absent"]].any():
        chain.construct()
    Cooling([chain], brief, stint, (aim.heat, 1.0)).run()
    return chain


def _finds(brief: Brief, chain: Chain) -> Iterator[Find]:
    state = chain.state
    for number in range(state.lookout["find_count"][0]):
        if np.isfinite(values := state.find_values[number].copy()).all():
            yield Find(values, partial(_plan_of, brief, state.find_tours[number].copy()))


def _plan_of(brief: Brief, tours: Floats) -> Plan:
    routes = []
    while tours[0] != NONE:
        (row, start_min, size), tours = tours[:3].tolist(), tours[3:]
        nodes, tours = tours[: int(size)].astype(np.int64), tours[int(size) :]
        routes.append(route_of(brief, int(row), nodes, start_min))
    served = [task for route in routes for task in brief.tasks_of(route)]
    reasons = dict.fromkeys(np.setdiff1d(brief.stops, served).tolist(), CHEAPER_TO_LEAVE)
    return result_of(brief, Outcome(dict.fromkeys(routes, 0.0), reasons), renumber=True).plan
