"""What a study of service areas found, in words."""

import numpy as np

from wastetwin.analysis.areas import FIGURES, AreaStudy, Combination
from wastetwin.analysis.measures import Measure
from wastetwin.analysis.numbers import counted, listed
from wastetwin.analysis.report.study import difference
from wastetwin.scenarios.model.scenario import Scenario

FORMS = {
    "routes": "Today’s routes",
    "today": "Today’s areas",
    "by-stream": "Areas by stream",
    "by-depot": "One area a depot",
}
_AIMS = {"distance": "km", "energy": "kwh", "cost": "cost"}  # the figure that each minimises
_LEAST_SAVING = 0.0005


def label(combination: Combination) -> str:
    return ", for ".join(filter(None, (FORMS[combination.form], combination.objective)))


def measures_of(scenario: Scenario) -> dict[str, Measure]:
    labels = ("Distance", "Time", "Cost", "Fuel", "CO₂")
    units = ("km", "h", scenario.settings.currency, "kWh", "kg")
    return dict(zip(FIGURES, map(Measure, labels, units), strict=True))


def headline(study: AreaStudy) -> str:
    """The most that any form saves in each objective."""
    if study.interrupted:
        return "The search was interrupted, so the savings may be far from the best."
    if study.starved:
        return "Time ran out on first drafts, so the savings do not compare. Give more --seconds."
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
    first = next(it.objective for it in study.combinations if it.objective)
    return [
        _finding(study, it, _AIMS[first]) for it in study.combinations[1:] if it.objective == first
    ]


def _finding(study: AreaStudy, combination: Combination, figure: str) -> str:
    saved = difference(study.combinations[0].flows[figure].total, combination.flows[figure].total)
    amount = measures_of(study.scenario)[figure].amount(abs(saved))
    text = f"{amount} {'less' if saved > 0 else 'more'}" if saved else "no saving"
    if combination.form != "today":
        moved = study.moved(combination)
        text += f", with {counted(moved, 'stop') if moved else 'no stop'} at another depot"
    if idle := [work.depot for work in combination.depot_work() if not work.stops]:
        text += f"; none at {listed(idle)}"
    return f"{label(combination)}: {text}."
