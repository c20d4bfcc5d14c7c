"""Opens what a command is given: paths, or objects that are loaded already."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from wastetwin.api.given_rounds import open_plan
from wastetwin.api.staging import recover
from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, refusal
from wastetwin.scenarios.file_keys import files_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.plan_file import require_known_names
from wastetwin.scenarios.read.scenario_file import load_scenario, with_overrides

AnyPath: TypeAlias = str | PathLike[str]
Overrides: TypeAlias = Mapping[str, Any]


def log_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        logging.getLogger("wastetwin").warning("%s", message)


@dataclass
class Inputs:
    """A command's scenario and plans, and the warnings that it gathers as it works."""

    scenario: Scenario
    plans: list[Plan]
    names: list[str]  # of the plans, for messages and tables
    files: list[Path]  # all that was read, which no output may replace
    warnings: list[str] = field(default_factory=list)

    def warn(self, messages: Iterable[str]) -> None:
        """Say it now, since it may be a reason not to wait, and keep it for the result."""
        fresh = [message for message in dict.fromkeys(messages) if message not in self.warnings]
        self.warnings += fresh
        log_warnings(fresh)


def open_inputs(
    scenario: Scenario | AnyPath, overrides: Overrides | None, plans: Sequence[Plan | AnyPath] = ()
) -> Inputs:
    """Raises InputError with the faults of the scenario and of every plan together."""
    for plan in plans:
        _require_kind(plan, Plan, "Give a Plan, such as a result's .plan, or a path.")
    faults: list[Fault] = []
    town = None
    try:
        town = as_scenario(scenario, overrides)
    except InputError as error:
        faults += error.faults
    names = [
        f"plan {number}" if isinstance(plan, Plan) else str(Path(plan))
        for number, plan in enumerate(plans, 1)
    ]
    loaded, remarks = [], list[str]()
    for plan, name in zip(plans, names, strict=True):
        try:
            opened, said = (plan, None) if isinstance(plan, Plan) else open_plan(Path(name), town)
            loaded.append(opened)
            remarks += said or ()
            if town:
                require_known_names(town, loaded[-1], name)
        except InputError as error:
            faults += error.faults
    raise_if_any(faults)
    assert town
    files = [*files_of(town), *(Path(plan) for plan in plans if not isinstance(plan, Plan))]
    inputs = Inputs(town, loaded, names, files)
    inputs.warn([*town.warnings, *remarks])
    return inputs


def as_scenario(source: Scenario | AnyPath, overrides: Overrides | None = None) -> Scenario:
    _require_kind(source, Scenario, "Give a Scenario or a path. make_scenario takes a DataFrame.")
    if isinstance(source, Scenario):
        return with_overrides(source, overrides or {})
    path = Path(source)
    recover(path.parent if path.suffix == ".toml" else path)  # after a `new` that was killed
    return load_scenario(path, overrides)


def _require_kind(given: object, kind: type, remedy: str) -> None:
    if not isinstance(given, kind | str | PathLike):
        name = kind.__name__.lower()
        raise refusal(name, "", f"{type(given).__name__} is not a {name}", remedy)
