"""What each command tells a person. It is drawn from the JSON form, so that the two agree."""

from __future__ import annotations

import math
import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.cli.terminal import Block, Table
from wastetwin.scenarios.faults import some_of

if TYPE_CHECKING:
    from wastetwin import (
        CheckResult,
        NewResult,
        RunResult,
        Scenario,
    )

_Entry = Mapping[str, Any]  # one of the `plans` of a stress test
_ALWAYS_SHOWN = ("cost", "km", "co2_kg", "unserved_kg")
_HEADLINES = (*_ALWAYS_SHOWN, "overtime_min", "forced_unloads", "queue_min", "missed_trains")
_UNLESS_ZERO = ("outbound_km", "fuel_l", "nox_g", "pm_g", "inconvenience_min")
_MISHAPS = {"waste_left": "waste left anywhere", "planned_waste_left": "waste left on a route"}
_ROUNDING = 1e-9
_MOST_VIOLATIONS = 50
_MOST_MOVES = 20
NOTHING_FOUND = "No feasible plan was found, so nothing was written."
NOT_REPLAYED = "Such a plan cannot be driven, so nothing was replayed."


def new(result: NewResult) -> Iterator[Block]:
    yield from result.notes
    yield from file_lines(result.files)
    yield f"Next: {command(['run', result.folder, '--out', result.folder / 'results'], {})}"


def command(words: Sequence[object], overrides: Mapping[str, object]) -> str:
    """A command line to copy."""
    changes = [word for key, it in overrides.items() for word in ("--set", f"{key}={it}")]
    return shlex.join(["wastetwin", *map(str, words), *changes])


def check(result: CheckResult) -> Iterator[Block]:
    yield title(result.scenario)
    if result.plan is None:
        yield "The scenario is valid."
        return
    yield from calendar_lines(document := result.to_dict())
    basis = "all days, on mean values" if "calendar" in document else "on mean values"
    yield metric_table({basis: result.metrics})
    yield from choice_lines(document)
    yield from territory_lines(result.territories)
    yield from u_turn_lines(document)
    yield from unserved_lines(document["unserved"])
    yield from (
        violation_lines(result.violations) if result.violations else ["The plan is feasible."]
    )


def run(result: RunResult) -> Iterator[Block]:
    document = result.to_dict()
    yield title(result.scenario)
    if not result.feasible:
        yield from [*violation_lines(result.violations), NOTHING_FOUND]
        return
    yield from calendar_lines(document["plans"][0])
    yield from many_days(document["plans"][0], document)
    yield from outlook_lines(document)
    if road_only := document["road_only"]:
        yield comparison("Hauling by road only", road_only, "the plan", document["period"])
    yield from choice_lines(document["plans"][0])
    yield from territory_lines(document["plans"][0]["territories"])
    yield from u_turn_lines(document["plans"][0])
    yield from change_lines(document, bool(result.scenario.settings.calendar))
    verdict = document["verdict"]
    yield "\n" + f"{verdict['decision']} {verdict['cost']}".strip()
    yield from (f"- {step}" for step in verdict["advice"])
    yield ""
    yield from file_lines(result.files)
    yield from _after_a_run(result, document["provenance"]["overrides"])


def _after_a_run(result: RunResult, overrides: Mapping[str, object]) -> Iterator[str]:
    *_, plan, _, report = result.files
    given, out = [result.scenario.file, plan], report.parent
    yield f"Next: open {report} in a browser."
    sheets = ["export", *given, "--to", "sheets", "--out", out / "sheets.html"]
    yield f"For the crews: {command(sheets, overrides)}"
    if "demand.factor" not in overrides:  # or this is the plan for one
        peak = ["stress", *given, "--cases", "demand+30", "--out", out / "stress"]
        yield f"For a peak: {command(peak, overrides)}"


def title(scenario: Scenario) -> str:
    from wastetwin.analysis.calendar import daily_kg

    settings = scenario.settings
    horizon = f", in a calendar of {settings.calendar.days} days" if settings.calendar else ""
    costs = f"; costs in {settings.currency}" if settings.currency else ""
    waste = f"{number(daily_kg(scenario))} kg a day{horizon}"
    return f"{settings.name}: {len(scenario.stops):,} stops, {waste}{costs}."


def calendar_lines(plan: _Entry) -> Iterator[Block]:
    if not (calendar := plan.get("calendar")):
        return
    keys = ["routes", "stops", "hours", "km", "collected_kg", "cost"]
    rows = [
        [f"{it['day']:>2} {it['weekday']}", *(number(it[key]) for key in keys)]
        for it in calendar["days"]
    ]
    yield Table(["day", *keys], rows)
    counts = (f"{stops:,} with {visits}" for visits, stops in calendar["frequencies"].items())
    yield f"Stops by their number of visits: {', '.join(counts) or 'none'}."


def metric_table(columns: Mapping[str, Mapping[str, float]]) -> Table:
    """Metrics that are zero throughout are left out."""
    *_, last = columns.values()
    figures = {name: [metrics.get(name, 0.0) for metrics in columns.values()] for name in last}
    names = sorted(figures, key=lambda name: not name.startswith("cost"))
    shown = [it for it in names if it in _ALWAYS_SHOWN or max(map(abs, figures[it])) >= _ROUNDING]
    return Table(["metric", *columns], [[name, *map(number, figures[name])] for name in shown])


def many_days(entry: _Entry, document: Mapping[str, Any]) -> Iterator[Block]:
    days = f"{document['period']}s"
    yield f"{entry['plan']}, replayed on {document['days']:,} {days} of seed {document['seed']}:"
    further = [name for name in _UNLESS_ZERO if entry["metrics"][name]["mean"] >= _ROUNDING]
    planned_for = entry.get("objective", {}).get("weights", ())
    rows = [
        [
            name,
            number(entry["promised"].get(name, 0.0)),
            number(realised["mean"]),
            " to ".join(number(max(it, 0.0)) for it in realised["ci95"]),  # none can be negative
            number(realised["p95"]),
        ]
        for name in dict.fromkeys([*_HEADLINES, *further, *planned_for])
        if (realised := entry["metrics"].get(name))
    ]
    yield Table(["metric", "promised", "mean", "its 95% interval", "95th percentile"], rows)
    rows = [
        [
            _MISHAPS.get(name, name.replace("_", " ")),
            percent(it["share"]),
            " to ".join(map(percent, it["ci95"])),
        ]
        for name, it in entry["chances"].items()
    ]
    yield Table([f"{days} with", "share", "its 95% interval"], rows)


def comparison(name: str, entry: _Entry, baseline: str, period: str) -> str:
    """No difference is claimed that the paired interval does not support."""
    change = entry["differences"]["cost"]
    low, high = change["ci95"]
    if low == high == 0:
        return f"{name} costs the same as {baseline}."
    if low <= 0 <= high:
        interval = f"95% interval of the difference: {number(low)} to {number(high)}"
        return f"{name} costs about the same as {baseline} ({interval})."
    interval = " to ".join(map(number, sorted([abs(low), abs(high)])))
    amount = f"{number(abs(change['mean']))} a {period} {'more' if low > 0 else 'less'}"
    return f"{name} costs {amount} than {baseline} (95% interval: {interval})."


def unserved_lines(stops: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for stop in stops:
        by_reason.setdefault(stop["reason"] or "no reason given", []).append(stop["id"])
    for reason, ids in by_reason.items():
        yield f"Unserved ({reason}): {some_of(list(dict.fromkeys(ids)))}"


def outlook_lines(document: Mapping[str, Any]) -> Iterator[Block]:
    if not (compared := document.get("comparison")):
        return
    rows = [
        [
            it["plan"],
            number(it["promised_cost"]),
            number(it["cost"]["mean"]),
            " to ".join(map(number, it["cost"]["ci95"])),
            number(it["cost"]["cvar95"]),
            percent(it["chances"]["waste_left"]["share"]),
        ]
        for it in compared["plans"]
    ]
    yield Table(["cost", "promised", "mean", "its 95% interval", "worst 5%", "waste left on"], rows)
    yield compared["summary"]
    yield from (level["summary"] for level in document["service"])


def choice_lines(plan: Mapping[str, Any]) -> Iterator[str]:
    """What it was planned for, unless that is the cost, and which candidates it opens."""
    if objective := plan.get("objective"):
        weights = ", ".join(f"{name}={it:g}" for name, it in objective["weights"].items())
        yield f"Objective: {weights}. The plan scores {number(objective['value'])}; less is better."
    if "sites" in plan:
        names = [
            f"{it['id']} ({it['technology'] or it['kind']}, {number(it['cost'])} a day)"
            for it in plan["sites"]
        ]
        yield f"Sites opened: {', '.join(names) or 'none'}."


def territory_lines(measures: Mapping[str, Any]) -> Iterator[str]:
    if measures["overlap_share"] is not None:
        overlap, spread = percent(measures["overlap_share"]), number(measures["spread_km"])
        yield f"Territories: overlap {overlap}, spread {spread} km."
    spread, widest = (number(measures[key]) for key in ("hours_sd_min", "hours_range_min"))
    yield f"Hours: spread {spread} min, and up to {widest} min between the routes of a shift."


def u_turn_lines(plan: Mapping[str, Any]) -> Iterator[str]:
    if plan["u_turns"]:
        yield f"U-turns in dead ends: {plan['u_turns']:,}."


def change_lines(document: Mapping[str, Any], of_calendar: bool = False) -> Iterator[str]:
    if not (changes := document.get("changes")):
        return
    moved, added, reordered = (len(changes[key]) for key in ("moved", "added", "reordered"))
    if of_calendar:
        yield f"Stops whose days have changed: {moved:,}; added: {added:,}."
    else:
        yield (
            f"At a charge of {number(changes['move_cost'])} a move, stops moved: {moved:,}; "
            f"added: {added:,}; routes in a new order: {reordered:,}."
        )
    ids: dict[str, list[str]] = {}
    for it in (*changes["moved"], *changes["added"]):
        origin, target = (it.get(key) or "no route" for key in ("from", "to"))
        ids.setdefault(f"from ({origin}) to ({target})", []).append(it["id"])
    yield from (f"- {some_of(ids[way])}: {way}" for way in list(ids)[:_MOST_MOVES])
    if len(ids) > _MOST_MOVES:
        yield "- and more, which --json lists"


def violation_lines(violations: Sequence[str]) -> Iterator[str]:
    if violations:
        yield "The plan is infeasible:"
    yield from (f"- {violation}" for violation in violations[:_MOST_VIOLATIONS])
    if (rest := len(violations) - _MOST_VIOLATIONS) > 0:
        yield f"- and {rest:,} more, which --json lists"


def file_lines(files: Sequence[Path]) -> list[str]:
    return [f"Wrote {path}" for path in files]


def number(value: float) -> str:
    size = abs(value)
    if size < _ROUNDING:
        return "0"
    return f"{value:,.0f}" if size >= 1000 else f"{value:.4g}" if size >= 1 else f"{value:.2g}"


def percent(share: float) -> str:
    """With the decimals that keep a bound from looking like never or always."""
    margin = min(share, 1 - share)
    decimals = 1 if margin == 0 or margin >= 0.001 else -math.floor(math.log10(100 * margin))
    return f"{share:.{decimals}%}"
