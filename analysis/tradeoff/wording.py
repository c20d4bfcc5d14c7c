"""A front in sentences. None claims a difference that the days do not support."""

from collections import Counter
from collections.abc import Iterator

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.numbers import counted, listed, percent
from wastetwin.analysis.tradeoff.study import Choice, TradeoffStudy
from wastetwin.scenarios.objective import sign

STATUSES = {"unbeaten": "Unbeaten", "unclear": "Too close to call", "beaten": "Beaten"}
_SAME = 1e-9
_RARELY = 0.05  # of days
_NOUNS = {
    "cost": "cost",
    "km": "the distance driven",
    "inconvenience_min": "residents’ inconvenience",
    "hours_spread_min": "the gap between crews’ hours",
    "site_distance_km": "the distance from homes to treatment sites",
    "early_min": "earliness",
    "late_min": "lateness",
    "crew_min": "crews’ time",
    "unserved_kg": "the waste left",
    "routes": "the number of routes",
}


def measure_of(study: TradeoffStudy, metric: str) -> Measure:
    return measure(metric, study.scenario.settings.currency)


def noun(metric: str) -> str:
    """The metric as it stands within a sentence."""
    label = measure(metric, "").label
    label = label if label[:2].isupper() else label.lower()
    return _NOUNS.get(metric, f"the cost of {label}" if metric.startswith("cost_") else label)


def headline(study: TradeoffStudy) -> str:
    pick, advised = study.pick, study.advised
    if len(study.choices) == 1:
        between = listed([noun(name) for name in study.objectives])
        return f"Choose {pick.name}: no trade-off was found between {between}."
    if advised is not pick:
        behind = f"{pick.name} scores best on paper, but falls behind on {days_text(study)}"
        return f"Choose {advised.name}{', the cheapest' * (advised is study.cheapest)}: {behind}."
    if pick is study.cheapest:
        return f"Choose {pick.name}, the cheapest: by these weights, no other is worth its price."
    on_paper = "on paper, " * study.scenario.settings.is_uncertain
    return f"Choose {pick.name}: {on_paper}{_bargain(study, pick, 'it')}."


def findings(study: TradeoffStudy) -> Iterator[str]:
    subject = study.pick if study.advised is study.cheapest else study.advised
    if subject is not study.cheapest:
        if study.advised is not study.pick:
            yield f"On paper, {_bargain(study, subject, subject.name)}."
        yield _against_the_cheapest(study, subject)
    if "co2_kg" in study.objectives and study.steps and study.steps[0].target != subject.position:
        first, money = study.steps[0], measure_of(study, "cost")
        yield (
            f"On paper, the cheapest way to avoid CO₂ is {study.choices[first.target].name}: "
            f"{measure_of(study, 'co2_kg').amount(first.avoided_kg)} a day, at "
            f"{money.amount(first.cost_per_t)} a tonne."
        )
    if len(study.choices) > 1:
        yield _tally(study)


def caution(study: TradeoffStudy) -> str | None:
    """A front is planned on mean values, so its plans may keep too little in reserve."""
    advised = study.advised
    if (left := advised.replayed.chances["planned_waste_left"]).ci95[0] <= _RARELY:
        return None
    return (
        f"The routes of {advised.name} leave waste behind on {percent(left.share)} of days, since "
        "a front is planned on mean values. To add reserves, weighing only the cost, plan again "
        f"with --from {advised.file}."
    )


def days_text(study: TradeoffStudy) -> str:
    uncertain = study.scenario.settings.is_uncertain
    return counted(study.days, "random day") if uncertain else "a calm day with its queues"


def weights_text(study: TradeoffStudy) -> str:
    pairs = zip(study.objectives, study.priorities.weights.tolist(), strict=True)
    return listed([f"{percent(weight)} for {noun(name)}" for name, weight in pairs])


def roles(study: TradeoffStudy, choice: Choice) -> list[str]:
    held = {"pick": study.pick, "knee": study.knee, "cheapest": study.cheapest}
    held |= {"advised": study.advised} if study.advised is not study.pick else {}
    return [role for role, holder in held.items() if holder is choice]


def _bargain(study: TradeoffStudy, choice: Choice, subject: str) -> str:
    money = measure_of(study, "cost")
    extra = choice.metrics["cost"] - study.cheapest.metrics["cost"]
    price = f"for {money.amount(extra)} a day more than" if extra > _SAME else "at the cost of"
    gains = _changes(study, choice, for_the_better=True) or "gains next to nothing"
    text = f"{price} the cheapest plan, {subject} {gains}"
    if choice.abatement and "co2_kg" in study.objectives and extra > _SAME:
        text += f", at {money.amount(choice.abatement.cost_per_t)} a tonne"
    drawbacks = _changes(study, choice, for_the_better=False)
    return f"{text}, but {drawbacks}" if drawbacks else text


def _changes(study: TradeoffStudy, choice: Choice, for_the_better: bool) -> str:
    """Against the cheapest plan, in the objectives but the cost. CO2 is last, by its price."""
    phrases = []
    for name in sorted(study.objectives, key=lambda name: name == "co2_kg"):
        before = study.cheapest.metrics[name]
        change = choice.metrics[name] - before
        differs = name != "cost" and abs(change) > _SAME * abs(before)
        if differs and (sign(name) * change < 0) == for_the_better:
            share = f" ({percent(abs(change) / before)})" if change < 0 else ""
            amount = measure_of(study, name).amount(abs(change))
            phrases.append(f"{'cuts' if change < 0 else 'raises'} {noun(name)} by {amount}{share}")
    return listed(phrases)


def _against_the_cheapest(study: TradeoffStudy, choice: Choice) -> str:
    phrases = []
    for name in dict.fromkeys(["cost", *study.objectives, "unserved_kg"]):
        change, shown = choice.replayed.differences[name], measure_of(study, name)
        low, high = sorted(change.ci95, key=abs)
        if low * high <= 0 or abs(change.mean) <= _SAME * abs(choice.metrics[name]):
            phrases += [f"{noun(name)} is not clearly different"] * (name in study.objectives)
            continue
        interval = shown.interval((abs(low), abs(high)), change.mean)
        way = "higher" if change.mean > 0 else "lower"
        spread = f" (95% interval: {interval})" if " to " in interval else ""
        phrases.append(f"{noun(name)} is {shown.amount(abs(change.mean))} {way}{spread}")
    return f"With {choice.name} in place of the cheapest, on {days_text(study)} {listed(phrases)}."


def _tally(study: TradeoffStudy) -> str:
    counts, total = Counter(it.status for it in study.choices), len(study.choices)
    if counts["unbeaten"] == total:
        every = "Both" if total == 2 else f"All {total:,}"
        return f"{every} plans stay unbeaten in the replay."
    parts = [
        f"{count:,} {'is' if count == 1 else 'are'} {label.lower()}"
        for status, label in STATUSES.items()
        if (count := counts[status])
    ]
    return f"Of the {total:,} plans in the replay, {listed(parts)}."
