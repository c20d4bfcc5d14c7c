"""What a visit costs as a rule, and how a prize for making it today is put to the search."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.calendar.days import CalendarDay
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import objective_rates, score, stop_scores, weights_of

_TOKEN = 1e-9  # a weight that only makes leaving a stop lawful


def visit_scores(days: Sequence[CalendarDay], stop_count: int) -> Floats:
    """In units of the objective: each stop's even share of the calendar's routes that serve it.

    Processing is left out, since the waste is paid for whenever it is fetched.
    """
    totals, visits = np.zeros((2, stop_count))
    for day in days:
        scenario, places = day.scenario, day.scenario.places
        taken, verdict = stop_scores(scenario)[0], check_plan(scenario, day.plan)
        for route, metrics in zip(day.plan.routes, verdict.route_metrics, strict=False):
            if own := places.stops_among(route.visits):
                work = score(scenario.settings, ledger.named(metrics)) - taken[own].sum()
                totals[day.stops[own]] += work / len(own)
                visits[day.stops[own]] += 1
    return np.asarray(totals.clip(0) / np.maximum(visits, 1))


def with_prizes(day: Scenario, prizes: Floats) -> Scenario:
    """For planning alone. Leaving a stop forgoes its prize; one whose prize is NaN must be served.

    Prizes take the place of the penalties for waste left.
    """
    weights = {name: abs(weight) for name, weight in weights_of(day.settings).items()}
    if "cost" not in weights:
        weights = {"cost_unserved": 1.0, "unserved_stops": _TOKEN} | weights
    unpriced = {"unserved_cost_per_t": None}
    streams = {name: it.model_copy(update=unpriced) for name, it in day.settings.streams.items()}
    settings = day.settings.model_copy(update={"streams": streams, "objective": weights})
    free = replace(day.stops, unserved_cost_per_t=np.zeros(len(prizes)))
    taken, left = stop_scores(replace(day, settings=settings, stops=free))
    per_kg = (prizes + taken - left) / free.kg / objective_rates(settings)[tallying.UNSERVED_CHARGE]
    stops = replace(free, unserved_cost_per_t=1000 * per_kg)
    return replace(day, settings=settings, stops=stops, unsited=None)
