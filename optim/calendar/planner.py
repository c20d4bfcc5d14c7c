"""Plans a calendar: the days of each stop's visits, and every day's routes."""

from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.daily import route_days
from wastetwin.optim.calendar.draft import following, swept
from wastetwin.optim.interrupt import interruption
from wastetwin.optim.routing import SearchResult
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.start import Start
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.sites import sited


def plan_calendar(
    scenario: Scenario, budget: Budget, progress: Progress = silent, start: Start | None = None
) -> SearchResult:
    """On mean values. Ctrl-C ends the search early, with the best plan so far.

    Raises InputError.
    """
    progress("Working out travel times", None)
    with interruption() as pressed:
        return search_calendar(scenario, Stint.of(budget, progress, pressed), start)


def search_calendar(scenario: Scenario, stint: Stint, start: Start | None = None) -> SearchResult:
    """A search from a start keeps the sites of that plan."""
    scenario = sited(scenario, start.plan) if start else scenario
    needs = needs_of(scenario)
    _refuse_the_impossible(scenario, start)
    draft = swept(scenario, needs)
    if start:
        draft = following(scenario, needs, start.plan, draft)
    return route_days(scenario, needs, draft, stint)


def _refuse_the_impossible(scenario: Scenario, start: Start | None) -> None:
    if names := ", ".join(scenario.settings.candidates):
        problem = f"a calendar does not choose among candidates ({names})"
        remedy = "Remove `candidate` from those to open, and delete the others."
        raise refusal(scenario.file, "calendar", problem, remedy)
    if start and start != Start(start.plan):
        problem = "a calendar can start from a plan, but cannot pin its stops or charge for moves"
        raise refusal(scenario.file, "calendar", problem, "Give the plan alone.")
