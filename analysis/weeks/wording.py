"""What a study of weeks says in sentences, and what it warns of."""

from collections.abc import Iterator

import numpy as np

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.numbers import counted, mass, number, percent
from wastetwin.analysis.weeks.figures import RATIOS, Mean
from wastetwin.analysis.weeks.study import CALENDAR, SENSORS, WeeksStudy
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.stop_prices import stop_prices

_OWN_MEASURES = {
    "crew_min": Measure("Crews’ time", "h", 1 / 60),
    "routes": Measure("Routes", ""),
    "visits": Measure("Stops emptied", ""),
    "missed_visits": Measure("Visits missed", "", 1, 2),
    "fill_at_collection": Measure("Fill at collection", "%", 100),
    "overflow_share": Measure("Visits that find an overflow", "%", 100, 2),
    "overflow_days": Measure("Overflow days", ""),
    "overflow_kg": Measure("Waste beside the bins", "kg"),
}
_ALWAYS_SHOWN = ("cost", "overflow_days")
SHOWN = (
    *("cost", "km", "crew_min", "routes", "co2_kg", "fuel_kwh", "collected_kg", "visits"),
    *("missed_visits", "forced_unloads", "overtime_min", *RATIOS, "overflow_days", "overflow_kg"),
)
_DRIFT = 0.02  # of the waste that arrives


def shown_measures(study: WeeksStudy) -> dict[str, Measure]:
    """Of the metrics worth a row, those that every policy has and that are not zero throughout."""
    currency, policies = study.scenario.settings.currency, study.means.values()
    return {
        name: _OWN_MEASURES.get(name) or measure(name, currency)
        for name in SHOWN
        if all(name in it for it in policies)
        and (name in _ALWAYS_SHOWN or any(it[name].mean for it in policies))
    }


def headline(study: WeeksStudy) -> str:
    money, fixed = measure("cost", study.scenario.settings.currency), study.means[CALENDAR]
    if not study.sensors:
        cost = f"The calendar costs {money.amount(fixed['cost'].mean)} a week"
        if "overflow_days" not in fixed:
            return f"{cost}."
        if not (days := fixed["overflow_days"].mean):
            return f"{cost}, and no bin overflowed."
        return f"{cost}, with {_mean_count(days, 'overflow day')}."
    worth = study.worth_a_year(per_bin=True)
    amount = f"{money.part(abs(worth.mean))} a bin and year"
    if worth.sign > 0:
        dearer = study.changes["overflow_days"].sign > 0 and not study.sensors.overflow_cost
        return f"Sensors would be worth {amount}{', but bins overflow more' * dearer}."
    better = study.changes["overflow_days"].sign < 0
    remark = ", but bins overflow less" * better
    if worth.sign < 0:
        return f"Led by sensors, collection costs {amount} more{remark}."
    return f"Sensors bring no saving that these runs can show{remark}."


def _mean_count(mean: float, noun: str) -> str:
    figure = number(mean, 2)
    return f"{figure} {noun}{'s' * (figure != '1')}"


def findings(study: WeeksStudy) -> Iterator[str]:
    fixed = study.means[CALENDAR]
    if "fill_at_collection" in fixed:
        yield (
            f"On the calendar, a visit finds its bins {percent(fixed['fill_at_collection'].mean)} "
            f"full on average, and {percent(fixed['overflow_share'].mean)} of visits find them "
            "overflowing."
        )
    if missed := fixed["missed_visits"].mean:
        yield f"It misses {_mean_count(missed, 'visit')} a week, whose waste waits for the next."
    if study.sensors:
        yield from _sensor_findings(study)


def _sensor_findings(study: WeeksStudy) -> Iterator[str]:
    assert study.sensors
    money, (fixed, led) = measure("cost", study.scenario.settings.currency), study.means.values()
    moves = (
        f"{label} {_moves(study.changes[name], fixed[name].mean)}"
        for name, label in (("cost", "the cost"), ("km", "the distance"), ("co2_kg", "CO₂"))
        if fixed[name].mean
    )
    before, after = (number(it["overflow_days"].mean, 2) for it in (fixed, led))
    days = f"overflow days go from {before} to {after} a week"
    if before == after:
        days = f"overflow days stay at {before} a week"
    yield f"With sensors on the same days, {', '.join([*moves, f'and {days}'])}."
    worth, each = study.worth_a_year(), study.worth_a_year(per_bin=True)
    priced = f", with an overflow day at {money.amount(study.sensors.overflow_cost)}"
    yield (
        f"For {counted(round(study.sensed_bins), 'bin')} that is worth {money.amount(worth.mean)} "
        f"a year{priced * bool(study.sensors.overflow_cost)}, or "
        f"{money.interval(each.ci95, max(map(abs, each.ci95)))} a bin (95% interval), before "
        "the sensors are paid for."
    )


def _moves(change: Mean, before: float) -> str:
    if not change.sign:
        return "does not clearly change"
    return f"{'rises' if change.sign > 0 else 'falls'} by {percent(abs(change.mean / before))}"


def cautions(study: WeeksStudy) -> Iterator[str]:
    """From what the runs met."""
    ids, unpriced = study.scenario.stops.ids, stop_prices(study.scenario).unpriced
    abandoned = ~study.served & (study.needs.kg_per_day > 0)
    if never := [ids[stop] for stop in np.flatnonzero(abandoned)]:
        yield f"The calendar never visits {some_of(never)}, so the waste there only grows."
    for policy, weeks in study.weeks.items():
        yield from (text for text in weeks.warnings if text not in study.untrue)
        under = "With sensors" if policy == SENSORS else "On the calendar"
        if (missed := (weeks.by_stop["missed_visits"] > 0) & unpriced).any():
            yield (
                f"{under}, visits were missed at {counted(int(missed.sum()), 'stop')} where waste "
                "left is unpriced. It is fetched later, at no penalty. See unserved_cost_per_t."
            )
        drift, arriving = (study.means[policy][it] for it in ("stock_change_kg", "generated_kg"))
        if drift.sign and abs(drift.mean) > _DRIFT * arriving.mean and not never:
            yield (
                f"{under}, the waste in the bins {'grows' if drift.sign > 0 else 'shrinks'} by "
                f"{mass(abs(drift.mean))} a week, so these figures are not of a steady state. "
                "Give a longer --warm-up, or look whether the fleet keeps up."
            )


def left_out(scenario: Scenario, plan: Plan) -> Iterator[str]:
    """What the scenario asks for that a replay of weeks does otherwise."""
    settings, uncertainty = scenario.settings, scenario.settings.uncertainty
    remarks = (
        (settings.haul or plan.hauls, "The haul is left out: the figures are the collection's."),
        (
            settings.transfer_points,
            "What stays at a transfer point is priced as left, but is not there the next day.",
        ),
        (scenario.stops.shares is not None, "A stop of several streams keeps its mean mix."),
        (uncertainty.run_days > 1, "run_days does not apply: waste stays until it is fetched."),
        (
            np.isnan(needs_of(scenario).capacity_kg).all(),
            "No stop has a known capacity, so there is no fill or overflow. Give the stops "
            "capacity_kg, or the streams bin_m3 and density_kg_per_m3.",
        ),
    )
    yield from (text for applies, text in remarks if applies)
