"""What the plan will really cost, in words and in a row of large figures."""

from collections.abc import Iterator
from typing import NamedTuple

from wastetwin.analysis.numbers import listed, mass, number, percent
from wastetwin.analysis.report.run.promise import cost_components
from wastetwin.analysis.report.study import RunStudy

_PENALTIES = ("cost_windows", "cost_unserved", "cost_haul_windows", "cost_haul_waiting")
_NOTABLE_SHARE = 0.1  # of the gap between the promise and the mean
_NOTABLE_PENALTY_SHARE = 0.005  # of the cost
_GOOD_SERVICE_SHARE = 0.99  # of the waste collected


class Tile(NamedTuple):
    title: str
    value: str
    unit: str
    note: str
    tone: str = ""


def headline(study: RunStudy) -> str:
    if not len(study.scenario.stops):
        return "The scenario has no stops, so there is nothing to collect."
    if not study.verdict.schedules:
        left = f"{mass(study.promised('unserved_kg'))} of waste is left each {study.period}"
        return f"This plan runs no route and collects nothing: {left}."
    if not cost_components(study):
        collected = f"{mass(study.realised('collected_kg'))} a {study.period}"
        return f"This plan collects {collected}, and at the scenario’s prices costs nothing."
    cost, promise = study.money.amount(study.realised("cost")), _against_the_promise(study)
    if study.anecdotal:
        return f"On the one {study.period} replayed, this plan cost {cost}, {promise}."
    return f"Expect this plan to cost {cost} a {study.period}, {promise}."


def _against_the_promise(study: RunStudy) -> str:
    promised, excess = study.promised("cost"), study.excess("cost")
    promise = f"the {study.money.amount(promised)} it promises"
    if not excess:
        return "just what it promises"
    if not gap_is_clear(study):
        return f"not clearly different from {promise}"
    if not promised:
        return "though it promises to cost nothing"
    share = abs(excess) / promised
    by = "slightly" if share < 0.0005 else percent(share)
    return f"{by} {'more' if excess > 0 else 'less'} than {promise}"


def gap_is_clear(study: RunStudy) -> bool:
    """Whether the promise lies outside the interval of the mean."""
    low, high = study.stress.metrics["cost"].ci95
    return bool(study.excess("cost")) and not low <= study.promised("cost") <= high


def lead(study: RunStudy) -> str:
    """What lies behind the headline."""
    if not cost_components(study):
        return ""
    return " ".join([*_largest_gaps(study), *_penalties(study)])


def certainty(study: RunStudy) -> list[str]:
    return [_certainty(study)] if cost_components(study) else []


def _certainty(study: RunStudy) -> str:
    cost, money = study.stress.metrics["cost"], study.money
    day, days = study.period, study.replays
    if not study.random:
        return (
            f"The scenario sets no uncertainty, so every {day} is the same and no risk shows here."
        )
    if study.anecdotal:
        return f"One {day} shows no spread, so there is no interval."
    if not cost.sd:
        return f"The cost was the same on all {days} simulated."
    interval = money.interval((max(cost.ci95[0], 0.0), cost.ci95[1]), cost.mean)
    tail = f" One {day} in twenty costs {money.amount(cost.p95)} or more." * _shows_bad_days(study)
    return f"The cost is the mean of {days} simulated (95% interval: {interval}).{tail}"


def _shows_bad_days(study: RunStudy) -> bool:
    """It takes twenty days to see one in twenty."""
    return study.stress.days >= 20 and study.stress.metrics["cost"].sd > 0


def _largest_gaps(study: RunStudy) -> Iterator[str]:
    if not gap_is_clear(study):
        return
    gap = study.excess("cost")
    shares = {name: study.excess(name) / gap for name in cost_components(study)}
    largest = sorted(shares, key=shares.__getitem__, reverse=True)[:2]
    if parts := [
        f"{study.measure(name).label.lower()} ({study.money.part(abs(study.excess(name)))})"
        for name in largest
        if shares[name] >= _NOTABLE_SHARE
    ]:
        yield f"The cost {'rises' if gap > 0 else 'falls'} most for {listed(parts)}."


def _penalties(study: RunStudy) -> Iterator[str]:
    charged = sum(study.realised(name) for name in _PENALTIES if name in study.stress.metrics)
    if charged > _NOTABLE_PENALTY_SHARE * study.realised("cost"):
        yield f"The total includes {study.money.part(charged)} of penalties for poor service."


def tiles(study: RunStudy) -> Iterator[Tile]:
    money, cost, day = study.money, study.stress.metrics["cost"], study.period
    if cost_components(study):
        yield Tile("Promised", number(study.promised("cost")), money.unit, f"a {day}, by the plan")
        basis = f"on the {day} replayed" if study.anecdotal else f"a {day}, in the replays"
        yield Tile("Realised", number(cost.mean), money.unit, basis, "real")
        if _shows_bad_days(study):
            yield Tile(f"A bad {day}", number(cost.p95), money.unit, f"or more, 1 {day} in 20")
    if generated_kg := study.realised("generated_kg"):
        share = 1 - study.realised("unserved_kg") / generated_kg
        tone = "alert" if share < _GOOD_SERVICE_SHARE else ""
        left = f"{mass(study.realised('unserved_kg'))} left of {mass(generated_kg)} a {day}"
        yield Tile("Collected", percent(share), "", left, tone)
    if co2_kg := study.realised("co2_kg"):
        promise = f"a {day}; {number(study.promised('co2_kg'))} kg promised"
        yield Tile("CO₂", number(co2_kg), "kg", promise)
