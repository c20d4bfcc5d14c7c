"""`fleet`: how many vehicles, at which depot, for a service level."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.analysis.provenance import Provenance
from wastetwin.api.arguments import default_seconds, is_within, require_one_day, require_valid
from wastetwin.api.attitudes import read_levels
from wastetwin.api.inputs import AnyPath, Overrides, open_inputs
from wastetwin.api.notebook import Mapped, Summarised
from wastetwin.api.output import RESULTS_FILE, Destination, json_text, rescuing
from wastetwin.api.planning import PLAN_FILE, Search
from wastetwin.api.priced_plan import PricedPlan, price
from wastetwin.api.stressing import study_of
from wastetwin.optim.budget import Budget
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal, suggest
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.levels import SERVICES, Level

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from wastetwin.analysis.fleet import FleetStudy

_REPORT_FILE = "fleet.html"
_SEARCHES = 3  # it has this many times the default of a plan on mean values


@dataclass(frozen=True, eq=False)
class FleetResult(Summarised, Mapped):
    """The fleet that meets the level at the least cost, and the others that were tried."""

    scenario: Scenario  # with that fleet
    warnings: tuple[str, ...]
    search: Search
    _study: "FleetStudy" = field(repr=False)
    _priced: PricedPlan = field(repr=False)
    _provenance: Provenance = field(repr=False)
    report_html: str = field(default="", repr=False)
    files: tuple[Path, ...] = ()

    @property
    def plan(self) -> Plan:
        """It is for `scenario`, which may have vehicles that the one given has not."""
        return self._priced.plan

    @property
    def met(self) -> bool:
        return self._study.verdict.met

    @property
    def fleet(self) -> "pd.DataFrame":
        """For each depot and type: how many it has, and how many it needs."""
        import pandas as pd

        return pd.DataFrame(
            self._study.fleet_rows(), columns=["depot", "vehicle", "owned", "needed"]
        )

    @property
    def curve(self) -> "pd.DataFrame":
        """Cost against reliability: a row for each plan that no other beats."""
        import pandas as pd

        return pd.DataFrame([point.to_row() for point in self._study.curve])

    def plot_curve(self, *, ax: "Axes | None" = None) -> "Figure":
        """Cost against reliability, on `ax` or in a new figure."""
        from wastetwin.api import figures

        return figures.fleet_curve(self.scenario, self.curve, ax)

    def _mapped(self) -> PricedPlan:
        return self._priced

    def _chief_table(self) -> "pd.DataFrame":
        return self.fleet

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "feasible": self._priced.verdict.feasible,
            "violations": self._priced.violations,
            **self._study.to_dict(),
            **self.search.to_dict(),
            "warnings": list(self.warnings),
            "provenance": asdict(self._provenance),
        }


def fleet(
    scenario: Scenario | AnyPath,
    *,
    service: str = "all-collected=95%",
    owning_costs: Mapping[str, float] | None = None,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    days: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
) -> FleetResult:
    """Find how many vehicles of each type each depot needs for a service level.

    `owning_costs` say what it costs a day to own one vehicle of a type, whether it runs or not.
    The folder `out` gets fleet.html, results.json, and the plan for that fleet as plan.json.
    """
    from wastetwin.analysis.fleet import study_fleets
    from wastetwin.analysis.report.fleet_report import render_fleet_report
    from wastetwin.optim.robust.sizing import size_fleet

    require_valid(seconds=seconds, iterations=iterations, days=days, seed=seed, workers=workers)
    level, costs = _crew_level(service), dict(owning_costs or {})
    inputs = open_inputs(scenario, overrides)
    town = inputs.scenario
    require_one_day(town, "fleet", "Try fleets with calendar --set depots.NAME.fleet.TYPE=N.")
    _require_owning_costs(town, costs)
    destination = Destination(out, (PLAN_FILE, RESULTS_FILE, _REPORT_FILE), inputs.files)
    if seconds is None and iterations is None:
        seconds = _SEARCHES * default_seconds(len(town.stops))
    sizing = size_fleet(
        town, Budget(seconds, iterations, int(seed), workers), level, costs, progress
    )
    inputs.warn(["The search was interrupted; the best fleet so far is kept."] * sizing.interrupted)
    provenance = study_of(town, seed, days, overrides, attitude=Attitude(levels=(level,)))
    provenance = replace(provenance, iterations=sizing.iterations)
    with rescuing(PLAN_FILE, sizing.plan.to_json()):
        study = study_fleets(town, sizing, level, costs, provenance, workers, progress)
    inputs.warn(study.warnings)
    search = Search(int(seed), sizing.iterations, sizing.interrupted, robust=True)
    priced = price(PLAN_FILE, sizing.scenario, sizing.plan)
    page = render_fleet_report(study, provenance, inputs.warnings)
    result = FleetResult(
        sizing.scenario, tuple(inputs.warnings), search, study, priced, provenance, page
    )
    if not priced.verdict.feasible:
        return result
    texts = {PLAN_FILE: result.plan.to_json(), RESULTS_FILE: json_text(result.to_dict())}
    return replace(result, files=destination.write(texts | {_REPORT_FILE: page}))


def _crew_level(service: str) -> Level:
    levels = read_levels(service)
    if len(levels) != 1 or Attitude(levels=levels).haul_levels:
        names = ", ".join(name for name, it in SERVICES.items() if it.route_mishap)
        raise refusal(
            "--service", "", "a fleet is sized for one level of its crews", f"Give one of: {names}."
        )
    return levels[0]


def _require_owning_costs(scenario: Scenario, costs: Mapping[str, object]) -> None:
    faults, known = [], scenario.settings.vehicles
    for name, cost in costs.items():
        if name not in known:
            faults.append(
                Fault("--owning-cost", "", f"unknown vehicle '{name}'", suggest(str(name), known))
            )
        elif known[name].hired:
            remedy = f"Its price is vehicles.{name}.fixed_cost."
            faults.append(Fault("--owning-cost", name, "this type is hired, not owned", remedy))
        elif not is_within(cost, 0, LARGEST):
            remedy = f"Give an amount for a day, such as {name}=80."
            faults.append(Fault("--owning-cost", name, f"{cost!r} is not allowed", remedy))
    raise_if_any(faults)
