"""The pandas tables of the results. Imported only when one is asked for, since pandas is slow."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from wastetwin.analysis.stress import StressSummary
from wastetwin.optim.replan.changes import Changes
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.checker.schedule import Call
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.ledger import METRICS
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

if TYPE_CHECKING:
    from wastetwin.analysis.outlook import Outlook

_CREW = ["shift", "depot", "vehicle", "number"]
_Summaries = Sequence[tuple[str, StressSummary]]  # each with its plan's name


def routes(scenario: Scenario, plan: Plan | None, route_metrics: Floats | None) -> pd.DataFrame:
    rows, crew = [], ["day", *_CREW] if scenario.settings.calendar else _CREW
    if plan and route_metrics is not None:
        rows = [
            [number, *(getattr(route, key) for key in crew), *route_metrics[number]]
            for number, route in enumerate(plan.routes)
        ]
    return pd.DataFrame(rows, columns=["route", *crew, *METRICS]).set_index("route")


def timetable(scenario: Scenario, verdict: Verdict | None) -> pd.DataFrame:
    rows = [
        (number, *call._asdict().values())
        for number, schedule in sorted(verdict.schedules.items() if verdict else ())
        for call in schedule.calls
    ]
    table = pd.DataFrame(rows, columns=["route", *Call._fields])
    return table.assign(place=[scenario.places.ids[place] for place in table["place"]])


def moves(changes: Changes | None) -> pd.DataFrame:
    rows = [*changes.moved, *changes.added] if changes else []
    return pd.DataFrame(rows, columns=["id", "from", "to"])


def estimates(summaries: _Summaries) -> pd.DataFrame:
    rows = [
        (name, metric, it.mean, it.sd, *it.ci95, it.p05, it.p50, it.p95, it.cvar95)
        for name, summary in summaries
        for metric, it in summary.metrics.items()
    ]
    columns = ["mean", "sd", "ci95_low", "ci95_high", "p05", "p50", "p95", "cvar95"]
    return pd.DataFrame(rows, columns=["plan", "metric", *columns])


def chances(summaries: _Summaries) -> pd.DataFrame:
    rows = [
        (name, event, chance.share, *chance.ci95)
        for name, summary in summaries
        for event, chance in summary.chances.items()
    ]
    return pd.DataFrame(rows, columns=["plan", "event", "share", "ci95_low", "ci95_high"])


def daily(summaries: _Summaries) -> pd.DataFrame:
    parts = [
        pd.DataFrame({"plan": name, "day": np.arange(1, summary.days + 1), **summary.daily})
        for name, summary in summaries
    ]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=["plan", "day"])


def comparison(outlook: "Outlook | None") -> pd.DataFrame:
    rows = []
    for rival in (outlook.plan, *outlook.rivals) if outlook else ():
        cost, saving = rival.summary.metrics["cost"], rival.summary.differences.get("cost")
        saved = (saving.mean, *saving.ci95) if saving else (np.nan,) * 3
        rows.append((rival.key, rival.promised_cost, cost.mean, *cost.ci95, cost.cvar95, *saved))
    costs = ["promised_cost", "cost", "ci95_low", "ci95_high", "cvar95"]
    return pd.DataFrame(rows, columns=["plan", *costs, "saving", "saving_low", "saving_high"])


def service(outlook: "Outlook | None") -> pd.DataFrame:
    entries = outlook.to_dict()["service"] if outlook else []
    rows = [
        (it["level"], it["percent"], it["met"], it["share"], *it["ci95"], it["summary"])
        for it in entries
    ]
    return pd.DataFrame(
        rows, columns=["level", "percent", "met", "share", "ci95_low", "ci95_high", "summary"]
    )
