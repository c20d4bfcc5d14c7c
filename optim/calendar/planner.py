"""Plans a calendar: the days of each stop's visits, and every day's routes."""

import time
from dataclasses import replace

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.chain import CalendarChain
from wastetwin.optim.calendar.daily import is_routed_in_passes, route_days
from wastetwin.optim.calendar.draft import Draft, following, has_free_areas, swept
from wastetwin.optim.calendar.layout import Layout, day_brief, lay_out
from wastetwin.optim.result import SearchResult
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.solver import chain_seeds, complete, is_empty, run_chains
from wastetwin.optim.search.stint import Stint, searching
from wastetwin.optim.start import Start
from wastetwin.scenarios.calendar.needs import Needs, calendar_of, needs_of
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.sites import sited

MOST_NODES_WHOLE = 5000  # each table of their legs takes 200 MB
_MOST_NODE_DAYS = 400_000

# Of the budget: what is left for searching each day alone.
_DAILY_SHARE = 0.05
_FINISHING_SHARE = 0.4  # where that search has rules or weights of its own


def plan_calendar(
    scenario: Scenario, budget: Budget, progress: Progress = silent, start: Start | None = None
) -> SearchResult:
    """On mean values. Ctrl-C ends the search early, with the best plan so far.

    Raises InputError.
    """
    with searching(budget, progress) as stint:
        return search_calendar(scenario, stint, start)


def search_calendar(scenario: Scenario, stint: Stint, start: Start | None = None) -> SearchResult:
    """A search from a start keeps the sites of that plan."""
    scenario = sited(scenario, start.plan) if start else scenario
    needs = needs_of(scenario)
    _refuse_the_impossible(scenario, start)
    draft = swept(scenario, needs)
    if start:
        draft = following(scenario, needs, start.plan, draft)
    if not _is_searched_whole(scenario, needs):
        brief = day_brief(scenario, needs, np.ones(len(scenario.stops), np.int64))
        complete(brief.part(brief.tasks[:1], brief.vehicles[:1]), ())  # compiles, off the clock
        return route_days(scenario, needs, draft, stint)
    layout = lay_out(scenario, needs)
    began_s = _warm_up(layout)
    unfinished = is_routed_in_passes(scenario) or layout.variants[0].rules["choosy"][0]
    share = 1 - (_FINISHING_SHARE if unfinished else _DAILY_SHARE)
    draft, iterations = _search_whole(layout, draft, stint.part(0, share))
    found = route_days(scenario, needs, draft, stint.rest(share, began_s))
    return replace(found, iterations=iterations + found.iterations)


def _is_searched_whole(scenario: Scenario, needs: Needs) -> bool:
    """Not if the days have no bearing on each other, nor if the tables would be too large."""
    brief, days = Brief.whole(scenario), len(calendar_of(scenario).open_days())
    if is_empty(brief):
        return False
    linked = has_free_areas(scenario) or any(len(choices) > 1 for choices in needs.patterns)
    nodes = brief.nodes.pose_count
    return linked and nodes <= MOST_NODES_WHOLE and nodes * days <= _MOST_NODE_DAYS


def _warm_up(layout: Layout) -> float:
    """Compile off the clock, and tell when the clock starts."""
    CalendarChain(layout, (0,)).adopt({})
    return time.perf_counter()


def _search_whole(layout: Layout, draft: Draft, stint: Stint) -> tuple[Draft, int]:
    """The best calendar met on the way from this one, and the iterations made."""
    chains = [CalendarChain(layout, seed) for seed in chain_seeds(stint.budget)]
    for chain in chains:
        chain.take_up(draft)
    given = chains[0].best()
    leader, iterations = run_chains(chains, layout.brief, stint, warm=bool(draft.routes))
    best, best_cost = leader.best(), leader.best_cost
    chains[0].follow(given)  # the search began by serving all it could, which may not have paid
    if chains[0].best_cost >= best_cost:
        chains[0].follow(best)
    return chains[0].draft(), iterations


def _refuse_the_impossible(scenario: Scenario, start: Start | None) -> None:
    if names := ", ".join(scenario.settings.candidates):
        problem = f"a calendar does not choose among candidates ({names})"
        remedy = "Remove `candidate` from those to open, and delete the others."
        raise refusal(scenario.file, "calendar", problem, remedy)
    if start and start != Start(start.plan):
        problem = "a calendar can start from a plan, but cannot pin its stops or charge for moves"
        raise refusal(scenario.file, "calendar", problem, "Give the plan alone.")
