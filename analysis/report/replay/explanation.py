"""Why a day did not cost what the plan promised, in sentences drawn from its events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from wastetwin.analysis.calendar import day_name
from wastetwin.analysis.measures import measure
from wastetwin.analysis.numbers import (
    listed,
    mass,
    percent,
    plain_text,
    some_listed,
)
from wastetwin.analysis.report.parts.crew_lanes import vehicle_label
from wastetwin.analysis.report.replay.crew_story import CrewStory
from wastetwin.analysis.report.replay.haul_story import HaulStory
from wastetwin.analysis.report.replay.study import (
    NOTABLE_SHARE,
    DayStudy,
    Remark,
    mass_against_plan,
)
from wastetwin.analysis.report.study import difference
from wastetwin.scenarios import ledger
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.period import period_of

_NOTABLE_COST_SHARE = 0.05  # of the largest difference in any kind of cost
_MOST_COSTS = 3


@dataclass(frozen=True)
class Finding:
    """About one vehicle in all its shifts, the haul, or the stops on no route."""

    subject: str
    excess_costs: dict[str, float]  # over the promise, by metric, the largest first
    remarks: tuple[Remark, ...]  # causes before their consequences

    @property
    def excess_cost(self) -> float:
        return sum(self.excess_costs.values())


@dataclass(frozen=True)
class Explanation:
    headline: str
    summary: tuple[str, ...]
    findings: tuple[Finding, ...]  # the dearest first; together they make up the whole difference

    def to_dict(self) -> dict[str, Any]:
        findings = [
            {
                "subject": finding.subject,
                "excess_cost": finding.excess_cost,
                "sentences": [plain_text(remark.text) for remark in finding.remarks],
            }
            for finding in self.findings
        ]
        return {"summary": [*map(plain_text, (self.headline, *self.summary))], "findings": findings}


def explain(study: DayStudy) -> Explanation:
    findings = sorted(_findings(study), key=lambda finding: -finding.excess_cost)
    summary = (*_circumstances(study), *_waste_left(study), *_largest_costs(study))
    return Explanation(_headline(study), summary, tuple(findings))


def _findings(study: DayStudy) -> list[Finding]:
    if not study.days:
        return [*_vehicles(study), *_stops_on_no_route(study), *_haul(study)]
    return [
        replace(finding, subject=f"{finding.subject}, {day_name(day)}")
        for day, own in study.days.items()
        for finding in _findings(own)
    ]


def notable_costs(excess_costs: Mapping[str, float], currency: str) -> list[str]:
    """Such as "waste left +200 EUR"."""
    least = _NOTABLE_COST_SHARE * max(map(abs, excess_costs.values()), default=0.0)
    return [
        f"{(money := measure(metric, currency)).label.lower()} {money.change(excess)}"
        for metric, excess in excess_costs.items()
        if abs(excess) >= least
    ][:_MOST_COSTS]


def _excess_costs(real: Mapping[str, float], promised: Mapping[str, float]) -> dict[str, float]:
    parts = (name for name in promised if name.startswith("cost_"))
    excess = {name: difference(real[name], promised[name]) for name in parts}
    largest_first = sorted(excess, key=lambda name: -abs(excess[name]))
    return {name: excess[name] for name in largest_first if excess[name]}


def _excess_of_rows(study: DayStudy, rows: list[int]) -> dict[str, float]:
    tables = (study.replay.route_metrics, study.verdict.route_metrics)
    return _excess_costs(*(ledger.named(table[rows].sum(axis=0)) for table in tables))


def _finding(
    subject: str, excess_costs: dict[str, float], remarks: Iterable[Remark]
) -> Iterator[Finding]:
    """None where there is nothing to tell or to pay."""
    told = [it._replace(text=f"{it.text[0].upper()}{it.text[1:]}.") for it in remarks]
    if told or excess_costs:
        yield Finding(subject, excess_costs, tuple(told or [Remark("It kept close to the plan.")]))


def _vehicles(study: DayStudy) -> Iterator[Finding]:
    """A vehicle's shifts are told together, since one hands its delay to the next."""
    by_vehicle = defaultdict(list)
    for position in study.verdict.schedules:
        by_vehicle[study.plan.routes[position].vehicle_key].append(position)
    for positions in by_vehicle.values():
        remarks = [it for position in positions for it in _route_remarks(study, position)]
        subject = vehicle_label(study.plan.routes[positions[0]])
        yield from _finding(subject, _excess_of_rows(study, positions), remarks)


def _route_remarks(study: DayStudy, position: int) -> Iterator[Remark]:
    opening = ""
    if len(study.scenario.settings.shifts) > 1:
        opening = f"in the {study.plan.routes[position].shift} shift, "
    for remark in CrewStory(study, position).remarks():
        yield Remark(opening + remark.text, remark.time_min, position)
        opening = ""


def _stops_on_no_route(study: DayStudy) -> Iterator[Finding]:
    """Their row of the ledger also takes back the processing of what stays at transfer points."""
    left, remarks = study.verdict.left, []
    kg, planned_kg = study.replay.left_kg[left].sum(), study.scenario.stops.kg[left].sum()
    if abs(kg - planned_kg) > SLACK_KG:
        held = mass_against_plan(kg, planned_kg)
        remarks.append(Remark(f"stops that the plan leaves out held {held}"))
    excess_costs = _excess_of_rows(study, [-1])
    if "cost_processing" in excess_costs:
        remarks.append(Remark("waste at a transfer point is processed on the day that it leaves"))
    yield from _finding("waste on no route", excess_costs, remarks)


def _haul(study: DayStudy) -> Iterator[Finding]:
    if (haul := study.scenario.settings.haul) and (timetable := study.verdict.haul):
        excess_costs = _excess_costs(study.replay.metrics, timetable.metrics)
        yield from _finding("the haul", excess_costs, HaulStory(study, haul, timetable).remarks())


def _headline(study: DayStudy) -> str:
    cost, promised = study.replay.metrics["cost"], study.verdict.metrics["cost"]
    amount, day = study.money.amount, period_of(study.scenario.settings)
    if not (excess := difference(cost, promised)):
        return f"This {day} cost {amount(cost)}, just what the plan promises."
    change = f"{amount(abs(excess))} {'more' if excess > 0 else 'less'}"
    return f"This {day} cost {amount(cost)}: {change} than the {amount(promised)} promised."


def _circumstances(study: DayStudy) -> Iterator[str]:
    kg, planned_kg = (
        study.replay.day.kg.sum(),
        study.verdict.metrics["generated_kg"] if study.days else study.scenario.stops.kg.sum(),
    )
    if abs(kg - planned_kg) > NOTABLE_SHARE * planned_kg + SLACK_KG:
        yield f"The town put out {mass_against_plan(kg, planned_kg)}."
    if (carried_kg := study.replay.metrics["carried_in_kg"]) > SLACK_KG:
        yield f"{mass(carried_kg)} still lay there from the day before."
    if closed := study.scenario.settings.disruptions.closed:
        yield f"Closed all day: {some_listed(closed)}."


def _waste_left(study: DayStudy) -> Iterator[str]:
    metrics, planned_kg = study.replay.metrics, study.verdict.metrics["unserved_kg"]
    if (left_kg := metrics["unserved_kg"]) > SLACK_KG:
        share = percent(left_kg / (left_kg + metrics["collected_kg"]))
        planned = f"; the plan itself leaves {mass(planned_kg)}" if planned_kg else ""
        yield f"Crews left {mass(left_kg)} behind, {share} of the waste{planned}."


def _largest_costs(study: DayStudy) -> Iterator[str]:
    excess_costs = _excess_costs(study.replay.metrics, study.verdict.metrics)
    if parts := notable_costs(excess_costs, study.scenario.settings.currency):
        yield f"Against the promise: {listed(parts)}."
