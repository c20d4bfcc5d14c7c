"""The sensor-led rule: bins that are due must be served, and the others carry a prize."""

from dataclasses import replace

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import search_collection
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.sensors.prizes import visit_scores, with_prizes
from wastetwin.optim.sensors.watch import Sight, Terms, Watch
from wastetwin.scenarios.areas import with_areas_of
from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.calendar.days import scenario_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import sited
from wastetwin.twin.engines import Engine
from wastetwin.twin.weeks.policy import FixedCalendar, Morning, Work
from wastetwin.twin.weeks.runs import Run

_WORTH = 1.3  # times a visit's usual cost: a bin that falls due alone costs more than that
_PATIENCE_DAYS = 3.0  # a prize falls by a factor of e for each such span that the bin could wait
_LEAST_PRIZE = 0.02  # of a visit's cost; a bin with less is not offered to the search
_AGES_DAYS = 3650  # a bin that gets no waste has a cycle without end
_LEAST_KG = 1e-3  # so that a bin which reads empty still has its stream


class SensorRule:
    """It has the calendar's fleet, working days, sites and areas.

    A stop with no sensor keeps its days in the calendar.
    """

    def __init__(
        self,
        scenario: Scenario,
        plan: Plan,
        calendar: FixedCalendar,
        terms: Terms,
        iterations: int,
        engine: Engine = "compiled",
    ) -> None:
        scenario = with_areas_of(sited(scenario, plan), plan)
        self.scenario = _with_known_amounts(scenario, terms)
        self.calendar, self.iterations, self.engine = calendar, iterations, engine
        self.served, self.watch = calendar.served, Watch(scenario, calendar, terms)
        self.visit_scores = visit_scores(calendar.days, len(scenario.stops))
        self.cycle_days = self.watch.cycle_days()

    def opening_days(self, run: Run) -> Floats:
        """Anywhere in its cycle, or a slow bin would cost nothing for the length of a run."""
        booked, cycle_days = self.calendar.opening_days(run), self.cycle_days.clip(max=_AGES_DAYS)
        if self.watch.terms.keeps_rhythm:
            gap_days = self.calendar.horizon / self.calendar.visits.sum(axis=0).clip(1)
            cycling = booked + gap_days * np.floor(run.phases() * (cycle_days // gap_days))
        else:
            cycling = run.phases() * cycle_days
        return np.where(self.watch.sensed, cycling, booked)

    def work(self, morning: Morning) -> Work | None:
        if not (fixed := self.calendar.work(morning)):
            return None
        sight, listed = self.watch.look(morning), np.zeros_like(self.watch.sensed)
        listed[fixed.stops] = ~self.watch.sensed[fixed.stops]
        due = sight.due | (listed & self.calendar.visits[morning.day % self.calendar.horizon])
        kg = np.maximum(sight.kg, _LEAST_KG)
        plan = self._plan(morning, kg, due, self._prizes(sight))
        visited = {name for route in plan.routes for name in route.visits}
        stops = np.flatnonzero(due | listed | [it in visited for it in self.scenario.stops.ids])
        return Work.of(stops, scenario_of(self.scenario, stops, kg[stops]), plan, self.engine)

    def _prizes(self, sight: Sight) -> Floats:
        """A visit today saves the share of the next one that the bin has used up. That is worth
        less the longer the bin could wait, since a crew may well come by again."""
        used = np.maximum(0.0, 1 - sight.spare_days / self.cycle_days)
        shares = _WORTH * used * np.exp(-sight.spare_days / _PATIENCE_DAYS)
        return np.where(sight.open & (shares >= _LEAST_PRIZE), shares * self.visit_scores, 0.0)

    def _plan(self, morning: Morning, kg: Floats, due: Bools, prizes: Floats) -> Plan:
        if not due.any():
            return Plan(sites=self.scenario.sites, routes=())
        stops = np.flatnonzero(due | (prizes > 0))
        offered = scenario_of(self.scenario, stops, kg[stops])
        offered = with_prizes(offered, np.where(due, np.nan, prizes)[stops])
        seed = morning.run.search_seed(morning.day)
        budget = Budget(iterations=self.iterations, seed=seed, workers=1)
        found = search_collection(offered, Stint.of(budget))
        return found.plan.model_copy(update={"unserved": ()})


def _with_known_amounts(scenario: Scenario, terms: Terms) -> Scenario:
    """Crews that unload by the rule `best` need allow only for the sensors' error."""
    known = {"demand": "lognormal", "demand_cv": terms.error_cv, "day_cv": 0, "neighbourhood_cv": 0}
    uncertainty = scenario.settings.uncertainty.model_copy(update=known)
    settings = scenario.settings.model_copy(update={"uncertainty": uncertainty})
    unsited = scenario.unsited and _with_known_amounts(scenario.unsited, terms)
    return replace(scenario, settings=settings, unsited=unsited)
