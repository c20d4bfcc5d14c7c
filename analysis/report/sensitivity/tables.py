"""The figures behind the charts."""

from collections.abc import Sequence

from wastetwin.analysis.measures import Measure
from wastetwin.analysis.numbers import MISSING, fixed, mass
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.sensitivity.study import treatment
from wastetwin.analysis.sensitivity.effects import Curve, Effect
from wastetwin.analysis.sensitivity.factors import Factor
from wastetwin.analysis.sensitivity.indices import Index, Screened, Share

_RANGE = Column("Range", minor=True)


def _range(factor: Factor) -> str:
    return " to ".join(map(factor.shown, factor.span or ()))


def ends(curves: Sequence[Curve], unit: Measure) -> Table:
    like = max((curve.swing for curve in curves), default=0.0) / 10  # a digit for the small ones

    def cell(curve: Curve, value: float) -> str:
        effect = next((it for it in curve.effects if it.value == value), None)
        if not effect or effect.ci95 == (0, 0):
            return "0"
        change = unit.figure(effect.change, like, signed=True)
        return change if effect.clear else f"({change})"

    rows = [
        Row([it.factor.label, _range(it.factor), *(cell(it, end) for end in it.factor.span or ())])
        for it in curves
    ]
    columns = [words("Factor"), _RANGE, *(Column(f"{it} end", unit.unit) for it in ("Low", "High"))]
    return Table("Change at the ends of each range", columns, rows)


def effects(caption: str, curves: Sequence[Curve], unit: Measure) -> Table:
    searched = any(curve.replanned for curve in curves)
    columns = [
        words("Value"),
        Column("Mean", unit.unit),
        Column("Change", unit.unit),
        Column("95% interval", "of the change"),
        *[Column("Search noise", "standard deviation", minor=True)] * searched,
        Column("Waste left", "a day", minor=True),
    ]
    rows = []
    for curve in curves:
        rows.append(Row([f"{curve.factor.label}, {treatment(curve.replanned)}"], "group"))
        rows += [_effect_row(curve, effect, unit, searched) for effect in curve.effects]
    return Table(caption, columns, rows)


def _effect_row(curve: Curve, effect: Effect, unit: Measure, searched: bool) -> Row:
    own, like = effect.value == curve.factor.base, curve.swing or curve.base
    noise = unit.figure(effect.search_sd, like) if curve.replanned else MISSING
    cells = [
        curve.factor.shown(effect.value),
        unit.figure(effect.mean, min(like, curve.base or like)),
        "present" if own else unit.figure(effect.change, like, signed=True),
        MISSING if own else unit.interval(effect.ci95, like, signed=True),
        *[noise] * searched,
        mass(effect.unserved_kg),
    ]
    return Row(cells, "total" if own else "")


def sobol(shares: Sequence[Share], replanned: bool) -> Table:
    def points(share: float) -> str:
        return "<0.1" if 0 < share < 0.0005 else fixed(100 * share, 1)

    def cells(index: Index) -> list[str]:
        return [points(index.value), " to ".join(dict.fromkeys(map(points, index.ci95)))]

    columns = [
        words("Factor"),
        *(Column("By itself", "%"), Column("95% interval", minor=True)),
        *(Column("In all", "%"), Column("95% interval")),
        Column("Days’ noise", "± points", minor=True),
        *[Column("Search noise", "taken out", minor=True)] * replanned,
    ]
    rows = [
        Row(
            [
                *(it.factor.label, *cells(it.first), *cells(it.total)),
                points(max(it.first.day_noise, it.total.day_noise)),
                *[points(it.total.search_noise)] * replanned,
            ]
        )
        for it in shares
    ]
    return Table("First-order and total indices", columns, rows)


def morris(screened: Sequence[Screened], unit: Measure, replanned: bool) -> Table:
    def row(it: Screened) -> Row:
        size = it.mu_star
        noises = [size.day_noise, *[size.search_noise] * replanned]
        cells = [unit.figure(size.value, size.value), unit.interval(size.ci95, size.value)]
        cells += [unit.figure(it.mu, size.value, signed=True)]
        cells += [unit.figure(figure, size.value) for figure in (it.sigma, *noises)]
        return Row([it.factor.label, *cells])

    columns = [
        words("Factor"),
        *(Column("Size", "μ*"), Column("95% interval")),
        *(Column("Mean", "μ", minor=True), Column("Spread", "σ")),
        Column("Days’ noise", "± on μ*", minor=True),
        *[Column("Search noise", "μ* by luck", minor=True)] * replanned,
    ]
    return Table(f"Elementary effects: {unit.title}", columns, list(map(row, screened)))


def factors(studied: Sequence[Factor]) -> Table:
    columns = [words("Factor"), Column("Name", "for --factor", numeric=False, minor=True)]
    rows = [Row([it.label, it.name, it.shown(it.base), _range(it)]) for it in studied]
    return Table("The factors and their ranges", [*columns, Column("Value"), Column("Range")], rows)
