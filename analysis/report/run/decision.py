"""The first thing that a reader sees: whether to run the plan, and how sure that is."""

from collections.abc import Iterator

from wastetwin.analysis.numbers import counted, percent
from wastetwin.analysis.report.run import cost_verdict
from wastetwin.analysis.report.run.advice import remedies
from wastetwin.analysis.report.run.reliability import chances, how_often, upper_bound
from wastetwin.analysis.report.study import RunStudy
from wastetwin.analysis.stress.holding import GRAVE_SHARE, is_rare

_GRAVE_WASTE_SHARE = 0.05  # of the waste, at stops on no route


def decision(study: RunStudy) -> str:
    """Empty for a plan with no route, of which there is nothing to decide."""
    if not study.verdict.feasible:
        return "Do not run this plan: it breaks the scenario’s rules."
    if not study.verdict.schedules:
        return ""
    return next(_objections(study), "") or next(_doubts(study), "") or _approval(study)


def _objections(study: RunStudy) -> Iterator[str]:
    """The gravest first."""
    left_kg, all_kg = study.promised("unserved_kg"), study.promised("generated_kg")
    if len(study.verdict.left) and left_kg >= _GRAVE_WASTE_SHARE * all_kg > 0:
        stops = counted(len(study.verdict.left), "stop")
        share = percent(left_kg / all_kg)
        yield f"This plan is not enough: it leaves out {stops}, with {share} of the waste."
    for it in study.outlook.levels if study.outlook else ():
        if not it.met:
            verb = "misses" if it.is_broken else "may miss"
            yield f"This plan {verb} the service level that was asked for: {it.level}."
    # A robust plan has weighed these against their price, which the reader may not accept.
    opening = "Run this plan only if you accept that" if study.robust else "Change this plan first:"
    mishaps = {"planned_waste_left": "a crew leaves waste", "missed_train": "packs miss a train"}
    for name, clause in mishaps.items():
        found = chances(study).get(name)
        if found and found.share >= GRAVE_SHARE and not study.anecdotal:
            yield f"{opening} {clause} {how_often(study, found.share)}."


def _doubts(study: RunStudy) -> Iterator[str]:
    day, left = study.period, chances(study)["planned_waste_left"]
    if not study.random:
        yield "This plan works on paper, but its risks are untested."
    elif study.has_intervals and left.days and not is_rare(left):
        yield f"This plan is borderline: a crew leaves waste {how_often(study, left.share)}."
    elif not (study.has_intervals and is_rare(left)):
        yield f"Too few {day}s were replayed to tell whether this plan holds."


def _approval(study: RunStudy) -> str:
    left = chances(study)["planned_waste_left"]
    if left.days:
        record = f"finish their rounds {how_often(study, 1 - left.share)}"
    else:  # which is no promise for every day to come
        record = f"finished their rounds in all {study.replays} simulated"
    opening = "Run this plan, with the changes below" if remedies(study) else "Run this plan"
    count = len(study.verdict.left)
    but = f", but {counted(count, 'stop is', 'stops are')} on no route" if count else ""
    return f"{opening}: the crews {record}{but}."


def certainty(study: RunStudy) -> list[str]:
    """The inputs come first: with enough days, they are by far the greater doubt."""
    if not study.verdict.schedules:
        return []
    return [_inputs(study), *_service(study), *cost_verdict.certainty(study)]


def _inputs(study: RunStudy) -> str:
    guesses = study.scenario.settings.guesses
    if not guesses:
        return "It is as sure as the scenario’s figures, of which none is marked as a guess."
    among = ", the amounts of waste among them" * ("stops.kg" in guesses and len(guesses) > 1)
    rests = f"it rests on {counted(len(guesses), 'guess', 'guesses')}{among}"
    return f"Take it as a first estimate: {rests}. No interval here allows for a wrong guess."


def _service(study: RunStudy) -> Iterator[str]:
    if not study.has_intervals:
        return
    left = chances(study)["planned_waste_left"]
    if left.days:
        low, high = map(percent, left.ci95)
        shares = f"{low} to {high}"
    else:
        shares = f"under {upper_bound(left)}"
    yield f"The share of {study.period}s with waste left on a route is {shares} (95% interval)."
