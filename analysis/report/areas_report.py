"""The page of `areas`: `report.html`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wastetwin.analysis.areas import FIGURES, AreaStudy, Combination
from wastetwin.analysis.provenance import Provenance, without_folders
from wastetwin.analysis.report.parts.chart_style import svg_chart
from wastetwin.analysis.report.parts.charts import Figure
from wastetwin.analysis.report.parts.measures import Measure
from wastetwin.analysis.report.parts.numbers import MISSING, counted, fixed, listed, number
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.palette import COLOURS, route_colour
from wastetwin.analysis.report.parts.route_map import DrawnRoute, RouteMap, route_map, shown_places
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.scenarios.arrays import Bools
from wastetwin.scenarios.model.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMS = {
    "routes": "Today’s routes",
    "today": "Today’s areas",
    "by-stream": "Areas by stream",
    "by-depot": "One area a depot",
}
_AIMS = {"distance": "km", "energy": "kwh", "cost": "cost"}  # the figure that each minimises
_LEAST_SAVING = 0.0005
_LANDMARKS = ("main", "rail")  # every street on each of so many maps would swell the page


class _AreaMap(NamedTuple):
    title: str
    caption: str
    picture: RouteMap  # in which an area is drawn as one route


def render_areas_report(
    study: AreaStudy, provenance: Provenance, repeat: dict[str, str], warnings: Sequence[str]
) -> str:
    scenario, settings, today = study.scenario, study.scenario.settings, study.combinations[0]
    base = route_map(scenario, today.plan, replace(today.verdict, schedules={}))
    sites = {
        site or (name,) for site, name in zip(scenario.stops.sites, scenario.stops.ids, strict=True)
    }
    shown = [it for it in ("km", "co2_kg") if today.flows[it].total]
    return render_page(
        "areas.html",
        title=settings.name,
        provenance=provenance,
        repeat=repeat,
        scope=[
            counted(len(sites), "site"),
            counted(len(settings.streams), "stream"),
            counted(len(settings.depots), "depot"),
            f"figures for {counted(provenance.days, 'day')}",
        ],
        headline=headline(study),
        findings=findings(study),
        savings=_savings_table(study),
        flows=_flows_table(study),
        charts_of_flows=[_flows_chart(study, figure) for figure in shown],
        base=base,
        colours_by_depot={name: route_colour(rank) for rank, name in enumerate(settings.depots)},
        atlas=_atlas(study, base) if base else {},
        depots=[_depot_table(it) for it in study.combinations],
        has_outbound=settings.outbound is not None,
        warnings=[without_folders(warning, scenario) for warning in warnings],
    )


def label(combination: Combination) -> str:
    return ", for ".join(filter(None, (_FORMS[combination.form], combination.objective)))


def _measures(scenario: Scenario) -> dict[str, Measure]:
    labels = ("Distance", "Time", "Cost", "Fuel", "CO₂")
    units = ("km", "h", scenario.settings.currency, "kWh", "kg")
    return dict(zip(FIGURES, map(Measure, labels, units), strict=True))


def headline(study: AreaStudy) -> str:
    """The most that any form saves in each objective."""
    if study.interrupted:
        return "The search was interrupted, so the savings may be far from the best."
    left_kg = [it.verdict.metrics["unserved_kg"] for it in study.combinations]
    if np.ptp(left_kg) > _LEAST_SAVING * study.combinations[0].verdict.metrics["generated_kg"]:
        return "The plans leave different amounts of waste, so their savings do not compare."
    planned = [it for it in study.combinations if it.objective]
    nouns, savings = {"km": "distance", "kwh": "fuel", "cost": "cost"}, []
    for figure in dict.fromkeys(_AIMS[it.objective] for it in planned):
        most = max(study.saving(it, figure) or 0.0 for it in planned)
        savings += [f"{most:.1%} of the {nouns[figure]}"] * (most >= _LEAST_SAVING)
    return f"Up to {listed(savings)} can be saved." if savings else "No other areas beat today’s."


def findings(study: AreaStudy) -> list[str]:
    """What each form saves for the first objective, and what it asks."""
    first, found = next(it.objective for it in study.combinations if it.objective), []
    measure = _measures(study.scenario)[figure := _AIMS[first]]
    for it in study.combinations[1:]:
        if it.objective == first:
            saved = study.combinations[0].flows[figure].total - it.flows[figure].total
            change = f"{measure.amount(abs(saved))} {'less' if saved >= 0 else 'more'}"
            moved = f", with {counted(study.moved(it), 'stop')} at another depot" * (
                it.form != "today"
            )
            idle = [work.depot for work in it.depot_work() if not work.stops]
            found.append(f"{label(it)}: {change}{moved}{f'; none at {listed(idle)}' * bool(idle)}.")
    return found


def _savings_table(study: AreaStudy) -> Table:
    def row(combination: Combination) -> Row:
        savings = (study.saving(combination, figure) for figure in FIGURES)
        cells = [MISSING if it is None else f"{fixed(100 * it, 1)}%" for it in savings]
        vehicles = sum(it.vehicles for it in combination.depot_work())
        return Row([label(combination), *cells, f"{study.moved(combination):,}", str(vehicles)])

    measures = _measures(study.scenario)
    columns = [words("Plan"), *(Column(it.label, "saved") for it in measures.values())]
    columns += [Column("Stops", "moved", minor=True), Column("Vehicles", "needed", minor=True)]
    caption = f"Savings against {label(study.combinations[0]).lower()}"
    return Table(caption, columns, [*map(row, study.combinations)])


def _flows_table(study: AreaStudy) -> Table:
    measures, today = _measures(study.scenario), study.combinations[0].flows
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
    return Table("Each plan over the horizon", columns, rows)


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


def _flows_chart(study: AreaStudy, figure: str) -> Figure:
    measure = _measures(study.scenario)[figure]
    inbound, outbound = np.array([it.flows[figure] for it in study.combinations]).T
    names = [", ".join(filter(None, (it.form, it.objective))) for it in study.combinations]

    def draw(axes: "Axes") -> None:
        axes.barh(names, inbound, color=COLOURS["real"])
        bars = axes.barh(names, outbound, left=inbound, color=COLOURS["caution"])
        axes.bar_label(bars, [number(it) for it in inbound + outbound], padding=3)
        axes.invert_yaxis()
        axes.set(xticks=[], xlim=(0, 1.25 * (inbound + outbound).max()))
        axes.spines["bottom"].set_visible(False)

    caption = "Inbound in blue, and then outbound." if outbound.any() else ""
    return Figure(measure.title, caption, svg_chart(draw, f"{measure.title}. {caption}"))


def _atlas(study: AreaStudy, base: RouteMap) -> dict[str, list[_AreaMap]]:
    """By heading. Today's areas are the same for every objective."""
    atlas: dict[str, list[_AreaMap]] = {}
    base = replace(base, backdrop={k: it for k, it in base.backdrop.items() if k in _LANDMARKS})
    for it in study.combinations:
        maps = list(_maps(study, it, base))
        if it.form == "by-stream":
            atlas[label(it)] = maps
        elif it.form == "by-depot" or (it.form == "today" and not atlas):
            atlas.setdefault("All streams together", []).extend(maps)
    return atlas


def _maps(study: AreaStudy, combination: Combination, base: RouteMap) -> Iterator[_AreaMap]:
    scenario, depots = study.scenario, np.array(combination.depots, object)
    moved = (depots != "") & (depots != np.array(scenario.stops.depots, object))
    left = (depots == "") & shown_places(scenario)[: len(depots)]
    for title, members in _views(combination).items():
        caption = f"{(moved & members).sum():,} of {counted(members.sum(), 'stop')} moved."
        by_depot = {name: members & (depots == name) for name in scenario.settings.depots}
        unserved = base.frame.dots(scenario.stops.positions[members & left])
        picture = replace(base, routes=[*_areas(scenario, base, by_depot)], unserved=unserved)
        yield _AreaMap(title, caption * (combination.form != "today"), picture)


def _views(combination: Combination) -> dict[str, Bools]:
    """The stops of each map, by its title: one for each stream, unless all have the same areas."""
    scenario, apart = combination.scenario, combination.form == "by-stream"
    title = _FORMS["today"] if combination.form == "today" else label(combination)
    served = set(filter(all, zip(scenario.stops.sites, combination.depots, strict=True)))
    if not apart and len(served) == len(dict(served)):
        return {title: np.ones(len(scenario.stops), bool)}
    names = (it.capitalize() if apart else f"{title}: {it}" for it in scenario.settings.streams)
    return {name: held for name, held in zip(names, scenario.holds.T, strict=True) if held.any()}


def _areas(scenario: Scenario, base: RouteMap, members: dict[str, Bools]) -> Iterator[DrawnRoute]:
    places, shown = scenario.places, shown_places(scenario)
    for rank, (depot, own) in enumerate(members.items()):
        points = np.unique(places.positions[np.flatnonzero(own & shown[: len(own)])], axis=0)
        home = places.index[depot]
        spokes = [np.array([places.positions[home], it]) for it in points if shown[home]]
        way, dots = base.frame.lines(spokes), base.frame.dots(points)
        facts = counted(int(own.sum()), "stop")
        yield DrawnRoute(
            rank,
            depot,
            shift="",
            day=1,
            facts=facts,
            colour=route_colour(rank),
            on_foot=False,
            way=way,
            stops=dots,
        )
