"""The page of `areas`: `report.html`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from wastetwin.analysis.areas import AreaStudy, Combination
from wastetwin.analysis.measures import Measure
from wastetwin.analysis.numbers import MISSING, counted, fixed, number
from wastetwin.analysis.provenance import Provenance, without_folders
from wastetwin.analysis.report.areas.maps import area_atlas
from wastetwin.analysis.report.areas.wording import findings, headline, label, measures_of
from wastetwin.analysis.report.parts.charts import Figure, chart, legend_above
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.palette import COLOURS, route_colour
from wastetwin.analysis.report.parts.route_map import route_map
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROW_IN = 0.45


def render_areas_report(
    study: AreaStudy, provenance: Provenance, repeat: dict[str, str], warnings: Sequence[str]
) -> str:
    scenario, settings, today = study.scenario, study.scenario.settings, study.combinations[0]
    base = route_map(scenario, today.plan, replace(today.verdict, schedules={}))
    sites = {
        site or (name,) for site, name in zip(scenario.stops.sites, scenario.stops.ids, strict=True)
    }
    shown = [it for it in ("km", "co2_kg") if today.flows[it].total]
    horizon = counted(provenance.days, "day")
    return render_page(
        "areas.html",
        title=settings.name,
        provenance=provenance,
        repeat=repeat,
        scope=[
            counted(len(sites), "site"),
            counted(len(settings.streams), "stream"),
            counted(len(settings.depots), "depot"),
            f"figures for {horizon}",
        ],
        headline=headline(study),
        findings=findings(study),
        savings=_savings_table(study),
        flows=_flows_table(study, horizon),
        charts_of_flows=[_flows_chart(study, figure, horizon) for figure in shown],
        base=base,
        colours_by_depot={name: route_colour(rank) for rank, name in enumerate(settings.depots)},
        atlas=area_atlas(study, base) if base else {},
        depots=[_depot_table(it) for it in study.combinations],
        has_outbound=settings.outbound is not None,
        warnings=[without_folders(warning, scenario) for warning in warnings],
    )


def _counted_measures(study: AreaStudy) -> dict[str, Measure]:
    """A scenario with no fuel model, say, must not seem to burn none."""
    return {
        figure: measure
        for figure, measure in measures_of(study.scenario).items()
        if figure == "km" or any(it.flows[figure].total for it in study.combinations)
    }


def _savings_table(study: AreaStudy) -> Table:
    measures = _counted_measures(study)

    def row(combination: Combination) -> Row:
        savings = (study.saving(combination, figure) for figure in measures)
        cells = [MISSING if it is None else f"{fixed(100 * it, 1)}%" for it in savings]
        vehicles = sum(it.vehicles for it in combination.depot_work())
        return Row([label(combination), *cells, f"{study.moved(combination):,}", str(vehicles)])

    columns = [words("Plan"), *(Column(it.label, "saved") for it in measures.values())]
    columns += [Column("Stops", "moved", minor=True), Column("Vehicles", "needed", minor=True)]
    caption = f"Savings against {label(study.combinations[0]).lower()}"
    return Table(caption, columns, [*map(row, study.combinations)])


def _flows_table(study: AreaStudy, horizon: str) -> Table:
    measures, today = _counted_measures(study), study.combinations[0].flows
    parts = ("inbound", "outbound", "total") if study.scenario.settings.outbound else ("total",)
    rows = []
    for combination in study.combinations:
        flows = combination.flows
        rows += [Row([label(combination)], "group")] * (len(parts) > 1)
        for part in parts:
            cells = [
                it.figure(getattr(flows[k], part), today[k].total) for k, it in measures.items()
            ]
            name = part.capitalize() if parts[1:] else label(combination)
            rows.append(Row([name, *cells], "total" * (part == parts[-1] != parts[0])))
    columns = [words("Plan"), *(Column(it.label, it.unit) for it in measures.values())]
    return Table(f"Each plan over {horizon}", columns, rows)


def _depot_table(combination: Combination) -> Table:
    rows = [
        Row(
            [it.depot, f"{it.stops:,}", fixed(it.kg / 1000, 1), str(it.vehicles)]
            + [fixed(part, 0) for figure in ("km", "co2_kg") for part in it.flows[figure]]
        )
        for it in combination.depot_work()
    ]
    columns = [words("Depot"), Column("Stops"), Column("Waste", "t"), Column("Vehicles", "at most")]
    columns += [Column("Inbound", "km"), Column("Outbound", "km")]
    columns += [Column(it, "kg CO₂", minor=True) for it in ("Inbound", "Outbound")]
    return Table(label(combination), columns, rows)


def _flows_chart(study: AreaStudy, figure: str, horizon: str) -> Figure:
    measure = measures_of(study.scenario)[figure]
    inbound, outbound = np.array([it.flows[figure] for it in study.combinations]).T
    names = [label(it).replace(", ", ",\n") for it in study.combinations]

    def draw(axes: "Axes") -> None:
        axes.barh(names, inbound, color=COLOURS["real"], label="inbound")
        bars = axes.barh(names, outbound, left=inbound, color=COLOURS["caution"], label="outbound")
        axes.bar_label(bars, [number(it) for it in inbound + outbound], padding=3)
        axes.invert_yaxis()
        axes.set(xticks=[], xlim=(0, 1.25 * (inbound + outbound).max()))
        axes.spines["bottom"].set_visible(False)
        axes.tick_params(axis="y", labelcolor=COLOURS["ink"])
        if outbound.any():
            legend_above(axes)

    return chart(measure.title, f"Over {horizon}.", draw, 0.6 + _ROW_IN * len(names))
