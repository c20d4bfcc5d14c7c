"""The page that plays a day: `replay.html`."""

from collections.abc import Mapping, Sequence
from typing import Any

from wastetwin.analysis.calendar import day_title
from wastetwin.analysis.measures import measure
from wastetwin.analysis.numbers import counted
from wastetwin.analysis.provenance import Provenance, without_folders
from wastetwin.analysis.report.parts.day_timeline import day_timeline
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.route_map import route_map
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.replay import cast
from wastetwin.analysis.report.replay.explanation import Explanation, explain, notable_costs
from wastetwin.analysis.report.replay.film import Film
from wastetwin.analysis.report.replay.study import DayStudy
from wastetwin.analysis.report.study import difference
from wastetwin.scenarios.model.clock import show_clock

_QUANTITIES = (
    *("collected_kg", "unserved_kg", "km", "outbound_km", "co2_kg", "fuel_l", "nox_g", "pm_g"),
    *("forced_unloads", "queue_min", "wait_min"),
    *("down_min", "late_min", "overtime_min", "missed_trains"),
)


def render_replay_page(
    study: DayStudy,
    explanation: Explanation,
    provenance: Provenance,
    repeat: Mapping[str, str],
    warnings: Sequence[str] = (),
) -> str:
    """The whole page, which needs no other file. `repeat` adds to the facts at its end.

    Of a calendar it plays the day that went furthest above its promise.
    """
    cycle = None
    if study.days:
        cycle = {"headline": explanation.headline, "days": _days(study)}
        study = study.days[study.dearest_day]
        explanation = explain(study)
    scenario, plan, verdict = study.scenario, study.plan, study.verdict
    town_map, label = route_map(scenario, plan, verdict), study.replay.day.label
    return render_page(
        "replay.html",
        title=scenario.settings.name,
        provenance=provenance,
        repeat=repeat,
        study=study,
        cycle=cycle,
        scope=[
            label[0].upper() + label[1:],
            counted(len(scenario.stops), "stop"),
            counted(len(verdict.schedules), "route"),
        ],
        explanation=explanation,
        notable_costs=notable_costs,
        show_clock=show_clock,
        map=town_map,
        day=day_timeline(scenario, plan, verdict, study.events),
        film=_film(Film(study, town_map.frame if town_map else None), explanation),
        figures=_figures(study),
        warnings=[without_folders(text, scenario) for text in warnings],
    )


def _film(film: Film, explanation: Explanation) -> dict[str, Any]:
    moments = [
        (remark.time_min, finding.subject, remark.text)
        for finding in explanation.findings
        for remark in finding.remarks
        if remark.time_min is not None
    ]
    return {
        "places": film.places(),
        "movers": [mover._asdict() for mover in cast.movers(film)],
        "yards": [yard._asdict() for yard in cast.yards(film)],
        "stopChanges": film.stop_changes(),
        "moments": sorted(moments, key=lambda moment: moment[0]),
    }


def _days(study: DayStudy) -> Table:
    money, rows = study.money, []
    like = max(own.replay.metrics["cost"] for own in study.days.values())
    for day, own in study.days.items():
        real, promised = own.replay.metrics["cost"], own.verdict.metrics["cost"]
        change = money.figure(difference(real, promised), like, signed=True)
        cells = [day_title(day), *(money.figure(it, like) for it in (promised, real))]
        rows.append(Row([*cells, change], "total" * (day == study.dearest_day)))
    columns = [words("Day"), *(Column(it, money.unit) for it in ("Promised", "Cost", "Difference"))]
    return Table(f"The days of {study.replay.day.label}", columns, rows)


def _figures(study: DayStudy) -> Table:
    real, promised = study.replay.metrics, study.verdict.metrics
    costs = [name for name in real if name.startswith("cost_")]
    rows = []
    for name in (*costs, "cost", *_QUANTITIES):
        value, promise = real.get(name, 0.0), promised.get(name, 0.0)
        if value or promise:
            shown = measure(name, study.scenario.settings.currency)
            like = real["cost"] if name in costs else max(value, promise)
            if not shown.unit and name in _QUANTITIES:  # a day's counts are whole
                shown = shown._replace(digits=1)
            cells = [shown.figure(promise, like), shown.figure(value, like)]
            change = shown.figure(difference(value, promise), like, signed=True)
            rows.append(Row([shown.title, *cells, change], "total" * (name == "cost")))
    columns = [words("Measure"), Column("Promised"), Column("This day"), Column("Difference")]
    return Table("The day in figures", columns, rows)
