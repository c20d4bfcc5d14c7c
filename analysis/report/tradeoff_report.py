"""The page of `tradeoff`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from wastetwin.analysis.numbers import counted
from wastetwin.analysis.provenance import Provenance, without_folders
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.route_map import RouteMap, route_map
from wastetwin.analysis.report.tradeoff.atlas import Atlas
from wastetwin.analysis.report.tradeoff.charts import front_charts
from wastetwin.analysis.report.tradeoff.tables import FrontTables
from wastetwin.analysis.tradeoff import wording
from wastetwin.analysis.tradeoff.study import TradeoffStudy
from wastetwin.optim.front.archive import weighs_waste_left
from wastetwin.scenarios.checker.verdict import check_plan

_METHODS = {
    "search": "the routing search, under changing weights and bounds",
    "sums": "the routing search, under random weighted sums",
    "exact": "the augmented epsilon-constraint method",
    "nsga2": "NSGA-II",
    "spea2": "SPEA2",
    "moead": "MOEA/D",
}


class Origin(NamedTuple):
    """How a front was found."""

    method: str
    grid: int | None
    proven: bool | None


def render_tradeoff_report(
    study: TradeoffStudy, origin: Origin, provenance: Provenance, warnings: Sequence[str]
) -> str:
    scenario, tables, shown = study.scenario, FrontTables(study), study.advised.point.plan
    base = route_map(scenario, shown, check_plan(scenario, shown))
    if base and scenario.settings.candidates:  # only open sites show their names, so all have room
        base = replace(base, sites=[it._replace(side=it.side or "north") for it in base.sites])
    return render_page(
        "tradeoff.html",
        title=scenario.settings.name,
        scope=[counted(len(scenario.stops), "stop"), counted(len(study.choices), "plan")],
        provenance=provenance,
        repeat=_options(study, origin),
        study=study,
        headline=wording.headline(study),
        findings=list(wording.findings(study)),
        caution=wording.caution(study),
        weights=wording.weights_text(study),
        days=wording.days_text(study),
        statuses=wording.STATUSES,
        method=_METHODS[origin.method],
        proven=origin.proven,
        same_stops=not weighs_waste_left(study.objectives),
        charts={
            view: list(front_charts(study, view == "replayed")) for view in ("paper", "replayed")
        },
        tables=tables,
        map=base,
        data=_data(study, tables, base),
        warnings=[without_folders(warning, scenario) for warning in warnings],
    )


def _data(study: TradeoffStudy, tables: FrontTables, base: RouteMap | None) -> dict[str, Any]:
    """What `tradeoff.js` needs to show any plan."""
    atlas = base and Atlas(study.scenario, base)
    plans = [
        {
            "figures": [cell for row in tables.figures(it).rows for cell in row.cells[1:]],
            "facts": list(tables.facts(it).values()),
            **(atlas.drawing(it.point.plan) if atlas else {}),
        }
        for it in study.choices
    ]
    return {"plans": plans, **(atlas.shared() if atlas else {})}


def _options(study: TradeoffStudy, origin: Origin) -> dict[str, str]:
    weights = ",".join(f"{weight:.6g}" for weight in study.priorities.weights)
    return {
        "Objectives": f"--objectives {','.join(study.objectives)} --weights {weights}",
        "Method": f"--method {origin.method}" + (f" --grid {origin.grid}" if origin.grid else ""),
    }
