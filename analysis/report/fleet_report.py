"""The page of `fleet`: `fleet.html`."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from wastetwin.analysis.fleet import FleetStudy, Point
from wastetwin.analysis.measures import measure
from wastetwin.analysis.numbers import counted, fixed, number
from wastetwin.analysis.outlook import share_text
from wastetwin.analysis.provenance import Provenance, without_folders
from wastetwin.analysis.report.parts.charts import Figure, chart
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TICKS = (0, 0.8, 0.95, 0.99, 0.999, 0.9999)
_LABELS_APART = 0.12  # on the axis of reliability


def render_fleet_report(study: FleetStudy, provenance: Provenance, warnings: Sequence[str]) -> str:
    scenario = study.scenario
    repeat = {"Service level": f"--service {study.level.service}={study.level.percent:g}%"}
    if study.owning_costs:
        repeat["Owning costs"] = " ".join(
            f"--owning-cost {k}={v:g}" for k, v in study.owning_costs.items()
        )
    return render_page(
        "fleet.html",
        title=scenario.settings.name,
        provenance=provenance,
        repeat=repeat,
        study=study,
        scope=[counted(len(scenario.stops), "stop"), f"{counted(study.days, 'day')} simulated"],
        fleet=_fleet_table(study),
        chart=_curve_chart(study),
        curve=_curve_table(study),
        warnings=[without_folders(warning, scenario) for warning in warnings],
    )


def _fleet_table(study: FleetStudy) -> Table:
    rows = [
        Row([depot, vehicle, str(owned), str(needed), fixed(needed - owned, 0, signed=True)])
        for depot, vehicle, owned, needed in study.fleet_rows()
    ]
    columns = [words("Depot"), words("Vehicle"), Column("Has"), Column("Needs"), Column("Change")]
    return Table("The fleet", columns, rows)


def _curve_table(study: FleetStudy) -> Table:
    money = measure("cost", study.scenario.settings.currency)

    def row(point: Point, name: str) -> Row:
        share, low, high = map(share_text, point.reliability)
        cost, scale = point.cost, study.advised.cost.mean
        cells = [name, share, f"{low} to {high}", money.figure(cost.mean, scale)]
        cells += [money.interval(cost.ci95, scale), point.text]
        return Row(cells, "total" * point.advised)

    rows = [
        row(it, counted(sum(it.fleet.values()), "vehicle") + ", advised" * it.advised)
        for it in study.curve
    ]
    rows += [row(study.today, "Own fleet")] if study.today else []
    columns = [
        words("Plan"),
        Column("Days met"),
        Column("95% interval", minor=True),
        Column("Cost", money.daily_unit),
        Column("95% interval", minor=True),
        Column("Fleet", numeric=False, wide=True),
    ]
    return Table("Each plan on the same fresh days", columns, rows)


def _curve_chart(study: FleetStudy) -> Figure:
    points = study.cheapest()

    def place(share: float) -> float:
        """Each step makes failure ten times rarer."""
        return -math.log10(max(1 - share, 0.5 / study.days))

    def draw(axes: "Axes") -> None:
        shares = [place(it.reliability[0]) for it in points]
        axes.plot(shares, [it.cost.mean for it in points], color=COLOURS["real-light"])
        labelled: list[float] = []
        for point in sorted(points, key=lambda it: not it.advised):
            share, low, high = map(place, point.reliability)
            colour = COLOURS["alert" if point.advised else "real"]
            axes.plot((low, high), (point.cost.mean,) * 2, color=colour, linewidth=1)
            at, marker = (share, point.cost.mean), "D" if point.advised else "o"
            axes.plot(*at, marker, color=colour, zorder=3 + point.advised)
            if all(abs(share - it) > _LABELS_APART for it in labelled):
                labelled.append(share)
                label = str(sum(point.fleet.values()))
                axes.annotate(label, at, (0, 6), textcoords="offset points", ha="center")
        level = place(study.level.percent / 100)
        axes.axvline(level, color=COLOURS["ink"], linestyle="--", linewidth=1)
        axes.text(level, 1.02, "level", transform=axes.get_xaxis_transform(), ha="center")
        ticks = [it for it in _TICKS if 1 - it >= 0.5 / study.days]
        axes.set_xticks([*map(place, ticks)], [f"{100 * it:g}%" for it in ticks])
        axes.margins(y=0.15)
        axes.yaxis.set_major_formatter(lambda cost, _: number(cost, 4))
        axes.set(
            xlabel="share of days met",
            ylabel=measure("cost", study.scenario.settings.currency).daily_unit,
        )
        axes.grid(axis="y")

    title = "Cost against reliability"
    caption = "The cheapest plan for each reliability, with its number of vehicles and its 95% "
    caption += "interval. The diamond is advised."
    return chart(title, caption, draw, height_in=3.0)
