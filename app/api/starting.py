"""Opens the existing routes that `plan` and `run` may start from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from wastetwin.api.given_rounds import open_plan
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

if TYPE_CHECKING:
    from wastetwin.optim.replan.planner import Existing

Pin: TypeAlias = str | int | Iterable[str | int] | None  # ids are text, but people write 12


@dataclass(frozen=True)
class Starting:
    """The options --from, --pin and --move-cost."""

    plan: Plan | AnyPath | None = None
    pin: Pin = None
    move_cost: float | None = None

    def __post_init__(self) -> None:
        given = {"--pin": self.pin or None, "--move-cost": self.move_cost}
        raise_if_any(
            [
                Fault(flag, "", "it needs existing routes", "Give them with --from PLAN.")
                for flag, value in given.items()
                if value is not None and self.plan is None
            ]
        )

    def open(
        self,
        scenario: Scenario | AnyPath,
        overrides: Overrides | None,
        plans: Sequence[Plan | AnyPath] = (),
    ) -> tuple[Inputs, "Existing | None"]:
        """An old plan file is not among the inputs' files, since the new plan may replace it."""
        if self.plan is None:
            return open_inputs(scenario, overrides, plans), None
        faults: list[Fault] = []
        inputs = said = None
        try:
            inputs = open_inputs(scenario, overrides, plans)
        except InputError as error:
            faults += error.faults
        try:
            if isinstance(self.plan, Plan):
                old = self.plan
            else:
                old, said = open_plan(Path(self.plan), inputs.scenario if inputs else None)
        except InputError as error:
            faults += error.faults
        raise_if_any(faults)
        assert inputs
        name = "--from" if isinstance(self.plan, Plan) else str(Path(self.plan))
        if said is not None:  # a planner's own table, which no plan may replace
            inputs.files.append(Path(name))
            inputs.warn(said)
        existing = self._taken_over(inputs.scenario, old, name)
        inputs.warn(existing.warnings)
        return inputs, existing

    def _taken_over(self, scenario: Scenario, old: Plan, name: str) -> "Existing":
        from wastetwin.optim.replan.calendars import take_over_calendar
        from wastetwin.optim.replan.planner import take_over

        if scenario.settings.calendar:
            if self.pin or self.move_cost:
                remedy = "Leave it out. To keep a stop to some days, give it 'weekdays'."
                flag = "--pin" if self.pin else "--move-cost"
                raise refusal(flag, "", "the search of a calendar moves stops freely", remedy)
            return take_over_calendar(scenario, old, name)
        pins = self.pin if isinstance(self.pin, Iterable) else [self.pin] * (self.pin is not None)
        texts = [pins] if isinstance(pins, str) else map(str, pins)
        return take_over(scenario, old, name, texts, self.move_cost)
