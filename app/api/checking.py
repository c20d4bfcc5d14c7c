"""`check`: validates a scenario, and prices a plan on mean values."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from wastetwin.analysis.calendar import Visit, Workday, visits, workdays
from wastetwin.api.inputs import AnyPath, Overrides, open_inputs
from wastetwin.api.notebook import HEADLINE_METRICS, Mapped, Summarised
from wastetwin.api.priced_plan import PricedPlan, opened_sites, price_given_plans
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class CheckResult(Summarised, Mapped):
    """A sound scenario and, if a plan was given, its day on mean values with no queue."""

    scenario: Scenario
    warnings: tuple[str, ...]
    _priced: PricedPlan | None = field(repr=False)

    @property
    def plan(self) -> Plan | None:
        """As it was priced: with a haul, if the scenario has one."""
        return self._priced.plan if self._priced else None

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def violations(self) -> list[str]:
        return self._priced.violations if self._priced else []

    @property
    def metrics(self) -> dict[str, float]:
        return dict(self._priced.verdict.metrics) if self._priced else {}

    @property
    def territories(self) -> dict[str, float | None]:
        """The overlap and spread of the routes, and the spread of their hours."""
        return asdict(self._priced.territories) if self._priced else {}

    @property
    def routes(self) -> "pd.DataFrame":
        """Each route's crew and metrics, by its position in the plan."""
        from wastetwin.api import tables

        route_metrics = self._priced.verdict.route_metrics if self._priced else None
        return tables.routes(self.scenario, self.plan, route_metrics)

    @property
    def days(self) -> "pd.DataFrame":
        """The work of each day of a calendar."""
        import pandas as pd

        priced = self._priced
        rows = workdays(self.scenario, priced.plan, priced.verdict) if priced else []
        return pd.DataFrame(rows, columns=list(Workday._fields)).set_index("day")

    @property
    def visits(self) -> "pd.DataFrame":
        """Every visit of a calendar: its day and route, and how full it finds the stop."""
        import pandas as pd

        rows = visits(self.scenario, self.plan) if self.plan else []
        return pd.DataFrame(rows, columns=list(Visit._fields)).astype({"route": "Int64"})

    @property
    def timetable(self) -> "pd.DataFrame":
        """Every halt of every route, with its times and load."""
        from wastetwin.api import tables

        return tables.timetable(self.scenario, self._priced.verdict if self._priced else None)

    @property
    def unserved(self) -> "pd.DataFrame":
        """The stops on no route, with the plan's reason."""
        import pandas as pd

        rows = self._priced.unserved if self._priced else []
        dated = ["day"] if self.scenario.settings.calendar else []
        return pd.DataFrame(rows, columns=["id", "kg", "reason", *dated])

    @property
    def sites(self) -> "pd.DataFrame":
        """The candidates that the plan opens, each with its cost a day."""
        import pandas as pd

        rows = opened_sites(self.scenario, self.plan) if self.plan else []
        return pd.DataFrame(rows, columns=["id", "kind", "technology", "cost"])

    def _mapped(self) -> PricedPlan | None:
        return self._priced

    def _chief_table(self) -> "pd.DataFrame":
        shown = ["day", "shift", "depot", "vehicle", "number", *HEADLINE_METRICS]
        table = self.routes.filter(shown).astype(object)
        if self.metrics:
            table.loc["whole plan"] = [self.metrics.get(name, "") for name in table.columns]
        return table

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        bbox = self.scenario.places.stops_bbox()
        document = {"stops": len(self.scenario.stops), "bbox": bbox and list(bbox)}
        return {
            **document,
            **(self._priced.to_dict("metrics") if self._priced else {}),
            "warnings": list(self.warnings),
        }


def check(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath | None = None,
    *,
    overrides: Overrides | None = None,
) -> CheckResult:
    """Validate a scenario, and check and price a plan on mean values.

    Bad input raises InputError. An infeasible plan does not: see the result's `violations`.
    """
    inputs = open_inputs(scenario, overrides, [] if plan is None else [plan])
    priced = next(iter(price_given_plans(inputs)), None)
    return CheckResult(inputs.scenario, tuple(inputs.warnings), priced)
