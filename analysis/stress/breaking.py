"""The breaking point: the growth in demand at which a plan stops keeping a service level.

Every growth meets the same days, so the share of bad days is one curve and not a scatter. The
interval holds the growths at which the exact interval of that share covers what the level allows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from wastetwin.analysis.calendar import dated_label
from wastetwin.analysis.stress.ready import grown
from wastetwin.analysis.stress.runner import Runner, Trial
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.scenario_file import with_case
from wastetwin.twin.levels import SERVICES, WAITING_METRICS, Level, chances_of
from wastetwin.twin.many_days import MISHAPS
from wastetwin.twin.statistics import Chance, chance

# Growth is counted in whole steps. These rungs are climbed in turn, before any bisection,
# because a share can fall again: crews that give up sooner work less overtime.
_STEPS_PER_UNIT = 1000
_RUNGS = (0, 50, 100, 200, 300, 500, 750, 1000, 1500, 2000)
MOST_GROWTH = _RUNGS[-1] / _STEPS_PER_UNIT
_METRICS = ("cost", "missed_trains", *WAITING_METRICS, *(metric for metric, _ in MISHAPS.values()))


class WeakestRoute(NamedTuple):
    route: int  # position in the plan
    label: str
    chances: dict[str, Chance]  # of each of MISHAPS


@dataclass(frozen=True)
class BreakingPoint:
    level: Level
    growth: float | None  # 0 if it fails today; None if it holds up to MOST_GROWTH
    # The last growth at which it surely holds, and the first at which it surely fails, if any.
    ci95: tuple[float | None, float | None]
    curve: dict[float, Chance]  # of a bad day, at each growth that was tried
    route: WeakestRoute | None  # that fails most often at the breaking point
    sooner: dict[str, float]  # the other services that fail no later, each with its growth
    left_out: int  # stops whose waste is on no route, and so can break no level

    def to_dict(self) -> dict[str, Any]:
        route = self.route and self.route._asdict() | {
            "chances": {name: it.to_dict() for name, it in self.route.chances.items()}
        }
        return {
            "level": self.level.service,
            "share_of_days": self.level.percent / 100,
            "growth": self.growth,
            "ci95": list(self.ci95),
            "route": route,
            "sooner": self.sooner,
            "curve": [{"growth": growth, **it.to_dict()} for growth, it in self.curve.items()],
        }


def find_breaking_point(
    runner: Runner, scenario: Scenario, level: Level, days: int, plan: Plan
) -> BreakingPoint:
    search, event = _Search(runner, scenario, plan, days), SERVICES[level.service].event
    # Each test implies the next, and starts from the points before it, so the three are in order.
    surely = search.first(event, lambda it: it.ci95[0] > level.allowed)
    step = search.first(event, level.is_broken_by)
    maybe = search.first(event, lambda it: it.ci95[1] > level.allowed)
    holds = _RUNGS[-1] if maybe is None else maybe - 1 if maybe else None
    return BreakingPoint(
        level=level,
        growth=_growth(step),
        ci95=(_growth(holds), _growth(surely)),
        route=None if step is None else search.weakest_route(step, level),
        curve={at / _STEPS_PER_UNIT: it.chances[event] for at, it in sorted(search.points.items())},
        sooner={} if step is None else search.others_broken_by(step, level),
        left_out=_left_out(scenario, plan),
    )


def _left_out(scenario: Scenario, plan: Plan) -> int:
    routed = {name for route in plan.routes for name in route.visits}
    stops = zip(scenario.stops.ids, scenario.stops.kg.tolist(), strict=True)
    return sum(kg > 0 and name not in routed for name, kg in stops)


def _growth(step: int | None) -> float | None:
    return None if step is None else step / _STEPS_PER_UNIT


class _Point(NamedTuple):
    chances: dict[str, Chance]
    route_days: list[dict[str, int]]  # with each of MISHAPS


class _Search:
    def __init__(self, runner: Runner, scenario: Scenario, plan: Plan, days: int) -> None:
        self.runner, self.scenario, self.plan, self.days = runner, scenario, plan, days
        self.run_days = scenario.settings.uncertainty.run_days
        self.points: dict[int, _Point] = {}

    def at(self, step: int) -> _Point:
        if step not in self.points:
            changes = grown(self.scenario, step / _STEPS_PER_UNIT)
            scenario = with_case(self.scenario, "breaking point", changes)
            trial = Trial(self.runner, [scenario], [self.plan])
            [result] = trial.replay(self.days, "Seeking the breaking point", _METRICS)
            rows = result.route_mishap_days[:, : len(MISHAPS)].tolist()
            route_days = [dict(zip(MISHAPS, row, strict=True)) for row in rows]
            self.points[step] = _Point(chances_of(result, self.run_days), route_days)
        return self.points[step]

    def first(
        self, event: str, is_bad: Callable[[Chance], bool], most: int = _RUNGS[-1]
    ) -> int | None:
        good = -1
        for bad in sorted(step for step in {*_RUNGS, *self.points} if step <= most):
            if is_bad(self.at(bad).chances[event]):
                break
            good = bad
        else:
            return None
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (good, middle) if is_bad(self.at(middle).chances[event]) else (middle, bad)
        return bad

    def weakest_route(self, step: int, level: Level) -> WeakestRoute | None:
        mishap, routes = SERVICES[level.service].route_mishap, self.at(step).route_days
        if not mishap:
            return None
        number = max(range(len(routes)), key=lambda route: routes[route][mishap])
        chances = {
            name: chance(it, self.days, self.run_days) for name, it in routes[number].items()
        }
        return WeakestRoute(number, dated_label(self.scenario, self.plan.routes[number]), chances)

    def others_broken_by(self, step: int, level: Level) -> dict[str, float]:
        broken = [
            (found, name)
            for name, service in SERVICES.items()
            if name != level.service and service.event in self.at(step).chances
            if (found := self.first(service.event, level.is_broken_by, most=step)) is not None
        ]
        return {name: found / _STEPS_PER_UNIT for found, name in sorted(broken)}
