"""What a stress test is asked for beyond its days."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from wastetwin.analysis.stress.cases import case_names
from wastetwin.analysis.stress.precision import Target
from wastetwin.api.objectives import metrics_of
from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, refusal
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.levels import Level
from wastetwin.twin.period import period_of

_Value = TypeVar("_Value")


class Request(NamedTuple):
    cases: list[str]
    level: Level | None
    target: Target | None


def read_request(
    scenario: Scenario,
    cases: str | Sequence[str],
    breaking_point: str | None,
    precision: str | float | None,
) -> Request:
    """Raises InputError with the faults of all three."""
    faults: list[Fault] = []

    def read(parse: Callable[[Scenario, object], _Value], asked: object) -> _Value | None:
        try:
            return None if asked is None else parse(scenario, asked)
        except InputError as error:
            faults.extend(error.faults)
            return None

    names, level, target = (
        read(_cases, cases),
        read(_level, breaking_point),
        read(_target, precision),
    )
    raise_if_any(faults)
    return Request(names or [], level, target)


def _cases(scenario: Scenario, asked: object) -> list[str]:
    lists = asked if isinstance(asked, list | tuple) else [asked]
    return case_names(scenario, [name.strip() for it in lists for name in str(it).split(",")])


def _level(scenario: Scenario, asked: object) -> Level:
    level, haul = Level.parse(asked), scenario.settings.haul
    lacking = {"train-caught": not (haul and haul.stations), "all-shipped": not haul}
    if lacking.get(level.service):
        problem = f"the scenario has no {'rail' if haul else 'haul'}"
        raise refusal("--breaking-point", "", problem, "Choose another level.")
    return replace(level, period=period_of(scenario.settings))


def _target(scenario: Scenario, asked: object) -> Target:
    target = Target.parse(asked, metrics_of(scenario))
    return replace(target, period=period_of(scenario.settings))
