"""The page of a stress test."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.numbers import counted, listed, percent
from wastetwin.analysis.provenance import Provenance, without_folders
from wastetwin.analysis.report.parts.crews import territory_table
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.stress.charts import breaking_curve, case_charts
from wastetwin.analysis.report.stress.matrix import other_tables, overview
from wastetwin.analysis.stress.breaking import BreakingPoint
from wastetwin.analysis.stress.holding import holding, holding_rule
from wastetwin.analysis.stress.study import CaseResult, Study
from wastetwin.analysis.stress.wording import breaking_sentences, short_names
from wastetwin.analysis.territories import Territories
from wastetwin.scenarios.model.scenario import Scenario


@dataclass(frozen=True)
class StressPage:
    scenario: Scenario
    plans: Sequence[str]  # as the user gave them
    study: Study
    skipped: Mapping[str, str]  # ready cases, each with the reason
    breaking_points: Sequence[BreakingPoint]  # for each plan, if they were asked for
    territories: Sequence[Territories]  # for each plan
    violations: Sequence[str]
    warnings: Sequence[str]
    provenance: Provenance
    repeat: Mapping[str, str]  # what else it takes to repeat the study


def render_stress_report(page: StressPage) -> str:
    cases, plans, settings = page.study.cases, short_names(page.plans), page.scenario.settings
    cost = measure("cost", settings.currency, cases[0].period)
    points = list(zip(plans, page.breaking_points, strict=False))

    def portable(text: str) -> str:
        for path, name in zip(page.plans, plans, strict=True):
            text = text.replace(path, name)
        return without_folders(text, page.scenario)

    counts = {"plan": len(plans), "case": len(cases), cost.period: page.study.days}
    return render_page(
        "stress.html",
        title=settings.name,
        scope=[counted(count, noun) for noun, count in counts.items()],
        headline=_headline(cases, plans[0], cost),
        holding=holding(cases, plans),
        holding_rule=holding_rule(cost.period),
        findings=list(_comparisons(cases, plans)),
        precision=page.study.precision,
        overview=overview(cases, plans, settings.currency),
        case_charts=list(case_charts(cases, plans, settings.currency)),
        other_tables=list(other_tables(cases, plans, settings.currency)),
        breaking=[(plan, " ".join(breaking_sentences(point))) for plan, point in points],
        curves=[breaking_curve(plan, point) for plan, point in points if len(point.curve) > 1],
        territories=territory_table(dict(zip(plans, page.territories, strict=True))),
        cases=cases,
        period=cost.period,
        skipped=page.skipped,
        violations=list(map(portable, page.violations)),
        warnings=list(map(portable, page.warnings)),
        provenance=page.provenance,
        repeat=page.repeat,
    )


def _headline(cases: Sequence[CaseResult], plan: str, cost: Measure) -> str:
    base, *others = cases
    mean = base.cells[0].metrics["cost"].mean
    opening = f"As things stand, {plan} costs {cost.amount(mean)} a {cost.period}."
    if not others:
        return opening
    worst = max(others, key=lambda case: case.cells[0].against_base["cost"].mean)
    if (change := worst.cells[0].against_base["cost"]).ci95[0] <= 0:
        return f"{opening} No case clearly adds to that."
    share = f" ({percent(change.mean / mean)})" if mean else ""
    return f"{opening} The hardest case, {worst.name}, adds {cost.amount(change.mean)}{share}."


def _comparisons(cases: Sequence[CaseResult], plans: Sequence[str]) -> Iterator[str]:
    """No difference is claimed that the paired interval does not support."""
    for number, plan in list(enumerate(plans))[1:]:
        by_verdict: dict[str, list[str]] = {}
        for case in cases:
            low, high = case.cells[number].against_first["cost"].ci95
            verdict = "more" if low > 0 else "less" if high < 0 else "about the same"
            by_verdict.setdefault(verdict, []).append(case.name)
        parts = [
            f"{verdict} under {listed(names) if len(by_verdict) > 1 else 'every case'}"
            for verdict, names in by_verdict.items()
        ]
        yield f"Against {plans[0]}, {plan} costs {'; '.join(parts)}."
