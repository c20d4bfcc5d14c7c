"""Reads the options that say whether and how to plan for chance."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from wastetwin.api.arguments import exclusive, is_within
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, refusal
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import is_cost
from wastetwin.twin.levels import Level

Service: TypeAlias = str | Iterable[str] | None
_MOST_PERCENT = 99.9  # showing more would take millions of days


def read_levels(service: Service) -> tuple[Level, ...]:
    texts = service if isinstance(service, Iterable) and not isinstance(service, str) else [service]
    levels: dict[str, Level] = {}
    faults: list[Fault] = []
    for text in () if service is None else texts:
        try:
            level = Level.parse(text, "--service")
        except InputError as error:
            faults += error.faults
            continue
        if level.percent > _MOST_PERCENT:
            problem = f"{level.percent:g}% of days is more than can be shown"
            faults.append(Fault("--service", "", problem, f"Give at most {_MOST_PERCENT}%."))
        if levels.setdefault(level.service, level) != level:
            faults.append(
                Fault("--service", "", f"{level.service} is given twice", "Give it once.")
            )
    raise_if_any(faults)
    return tuple(levels.values())


@dataclass(frozen=True)
class Wishes:
    """The options --robust, --tail-weight and --service."""

    robust: bool | None
    attitude: Attitude
    asked_by: str  # the option that a refusal names

    @classmethod
    def of(
        cls,
        robust: bool | None,
        tail_weight: float | None,
        service: Service,
        method: str = "search",
    ) -> "Wishes":
        weight = 0.0 if tail_weight is None else tail_weight
        if not is_within(weight, 0, 1):
            remedy = "Give a number from 0, for the mean, to 1, for the worst 5% of days alone."
            raise refusal("--tail-weight", "", f"{tail_weight!r} is not allowed", remedy)
        attitude = Attitude(float(weight), read_levels(service))
        given = {"--robust": robust, "--tail-weight": weight, "--service": attitude.levels}
        asked = [flag for flag, value in given.items() if value]
        if asked and method != "search":
            problem = f"the {method} method plans on mean values"
            raise refusal(asked[0], "", problem, "Use --method search.")
        if asked and robust is not None and not robust:
            raise exclusive(asked[0], "--no-robust")
        robust = bool(asked) or (robust if method == "search" else False)
        return cls(robust, attitude, next(iter(asked), "--robust"))

    def attitude_for(self, scenario: Scenario) -> Attitude | None:
        """None for a plan on mean values."""
        if self.attitude.haul_levels and not scenario.settings.haul:
            problem = (
                f"{self.attitude.haul_levels[0].service} needs a haul, and the scenario has none"
            )
            raise refusal("--service", "", problem, "Add a [haul] table, or ask for another level.")
        if scenario.settings.calendar and self.attitude != Attitude():
            flag = "--service" if self.attitude.levels else "--tail-weight"
            remedy = "To make a mishap rarer, raise its price, such as unserved_cost_per_t."
            raise refusal(flag, "", "a calendar is planned for its mean cost", remedy)
        if not is_cost(scenario.settings):
            if self.robust:
                problem = "a robust plan minimises the cost, and the objective is another"
                remedy = "Plan on mean values and stress the plan, or use --objective cost."
                raise refusal(self.asked_by, "", problem, remedy)
            return None
        robust = scenario.settings.is_uncertain if self.robust is None else self.robust
        return self.attitude if robust else None
