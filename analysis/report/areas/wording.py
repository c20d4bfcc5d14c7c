"""What a study of service areas found, in words."""

import numpy as np

from wastetwin.analysis.areas import FIGURES, AreaStudy, Combination
from wastetwin.analysis.report.parts.measures import Measure
from wastetwin.analysis.report.parts.numbers import counted, listed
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
    measure = measures_of(study.scenario)[figure := _AIMS[first]]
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
