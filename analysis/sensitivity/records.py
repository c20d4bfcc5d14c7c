"""The findings as rows of plain values, for JSON, CSV and pandas alike."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from wastetwin.analysis.sensitivity.effects import Curve
from wastetwin.analysis.sensitivity.factors import Factor
from wastetwin.analysis.sensitivity.indices import Index
from wastetwin.analysis.sensitivity.study import Findings

Record: TypeAlias = dict[str, Any]


def _index_columns(name: str) -> tuple[str, ...]:
    parts = ("ci95_low", "ci95_high", "day_noise", "search_noise")
    return name, *(f"{name}_{part}" for part in parts)


_EFFECT = (
    *("factor", "plan", "base_value", "value", "mean", "change", "ci95_low", "ci95_high"),
    *("clear", "search_sd", "unserved_kg"),
)
_RANGE = ("factor", "plan", "low", "high")
COLUMNS = {
    "tornado": _EFFECT,
    "sweeps": _EFFECT,
    "morris": (*_RANGE, *_index_columns("mu_star"), "mu", "sigma"),
    "sobol": (*_RANGE, *_index_columns("first"), *_index_columns("total")),
}


def records(findings: Findings, replan: bool) -> dict[str, list[Record]]:
    def head(factor: Factor) -> tuple[Any, ...]:
        return factor.name, _plan(replan), *map(factor.setting, factor.span or ())

    shares = findings.sobol.shares if findings.sobol else []
    rows = {
        "tornado": list(_effects(findings.tornado)),
        "sweeps": list(_effects(findings.sweeps)),
        "morris": [
            (*head(it.factor), *_cells(it.mu_star), it.mu, it.sigma) for it in findings.morris
        ],
        "sobol": [(*head(it.factor), *_cells(it.first), *_cells(it.total)) for it in shares],
    }
    return {part: [dict(zip(COLUMNS[part], it, strict=True)) for it in rows[part]] for part in rows}


def _plan(replanned: bool) -> str:
    return "replanned" if replanned else "held"


def _effects(curves: Sequence[Curve]) -> Iterator[tuple[Any, ...]]:
    for factor, replanned, _, effects in curves:
        own = None if factor.base is None else factor.setting(factor.base)
        for it in effects:
            figures = it.mean, it.change, *it.ci95, it.clear, it.search_sd, it.unserved_kg
            yield factor.name, _plan(replanned), own, factor.setting(it.value), *figures


def _cells(index: Index) -> tuple[float, ...]:
    return index.value, *index.ci95, index.day_noise, index.search_noise
