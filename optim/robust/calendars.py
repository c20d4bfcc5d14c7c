"""A calendar for random days: its visits are chosen on mean values, and each day then hedged."""

from collections import defaultdict

from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.planner import search_calendar
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.optim.robust.planner import RobustResult, steadied
from wastetwin.optim.robust.workshop import Workshop
from wastetwin.optim.search.stint import searching
from wastetwin.optim.start import Start
from wastetwin.scenarios.calendar.days import CalendarDay, days_of, joined
from wastetwin.scenarios.calendar.variation import with_visit_variation
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

_ON_MEANS = 0.5  # of the budget


def plan_calendar_robustly(
    scenario: Scenario, budget: Budget, progress: Progress = silent, start: Start | None = None
) -> RobustResult:
    """No margin is tried. Ctrl-C leaves the days that it has not reached on mean values."""
    with searching(budget, progress) as stint:
        found = search_calendar(scenario, stint.part(0, _ON_MEANS), start)
        groups, rest = _alike(scenario, found.plan), stint.part(_ON_MEANS, 1)
        stop_count, done = sum(len(days[0].stops) for days in groups), 0
        iterations, hedged = found.iterations, _idle(scenario, found.plan)
        on_means = dict(hedged)
        for days in groups:
            before, done = done, done + len(days[0].stops)
            part = rest.part(before / stop_count, done / stop_count)
            shop = Workshop(with_visit_variation(days[0]), Attitude(), part)
            chosen, given = steadied(shop, days[0].plan)
            hedged |= {it.day: chosen for it in days}
            on_means |= {it.day: given for it in days}
            iterations += shop.iterations
    plan, baseline = joined(hedged), joined(on_means)
    # A stop that no route served has no area yet, and two days may have taken it to different ones.
    plan = plan if check_plan(scenario, plan).feasible else baseline
    return RobustResult(plan, baseline, baseline, None, {}, iterations, stint.stopped.is_set())


def _idle(scenario: Scenario, plan: Plan) -> dict[int, Plan]:
    """The days on which nothing is due. They too have a haul, if only an empty one."""
    update = {"haul": HaulPlan() if scenario.settings.haul else None}
    idle = (day for day in days_of(scenario, plan) if not len(day.stops))
    return {day.day: day.plan.model_copy(update=update) for day in idle}


def _alike(scenario: Scenario, plan: Plan) -> list[list[CalendarDay]]:
    """Days on which the same waste is due are planned once, from the cheapest of them."""
    verdicts, groups = check_plan(scenario, plan).days, defaultdict(list)
    for day in sorted(days_of(scenario, plan), key=lambda it: verdicts[it.day].metrics["cost"]):
        if len(day.stops):
            groups[day.stops.tobytes(), day.gap_days.tobytes()].append(day)
    return list(groups.values())
