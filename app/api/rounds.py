"""`rounds`: makes a plan of a table of today's rounds, and checks it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from wastetwin.api.checking import CheckResult
from wastetwin.api.given_rounds import open_rounds
from wastetwin.api.inputs import AnyPath, Overrides, open_inputs
from wastetwin.api.output import OutFile
from wastetwin.api.priced_plan import price, with_haul
from wastetwin.api.reading import TableOptions, reading_of
from wastetwin.scenarios.model.reading import Reading
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class RoundsResult(CheckResult):
    """The rounds as a plan, on mean values. `notes` say what was added to the table."""

    notes: tuple[str, ...]
    files: tuple[Path, ...]
    _rounds: tuple[Round, ...] = field(repr=False)

    @property
    def crews(self) -> "pd.DataFrame":
        """Which crew each of the table's routes became, by its position in the plan."""
        import pandas as pd

        return pd.DataFrame(self._crews()).rename_axis("route")

    def _crews(self) -> list[dict[str, Any]]:
        assert self.plan
        sites = self.scenario.settings.facilities
        crew = {"shift", "depot", "vehicle", "number"}
        crew |= {"day"} if self.scenario.settings.calendar else set()
        return [
            {
                "name": round_.name,
                **route.model_dump(include=crew),
                "plate": round_.plate,
                "stops": sum(name not in sites for name in route.visits),
                "added_unloads": len(route.visits) - len(round_.visits),
            }
            for round_, route in zip(self._rounds, self.plan.routes, strict=True)
        ]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"crews": self._crews(), "notes": list(self.notes)}


def rounds(
    scenario: Scenario | AnyPath,
    file: AnyPath,
    *,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    progress: Progress = silent,
    **table: Unpack[TableOptions],
) -> RoundsResult:
    """Read a table of route, order and stop, add the crews and unloads it lacks, and check it.

    The plan is written to `out` even if it is infeasible. Bad input raises InputError.
    """
    reading, inputs = reading_of(Reading, table), open_inputs(scenario, overrides)
    plan_file = OutFile(out, [*inputs.files, Path(file)])
    completed = open_rounds(Path(file), inputs.scenario, reading, progress)
    inputs.warn(completed.warnings)
    priced, notes = price(str(file), inputs.scenario, completed.plan), completed.notes
    if inputs.scenario.settings.haul and priced.replayable:
        priced = with_haul(inputs, priced)
        notes = [*notes, f"{file}: a haul was planned for what the rounds deliver."]
    files = plan_file.write(priced.plan.to_json())
    return RoundsResult(
        inputs.scenario,
        tuple(inputs.warnings),
        priced,
        tuple(notes),
        files,
        tuple(completed.rounds),
    )
