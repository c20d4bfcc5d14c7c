"""All that is known of a front."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from wastetwin.analysis.stress.runner import Runner
from wastetwin.analysis.tradeoff.abatement import Step, cheapest_of, cheapest_steps, step_between
from wastetwin.analysis.tradeoff.replay import ALWAYS_TOLD, Replayed, replay_front
from wastetwin.optim.front import measures, picking
from wastetwin.optim.front.archive import Point, losses
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import Scenario

_FOLDER = "front"


@dataclass(frozen=True, eq=False)
class Choice:
    """One plan of the front. People count from 1, and `position` from 0."""

    position: int
    point: Point
    score: float  # by AHP
    abatement: Step | None  # from the cheapest plan
    replayed: Replayed

    @property
    def name(self) -> str:
        return f"plan {self.position + 1}"

    @property
    def file(self) -> str:
        return plan_file(self.position)

    @property
    def metrics(self) -> dict[str, float]:
        return self.point.metrics

    @property
    def status(self) -> str:
        return self.replayed.standing.status


@dataclass(frozen=True, eq=False)
class TradeoffStudy:
    scenario: Scenario
    objectives: tuple[str, ...]
    priorities: picking.Priorities
    choices: list[Choice]  # the best by the first objective comes first
    pick: Choice
    advised: Choice  # the pick, unless the replay shows a better plan
    days: int

    @property
    def told(self) -> list[str]:
        """The objectives, and the other metrics that bear on the choice."""
        others = [
            name
            for name in ALWAYS_TOLD
            if any(it.metrics[name] or it.replayed.metrics[name].mean for it in self.choices)
        ]
        return list(dict.fromkeys([*self.objectives, *others]))

    @cached_property
    def losses(self) -> Floats:
        return np.array([losses(it.metrics, self.objectives) for it in self.choices])

    @cached_property
    def knee(self) -> Choice | None:
        position = picking.knee(self.losses)
        return None if position is None else self.choices[position]

    @cached_property
    def cheapest(self) -> Choice:
        return self.choices[cheapest_of([it.metrics for it in self.choices])]

    @cached_property
    def payoff(self) -> dict[str, Choice]:
        best = picking.best_for_each(self.losses)
        return {name: self.choices[k] for name, k in zip(self.objectives, best, strict=True)}

    @cached_property
    def steps(self) -> list[Step]:
        return cheapest_steps([it.metrics for it in self.choices])

    @cached_property
    def measures(self) -> measures.Measures:
        return measures.compare([self.losses])[0]

    @property
    def constant(self) -> list[str]:
        """The objectives in which the plans do not differ."""
        [scaled] = measures.normalised([self.losses])
        return [name for name, it in zip(self.objectives, scaled.T, strict=True) if not it.any()]


def plan_file(position: int) -> str:
    return f"{_FOLDER}/plan-{position + 1:03}.json"


def plan_files_in(out: Path | None) -> Iterator[Path]:
    """Those that an earlier study left there. A copy under another name is the user's."""
    found = (out / _FOLDER).glob("*") if out else ()
    yield from sorted(path for path in found if re.fullmatch(r"plan-\d{3,}\.json", path.name))


def study_front(
    scenario: Scenario,
    objectives: Sequence[str],
    points: Sequence[Point],
    priorities: picking.Priorities,
    days: int,
    runner: Runner,
) -> TradeoffStudy:
    front, plans = [it.metrics for it in points], [it.plan for it in points]
    cheapest = cheapest_of(front)
    score = partial(picking.ahp_scores, objectives=objectives, weights=priorities.weights)
    scores = score(np.array([losses(it, objectives) for it in front])).tolist()
    replays, contest = replay_front(scenario, objectives, plans, cheapest, days, runner)
    choices = []
    for position, (point, replayed) in enumerate(zip(points, replays, strict=True)):
        step = step_between(front, cheapest, position)
        priced = replayed if step else replace(replayed, co2_price=None)
        choices.append(Choice(position, point, scores[position], step, priced))
    pick = max(choices, key=lambda it: it.score)
    advised = choices[contest.advice(score, pick.position)]
    return TradeoffStudy(scenario, tuple(objectives), priorities, choices, pick, advised, days)
