"""What drives the result, in plain words. Nothing is claimed that its interval does not support."""

from collections.abc import Iterator, Sequence

from wastetwin.analysis.numbers import listed, mass, percent
from wastetwin.analysis.report.sensitivity.study import SensitivityStudy, in_sentence, treatment
from wastetwin.analysis.sensitivity.effects import Curve, Effect
from wastetwin.analysis.sensitivity.factors import Factor, Kind
from wastetwin.analysis.sensitivity.prices import PRICES

_LEADERS = 3
_MINOR_SHARE = 0.01
_NOTABLE_INTERACTION = 0.1
_NOTABLE_WASTE_SHARE = 0.01


def headline(study: SensitivityStudy) -> str:
    leaders = _leaders(study)
    if not leaders:
        return f"None of the factors studied has a clear effect on {study.subject}."
    return f"What matters most for {study.subject}: {listed([*map(_name, leaders[:_LEADERS])])}."


def _leaders(study: SensitivityStudy) -> list[Factor]:
    """By the first part that was run."""
    found = study.findings
    if found.tornado or not (found.sobol or found.morris):
        curves = sorted(found.tornado or found.sweeps, key=lambda curve: -curve.swing)
        return [it.factor for it in curves if _clear(it)]
    if found.sobol:
        return [it.factor for it in found.sobol.shares if it.total.ci95[0] > 0]
    return [it.factor for it in found.morris if it.mu_star.ci95[0] > it.mu_star.search_noise]


def lead(study: SensitivityStudy) -> str:
    found, unit = study.findings, study.measure
    text = f"As things stand, the plan’s mean is {_daily(study, found.base)}"
    if not found.day_sd:
        return f"{text}, and every day is the same."
    interval = unit.interval(found.base_ci95, found.base)
    return (
        f"{text} (95% interval: {interval}), and single days differ from it by about "
        f"{unit.part(found.day_sd)}. Every change below was tried on the same "
        f"{study.provenance.days:,} days."
    )


def drivers(study: SensitivityStudy) -> list[str]:
    """One factor at a time: the strongest, the strongest price, and each sweep."""
    clear = [curve for curve in study.findings.tornado if _clear(curve)]
    prices = [curve for curve in clear if curve.factor.name in PRICES]
    told = [*clear[:_LEADERS], *(it for it in prices[:1] if it not in clear[:_LEADERS])]
    return [_course(study, curve) for curve in (*told, *study.findings.sweeps)]


def _course(study: SensitivityStudy, curve: Curve) -> str:
    title = f"{curve.factor.label} ({treatment(curve.replanned)})"
    tried = [it for it in curve.effects if it.value != curve.factor.base]
    if curve.factor.kind is not Kind.MULTIPLIER:
        title += f", now {curve.factor.shown(curve.factor.base)}"
    if not _clear(curve):
        values = listed([curve.factor.shown(it.value) for it in tried])
        return f"{title}: {_no_effect(curve, tried)} at {values or 'its own value'}."
    strongest = max((it for it in tried if it.clear), key=lambda it: abs(it.change))
    ends = {it.value: it for it in (tried[0], strongest, tried[-1])}
    return f"{title}: {'; '.join(_step(study, curve, it) for it in ends.values())}."


def _step(study: SensitivityStudy, curve: Curve, effect: Effect) -> str:
    at = f"at {curve.factor.shown(effect.value)}"
    if not effect.clear:
        return f"{_no_effect(curve, [effect])} {at}"
    amount = _daily(study, abs(effect.change), "more" if effect.change > 0 else "less")
    share = f" ({percent(effect.change / curve.base, signed=True)})" if curve.base > 0 else ""
    notable_kg = _NOTABLE_WASTE_SHARE * study.scenario.stops.kg.sum()
    leaves = effect.unserved_kg - study.findings.unserved_kg > notable_kg
    told = leaves and study.metric != "unserved_kg"
    left = f", with {mass(effect.unserved_kg)} of waste left" if told else ""
    return f"{amount}{share} {at}{left}"


def _no_effect(curve: Curve, effects: Sequence[Effect]) -> str:
    if all(it.ci95 == (0, 0) for it in effects):
        return "no change"
    noise = "the search’s and the days’" if curve.replanned else "the days’"
    return f"no change beyond {noise} noise"


def together(study: SensitivityStudy) -> list[str]:
    """All factors at once, and what does not matter."""
    return [*_shares(study), *_days(study), *_idle(study)]


def _shares(study: SensitivityStudy) -> Iterator[str]:
    if not (sobol := study.findings.sobol) or len(sobol.shares) < 2:
        return
    major = [it for it in sobol.shares if it.total.value >= _MINOR_SHARE and it.total.ci95[0] > 0]
    if major:
        parts = [
            f"{_name(it.factor)} ({' to '.join(dict.fromkeys(map(percent, it.total.ci95)))})"
            for it in major[:_LEADERS]
        ]
        overlap = sum(it.total.value for it in sobol.shares) > 1 + _NOTABLE_INTERACTION
        yield (
            f"When all factors vary at once ({treatment(study.design.replan)}), the variance "
            f"hangs most on {listed(parts)}."
        ) + " Factors act together, so their shares overlap." * overlap
    if minor := [_name(it.factor) for it in sobol.shares if it.total.ci95[1] < _MINOR_SHARE]:
        names = listed(minor) if len(minor) <= _LEADERS else f"{len(minor)} of the factors"
        each = "each of " * (len(minor) > 1)
        yield f"Over these ranges, under 1% of the variance hangs on {each}{names}."


def _days(study: SensitivityStudy) -> Iterator[str]:
    if not (sobol := study.findings.sobol) or not sobol.day_variance:
        return
    text = f"Of all the variance of a single day, {percent(sobol.day_share)} is the days’ own."
    if noise := [index.day_noise for it in sobol.shares for index in (it.first, it.total)]:
        text += (
            " It is kept out of the factors’ shares: other days would move none by more than "
            f"about {100 * max(noise):.1f} percentage points."
        )
    yield text


def _idle(study: SensitivityStudy) -> Iterator[str]:
    unclear = [curve for curve in study.findings.tornado if not _clear(curve)]
    for replanned in (False, True):
        if faint := [_name(it.factor) for it in unclear if it.swing and it.replanned == replanned]:
            names = f"{listed(faint)} ({treatment(replanned)})"
            yield f"The effect of {names} cannot be told from noise."
    if idle := [_name(it.factor) for it in unclear if not it.swing]:
        hint = "" if study.design.replan else " With the plan made again, that may differ."
        yield f"It makes no difference to change any one of these: {listed(idle)}.{hint}"


def _clear(curve: Curve) -> bool:
    return any(effect.clear for effect in curve.effects)


def _name(factor: Factor) -> str:
    return f"the {in_sentence(factor.label)}" if factor.change else factor.label


def _daily(study: SensitivityStudy, value: float, comparison: str = "") -> str:
    period = "" if "days" in study.measure.unit else "a day"
    return " ".join(filter(None, (study.measure.amount(value), comparison, period)))
