"""Promised against realised: the tables, and the charts of how the days spread."""

from collections.abc import Iterator

from wastetwin.analysis.numbers import with_unit
from wastetwin.analysis.report.parts.charts import Figure, change_bars, histogram
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.study import RunStudy, difference
from wastetwin.scenarios.model.emissions import POLLUTANTS
from wastetwin.scenarios.sites import unsited

_QUANTITIES = {
    "Emissions, distance and risk": (
        *("co2_kg", "fuel_l", "fuel_kwh", "energy_kwh", *(f"{it}_g" for it in POLLUTANTS)),
        *("km", "haul_road_km", "haul_rail_km", "accidents", "rail_accidents", "site_distance_km"),
    ),
    "Service": (
        *("collected_kg", "unserved_kg", "missed_windows", "early_min", "late_min"),
        *("inconvenience_min", "hours_spread_min"),
        *("overtime_min", "queue_min", "forced_unloads", "wait_min", "break_min"),
        *("breakdowns", "down_min", "stranded_kg", "carried_in_kg"),
    ),
    "Outbound transfer": ("outbound_km", "outbound_min", "outbound_co2_kg", "outbound_fuel_kwh"),
    "Haul": (
        *("missed_trains", "haul_late_min"),
        *("by_rail_kg", "by_road_kg", "at_station_kg", "at_facility_kg"),
    ),
}
_SPREADS = ("cost", "overtime_min", "unserved_kg", "forced_unloads", "queue_min", "co2_kg", "km")
_ALWAYS_SHOWN = ("co2_kg", "km", "accidents", "rail_accidents", "missed_windows", "missed_trains")
_MOST_BARS = 6
_LEAST_SCALE = 1.0  # no one needs thousandths of a kilogram or a minute


def cost_components(study: RunStudy) -> list[str]:
    """Those that the plan or any day incurs."""
    names = (name for name in study.stress.metrics if name.startswith("cost_"))
    return [name for name in names if study.promised(name) or study.realised(name)]


def cost_table(study: RunStudy) -> Table:
    scale = max(study.promised("cost"), study.realised("cost"))
    rows = [
        Row([study.measure(name).label, *_cells(study, name, scale)], "total" * (name == "cost"))
        for name in (*cost_components(study), "cost")
    ]
    caption = ", ".join(filter(None, (f"Cost of a {study.period}", study.money.unit)))
    return Table(caption, _columns(study, "Component"), rows)


def quantity_table(study: RunStudy) -> Table:
    rows = []
    for heading, names in _QUANTITIES.items():
        if present := [name for name in names if _is_worth_a_row(study, name)]:
            rows.append(Row([heading], "group"))
        for name in present:
            measure = study.measure(name)
            least = _LEAST_SCALE if measure.unit in ("kg", "min") else 0.0
            scale = max(study.promised(name), study.realised(name), least)
            rows.append(Row([measure.title, *_cells(study, name, scale)]))
    return Table(f"The rest of a {study.period}", _columns(study, "Measure"), rows)


def _is_worth_a_row(study: RunStudy, metric: str) -> bool:
    if metric not in study.stress.metrics:
        return False
    if metric == "site_distance_km" and not unsited(study.scenario).settings.candidates:
        return False  # no plan can change it
    return metric in _ALWAYS_SHOWN or bool(study.promised(metric) or study.realised(metric))


def _columns(study: RunStudy, subject: str) -> list[Column]:
    columns = [words(subject), Column("Promised"), Column("Realised"), Column("Change")]
    if study.has_intervals:
        columns[2] = Column("Realised", "mean")
        columns += [
            Column("95% interval", "of the mean", minor=True),
            Column(f"19 {study.period}s in 20", "are at most", minor=True),
        ]
    return columns


def _cells(study: RunStudy, metric: str, scale: float) -> Iterator[str]:
    measure, realised = study.measure(metric), study.stress.metrics[metric]
    yield measure.figure(study.promised(metric), scale)
    yield measure.figure(realised.mean, scale)
    yield measure.figure(study.excess(metric), scale, signed=True)
    if study.has_intervals:
        low, high = realised.ci95
        yield measure.interval((max(low, 0.0), high), scale)  # no metric can be negative
        yield measure.figure(realised.p95, scale)


def gap_chart(study: RunStudy) -> Figure | None:
    """None where every component keeps its promise."""
    names = sorted(filter(study.excess, cost_components(study)), key=lambda n: abs(study.excess(n)))
    if not names:
        return None
    shown, rest = names[-_MOST_BARS:], names[:-_MOST_BARS]
    shown.sort(key=study.excess, reverse=True)
    changes = {study.measure(name).label: study.excess(name) for name in shown}
    if rest:
        changes["All the rest"] = sum(map(study.excess, rest))
    unit = study.money.daily_unit
    return change_bars("Where the gap comes from", "Realised less promised.", changes, unit)


def spread_charts(study: RunStudy) -> dict[str, Figure]:
    """By metric, for those that differ from day to day."""
    figures = {}
    for name in _SPREADS:
        daily, measure = study.stress.daily[name], study.measure(name)
        if difference(daily.max(), daily.min()):
            spread = study.stress.metrics[name]
            usual = measure.interval((spread.p05, spread.p95), spread.p95)
            figures[name] = histogram(
                measure.label,
                f"Nine {study.period}s in ten: {with_unit(usual, measure.unit)}.",
                daily * measure.factor,
                measure.daily_unit,
                mark=("promised", study.promised(name) * measure.factor),
                period=study.period,
            )
    return figures
