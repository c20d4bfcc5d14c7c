"""Plans for the days as they will come: searches on one set, and chooses on a second."""

from dataclasses import dataclass

from wastetwin.optim.budget import Budget
from wastetwin.optim.replan.planner import Existing, kept_routes
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.optim.robust.hauling import best_hauled, hauled_on_means
from wastetwin.optim.robust.hedging import hedged
from wastetwin.optim.robust.margins import Margin, best_margin
from wastetwin.optim.robust.polish import polished
from wastetwin.optim.robust.remedies import Remedy, remedies
from wastetwin.optim.robust.workshop import Candidate, Workshop, best_of
from wastetwin.optim.search.stint import searching
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.levels import Level

# Shares of the budget.
_ON_MEANS, _CITY_ON_MEANS = 0.06, 0.15
_SITING = 0.35
_MARGINS = 0.18
_POLISH = 0.04
_POLISH_QUEUES = 0.2

_LONG_QUEUES = 0.005  # of the crews' time


@dataclass(frozen=True)
class RobustResult:
    """All three plans have their hauls. The baselines' are planned on mean values."""

    plan: Plan
    on_means: Plan
    with_margin: Plan
    margin_percent: int | None  # None if there was no time to try any
    remedies: dict[Level, tuple[Remedy, ...]]  # for the levels that are in doubt
    iterations: int
    interrupted: bool


def plan_robustly(
    scenario: Scenario,
    budget: Budget,
    attitude: Attitude,
    progress: Progress = silent,
    existing: Existing | None = None,
) -> RobustResult:
    """Ctrl-C ends the search early, with the best plan so far."""
    with searching(budget, progress) as stint:
        shop = Workshop(scenario, attitude, stint, existing.start if existing else None)
        share = _CITY_ON_MEANS if shop.is_city else _ON_MEANS
        on_means = shop.begin(_SITING if scenario.settings.candidates and not existing else share)
        margin = Margin(0, on_means) if shop.is_rushed else best_margin(shop, on_means, _MARGINS)
        finalists = [margin.candidate, on_means, *_ours(shop, margin.candidate)]
        if existing and existing.verdict.feasible:
            finalists.append(shop.judged(kept_routes(existing, on_means.plan)))
        stint.report(1.0)
        if scenario.settings.haul:
            progress("Planning the haul", None)
            finalists = [hauled_on_means(shop, it) for it in finalists]
        chosen = _chosen(shop, finalists)
        missed = [it for it in attitude.levels if not chosen.score.meets(it)]
        if missed:
            progress("Looking for what would meet the service level", None)
        found = {level: tuple(remedies(shop, chosen, level)) for level in missed}
    with_margin, on_means = finalists[:2]
    return RobustResult(
        chosen.plan,
        on_means.plan,
        with_margin.plan,
        None if shop.is_rushed else margin.percent,
        found,
        shop.iterations,
        stint.stopped.is_set(),
    )


def steadied(shop: Workshop, given: Plan) -> tuple[Plan, Plan]:
    """The best for random days, from a plan on mean values, and that plan. Both have hauls."""
    finalists = [first := shop.take(given)]
    finalists += _ours(shop, first)
    if shop.scenario.settings.haul:
        finalists = [hauled_on_means(shop, it) for it in finalists]
    return _chosen(shop, finalists).plan, finalists[0].plan


def _ours(shop: Workshop, like: Candidate) -> list[Candidate]:
    """None if the search was stopped before it came to them."""
    queueing = like.score.mean("queue_min") > _LONG_QUEUES * like.score.mean("crew_min")
    polish = 0.0 if shop.is_rushed else _POLISH_QUEUES if queueing else _POLISH
    if not (found := hedged(shop, like, 1 - shop.stages.done - polish)):
        return []
    best = best_of(*found)
    plan = polished(shop, best, polish) if polish and best.usable else best.plan
    return [best] if plan is best.plan else [best, shop.judged(plan)]


def _chosen(shop: Workshop, finalists: list[Candidate]) -> Candidate:
    """A haul is fitted to the best routes, and to the next best while that misses a level."""
    if not shop.scenario.settings.haul:
        return best_of(*finalists)
    tried: list[Candidate] = []
    for candidate in sorted(dict.fromkeys(finalists), key=lambda it: it.crews_rank):
        tried.append(best := best_hauled(shop, candidate))
        if shop.stopped or all(map(best.score.meets, shop.attitude.haul_levels)):
            break
    return best_of(*tried)
