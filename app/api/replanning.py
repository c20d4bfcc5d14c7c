"""`replan`: plans the rest of a day that is under way."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.api.arguments import require_one_day, require_valid
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.notebook import Summarised
from wastetwin.api.output import OutFile
from wastetwin.api.planning import Search
from wastetwin.api.priced_plan import price
from wastetwin.optim.budget import Budget
from wastetwin.optim.replan.changes import changes_between
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.day_state import DayState
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.read.state_file import load_state
from wastetwin.scenarios.sites import open_sites, sited
from wastetwin.scenarios.stop_prices import stop_prices

if TYPE_CHECKING:
    import pandas as pd

    from wastetwin.optim.midday.planner import RestOfDay
    from wastetwin.optim.midday.standing import Situation

_SECONDS = 1.5
_MOVE_SHARE = 2.0  # of the crews' cost per stop: a stop moves to save waste, not a few minutes
_ROUTE_COLUMNS = ("route", "crew", "at", "leave", "home", "visits", "cost", "km", "overtime_min")


@dataclass(frozen=True, eq=False)
class ReplanResult(Summarised):
    """The rest of the day. Its figures are on mean values, from now until the crews are home."""

    scenario: Scenario
    plan: Plan = field(repr=False)  # of the whole day: what each crew has done, and is to do
    warnings: tuple[str, ...]
    search: Search
    _situation: "Situation" = field(repr=False)
    _rest: "RestOfDay" = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self._rest.violations

    @property
    def routes(self) -> "pd.DataFrame":
        """What each crew still has to do, and when it will be home."""
        import pandas as pd

        return pd.DataFrame(self._routes(), columns=list(_ROUTE_COLUMNS))

    @property
    def moves(self) -> "pd.DataFrame":
        """The stops that go to another crew, or to none."""
        from wastetwin.api import tables

        return tables.moves(self.search.changes)

    def _routes(self) -> list[dict[str, Any]]:
        numbers = {route.label: number for number, route in enumerate(self.plan.routes, 1)}
        rows = [
            {
                "route": numbers[it.route.label],
                "crew": it.route.label,
                "at": it.at,
                "leave": show_clock(it.leave_min),
                "home": show_clock(it.home_min),
                "visits": list(it.route.visits),
                **it.metrics,
            }
            for it in self._rest.onward
            if it.route.visits or it.at != it.route.depot
        ]
        return sorted(rows, key=lambda row: row["route"])

    def _chief_table(self) -> "pd.DataFrame":
        return self.routes

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        stops, index, routes = self.scenario.stops, self.scenario.places.index, self._routes()
        left = [
            {**it.model_dump(), "kg": float(stops.kg[index[it.id]])} for it in self.plan.unserved
        ]
        totals = {name: sum(row[name] for row in routes) for name in _ROUTE_COLUMNS[-3:]}
        unserved_per_kg = stop_prices(self.scenario).unserved_per_kg
        totals["cost_unserved"] = float(
            sum(stop["kg"] * unserved_per_kg[index[stop["id"]]] for stop in left)
        )
        return {
            "time": show_clock(self._situation.now_min),
            "feasible": self.feasible,
            "violations": list(map(str, self._rest.violations)),
            "done": len(self._situation.done.intersection(stops.ids)),
            "metrics": totals | {"unserved_kg": sum(stop["kg"] for stop in left)},
            "routes": routes,
            "unserved": left,
            **self.search.to_dict(),
            "warnings": list(self.warnings),
        }


def replan(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath,
    *,
    at: str | None = None,
    state: Mapping[str, Any] | AnyPath | None = None,
    out_of_action: int | Iterable[int] = (),
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    move_cost: float | None = None,
    progress: Progress = silent,
) -> ReplanResult:
    """Plan the rest of the day from the clock time `at`, moving as few stops as it can.

    `state` tells which stops are done, and where the crews are with what loads. What it leaves out
    has gone as planned. `out_of_action` numbers the routes, from 1, whose vehicles cannot go on.
    """
    from wastetwin.optim.midday.joining import whole_day
    from wastetwin.optim.midday.planner import plan_rest_of_day
    from wastetwin.optim.midday.standing import situation_of
    from wastetwin.optim.replan.planner import default_move_cost
    from wastetwin.optim.replan.salvage import booked

    require_valid(
        seconds=seconds, iterations=iterations, seed=seed, workers=workers, move_cost=move_cost
    )
    inputs = open_inputs(scenario, overrides, [plan])
    require_one_day(inputs.scenario, "replan")
    town, old = inputs.scenario, price(inputs.names[0], inputs.scenario, inputs.plans[0])
    if town.stops.law:
        inputs.warn(["The demand law draws whole days, so a gamma law stands in for it here."])
    if not old.replayable:
        raise refusal(old.name, "", f"it cannot be driven: {old.violations[0]}", "Mend the plan.")
    day: DayState = load_state(town, old.plan, state, at, out_of_action)
    read = [Path(state)] if state is not None and not isinstance(state, Mapping) else []
    plan_file = OutFile(out, [*inputs.files, *read])
    if move_cost is None:
        move_cost = default_move_cost(town, old.plan, old.verdict, _MOVE_SHARE)
    budget = Budget(None if iterations else seconds or _SECONDS, iterations, int(seed), workers)
    held = old.plan.model_copy(update={"routes": tuple(booked(town, it) for it in old.plan.routes)})
    held = held.model_copy(update={"sites": open_sites(town, held)})
    situation = situation_of(sited(town, held), held, day)
    rest = plan_rest_of_day(sited(town, held), situation, budget, move_cost, progress)
    _warn(inputs, situation, rest)
    new = whole_day(town, held, situation, rest)
    changes = changes_between(town, held, new, move_cost)
    search = Search(
        int(seed), rest.iterations, rest.interrupted, changes, robust=town.settings.is_uncertain
    )
    result = ReplanResult(town, new, tuple(inputs.warnings), search, situation, rest)
    return replace(result, files=plan_file.write(new.to_json())) if result.feasible else result


def _warn(inputs: Inputs, situation: "Situation", rest: "RestOfDay") -> None:
    inputs.warn(
        f"{crew.load_kg:,.0f} kg stay on {crew.route.label}, out of action at {crew.at}."
        for crew in situation.standings
        if crew.load_kg and crew.route.vehicle_key in situation.broken
    )
    inputs.warn(
        f"{route.label} cannot be home within its limits, so it goes there the quickest way."
        for route in rest.overdue
    )
    points = inputs.scenario.settings.transfer_points
    inputs.warn(f"No truck can empty {it.id} today." for it in rest.unserved if it.id in points)
    inputs.warn(["The search was interrupted; the best plan so far is kept."] * rest.interrupted)
