"""The stops that no route serves, and those that crews give up."""

from collections import Counter, defaultdict

import numpy as np

from wastetwin.analysis.calendar import dated_label, missed_visits
from wastetwin.analysis.numbers import counted, number, percent, some_listed
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.study import RunStudy
from wastetwin.scenarios.model.stops import Stops

_MOST_AT_RISK = 20


def reasons(study: RunStudy) -> dict[int, str]:
    """For each stop on no route, the heaviest first."""
    stops, left_kg = study.scenario.stops, _left_kg(study)
    given = {stop.id: stop.reason for stop in study.plan.unserved}
    heaviest_first = sorted(left_kg, key=lambda stop: -left_kg[stop])
    return {stop: given.get(stops.ids[stop]) or "no reason given" for stop in heaviest_first}


def _left_kg(study: RunStudy) -> dict[int, float]:
    """In a calendar, over all the visits that a stop misses."""
    left_kg: dict[int, float] = defaultdict(float)
    for visit in missed_visits(study.scenario, study.plan, study.verdict):
        left_kg[study.scenario.places.index[visit["id"]]] += visit["kg"]
    return left_kg


def reason_counts(study: RunStudy) -> list[str]:
    """Such as "no access (3 stops)", or a lone reason uncounted. Details follow a colon."""
    kinds = Counter(reason.partition(":")[0] for reason in reasons(study).values())
    if len(kinds) == 1:
        return [*kinds]
    return [f"{kind} ({counted(count, 'stop')})" for kind, count in kinds.most_common()]


def unserved_table(study: RunStudy) -> Table:
    stops, left_kg = study.scenario.stops, _left_kg(study)
    columns = [words("Stop"), Column("Waste", "kg"), Column("Reason", numeric=False, wide=True)]
    rows = [
        Row([_name(stops, stop), number(left_kg[stop], 2), reason])
        for stop, reason in reasons(study).items()
    ]
    return Table(f"{counted(len(rows), 'stop')} on no route", columns, rows)


def off_map_table(study: RunStudy) -> Table:
    scenario, rows = study.scenario, []
    for name, metres in scenario.travel.off_map().items():
        stop = scenario.places.index[name]
        position = ", ".join(f"{degrees:.5f}" for degrees in scenario.stops.positions[stop])
        rows.append(Row([_name(scenario.stops, stop), position, number(metres)]))
    columns = [words("Stop"), Column("Position", "lon, lat"), Column("From a street", "m")]
    return Table(f"{counted(len(rows), 'stop')} off the map", columns, rows)


def at_risk_table(study: RunStudy) -> Table:
    stops, shares = study.scenario.stops, study.stress.stop_left_share
    route_of: dict[str, list[str]] = defaultdict(list)
    for route in study.plan.routes:
        for name in route.visits:
            route_of[name].append(dated_label(study.scenario, route))
    by_risk = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)].tolist()
    planned = [stop for stop in by_risk if stops.ids[stop] in route_of]
    rows = [
        Row([_name(stops, stop), some_listed(route_of[stops.ids[stop]], 1), percent(shares[stop])])
        for stop in planned[:_MOST_AT_RISK]
    ]
    caption = f"Stops that crews give up most often ({len(rows)} of {len(planned):,})"
    given_up = Column("Given up", f"share of {study.period}s")
    return Table(caption, [words("Stop"), words("Route"), given_up], rows)


def _name(stops: Stops, stop: int) -> str:
    label = stops.labels[stop]
    return f"{stops.ids[stop]} ({label})" if label else stops.ids[stop]
