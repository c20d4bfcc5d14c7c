"""The report of a run: `report.html`."""

from wastetwin.analysis.calendar import daily_kg, day_name
from wastetwin.analysis.numbers import counted, mass, plain_text
from wastetwin.analysis.report.parts.crews import move_table, territory_table
from wastetwin.analysis.report.parts.day_timeline import day_timeline, event_rows
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.route_map import route_map
from wastetwin.analysis.report.parts.timeline import Timeline
from wastetwin.analysis.report.replay.command import pick_options, replay_advice
from wastetwin.analysis.report.run import (
    assumptions,
    cost_verdict,
    failures,
    left_stops,
    promise,
    reliability,
    rivals,
)
from wastetwin.analysis.report.run.advice import advice
from wastetwin.analysis.report.run.calendar import calendar_section
from wastetwin.analysis.report.run.decision import certainty, decision
from wastetwin.analysis.report.run.rail import RailComparison
from wastetwin.analysis.report.study import Alternative, RunStudy
from wastetwin.analysis.territories import measure_territories
from wastetwin.scenarios.steering import u_turns_in

__all__ = ["Alternative", "RunStudy", "render_run_report", "verdict_in_words"]

_KINDS_OF_DAY = {"typical": "a typical day", "bad": "a bad day", "worst": "the worst day"}


def render_run_report(study: RunStudy) -> str:
    """The whole page, which needs no other file and no network."""
    rail = RailComparison.of(study)
    return render_page(
        "run.html",
        title=study.scenario.settings.name,
        provenance=study.provenance,
        study=study,
        scope=_scope(study),
        rail=rail,
        calendar=calendar_section(study),
        **_outlook(study),
        **_verdict(study, rail),
        **_pictures(study),
        **_tables(study),
    )


def verdict_in_words(study: RunStudy) -> dict[str, object]:
    """The top of the page, for terminals and scripts."""
    return {
        "decision": plain_text(decision(study)),
        "cost": plain_text(cost_verdict.headline(study)),
        "advice": list(map(plain_text, advice(study, RailComparison.of(study)))),
        "certainty": list(map(plain_text, certainty(study))),
    }


def _scope(study: RunStudy) -> list[str]:
    stops, settings = study.scenario.stops, study.scenario.settings
    return [
        counted(len(stops), "stop"),
        f"{mass(daily_kg(study.scenario))} a day",
        *([f"a calendar of {counted(settings.calendar.days, 'day')}"] if settings.calendar else []),
        counted(len(study.verdict.schedules), "route"),
        counted(len(settings.shifts), "shift"),
        f"{study.replays} simulated",
    ]


def _verdict(study: RunStudy, rail: RailComparison | None) -> dict[str, object]:
    return {
        "decision": decision(study),
        "certainty": certainty(study),
        "headline": cost_verdict.headline(study),
        "lead": cost_verdict.lead(study),
        "tiles": list(cost_verdict.tiles(study)),
        "findings": list(reliability.findings(study)),
        "advice": advice(study, rail),
    }


def _outlook(study: RunStudy) -> dict[str, object]:
    if not (outlook := study.outlook):
        return {"outlook": None}
    wishes = [f"--service {it.level.service}={it.level.percent:g}%" for it in outlook.levels]
    wishes += [f"--tail-weight {outlook.tail_weight:g}"] if outlook.tail_weight else []
    return {
        "outlook": outlook,
        "rival_table": rivals.rival_table(outlook),
        "rival_chart": rivals.rival_chart(outlook),
        "repeat": {"Planned with": " ".join(wishes)} if wishes else {},
    }


def _pictures(study: RunStudy) -> dict[str, object]:
    spreads = promise.spread_charts(study)
    first = (spreads.pop("cost", None), promise.gap_chart(study), reliability.chance_chart(study))
    return {
        "overview": [figure for figure in first if figure],
        "spreads": list(spreads.values()),
        "map": route_map(study.scenario, study.plan, study.verdict),
        "u_turns": u_turns_in(study.scenario, study.plan),
        "day": _timeline(study),
        "day_name": _day_name(study),
        "replay_command": replay_advice(
            study.scenario, "plan.json", pick_options("bad", study.provenance), study.provenance
        ),
    }


def _timeline(study: RunStudy) -> Timeline | None:
    events = event_rows(study.replay)
    if day := study.calendar_day:
        return day_timeline(day.scenario, day.plan, study.verdict.days[day.day], events)
    return day_timeline(study.scenario, study.plan, study.verdict, events)


def _day_name(study: RunStudy) -> str:
    """Such as "day 17, a bad day"."""
    if day := study.calendar_day:
        return f"the busiest day, {day_name(day.day)}, in a typical {study.period}"
    notable = study.stress.notable_days if study.stress.metrics["cost"].sd else {}
    kinds = [text for kind, text in _KINDS_OF_DAY.items() if notable.get(kind) == study.replay_day]
    return ", ".join([f"day {study.replay_day}", *kinds[:1]])


def _tables(study: RunStudy) -> dict[str, object]:
    failing, settings = failures.failing_routes(study), study.scenario.settings
    worst, rest = failing[: failures.MOST_SHOWN], failing[failures.MOST_SHOWN :]
    caption = f"Share of {study.period}s with each mishap"
    territories = measure_territories(study.scenario, study.plan, study.verdict)
    return {
        "territories": territory_table({"This plan": territories}),
        "moves": study.changes and move_table(study.changes),
        "costs": promise.cost_table(study),
        "quantities": promise.quantity_table(study),
        "worst_routes": failures.failure_table(study, caption, worst),
        "other_routes": failures.failure_table(study, counted(len(rest), "more route"), rest),
        "reason_counts": left_stops.reason_counts(study),
        "unserved": left_stops.unserved_table(study),
        "off_map": left_stops.off_map_table(study),
        "at_risk": left_stops.at_risk_table(study),
        "rules": [
            *assumptions.origin(study.method),
            *assumptions.sites_opened(study.scenario, study.plan),
            *assumptions.rules(settings, study.scenario.stops.law),
        ],
        "guesses": assumptions.guess_table(study.scenario),
        "warnings": assumptions.warnings(study),
        "settings": assumptions.settings_table(settings),
    }
