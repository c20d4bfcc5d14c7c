"""Plans the collection rounds of a scenario, and the sites that they need."""

from dataclasses import replace

from wastetwin.optim.budget import Budget
from wastetwin.optim.result import SearchResult
from wastetwin.optim.routing import search_routes
from wastetwin.optim.scope import require_settled_areas
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.risk.foresight import Foresight
from wastetwin.optim.search.stint import Stint, searching
from wastetwin.optim.siting.race import search_sites
from wastetwin.optim.start import Start
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.sites import sited


def plan_collection(
    scenario: Scenario, budget: Budget, progress: Progress = silent, start: Start | None = None
) -> SearchResult:
    """On mean values. Ctrl-C ends the search early, with the best plan so far."""
    with searching(budget, progress) as stint:
        return search_collection(scenario, stint, start)


def search_collection(
    scenario: Scenario,
    stint: Stint,
    start: Start | None = None,
    foresight: Foresight | None = None,
    warm: Plan | None = None,
) -> SearchResult:
    """A search that goes on from a `warm` plan, or from a start, keeps the sites of that plan."""
    require_settled_areas(scenario)
    if scenario.settings.candidates and (given := warm or (start and start.plan)):
        scenario = sited(scenario, given)
    return search_brief(replace(Brief.whole(scenario), foresight=foresight), stint, start, warm)


def search_brief(
    brief: Brief, stint: Stint, start: Start | None = None, warm: Plan | None = None
) -> SearchResult:
    if brief.scenario.settings.candidates:
        return search_sites(brief, stint)
    return search_routes(brief, stint, start, warm)
