"""What to do. Each piece of advice follows from a figure in the report, by a stated threshold."""

from collections.abc import Iterator

from wastetwin.analysis.numbers import counted, duration, listed
from wastetwin.analysis.report.run.cost_verdict import gap_is_clear
from wastetwin.analysis.report.run.failures import failing_routes
from wastetwin.analysis.report.run.left_stops import reason_counts
from wastetwin.analysis.report.run.rail import RailComparison
from wastetwin.analysis.report.run.reliability import chances, how_often
from wastetwin.analysis.report.study import RunStudy
from wastetwin.analysis.stress.holding import GRAVE_SHARE, is_rare
from wastetwin.scenarios.stop_prices import stop_prices

# The share of days from which a lesser mishap calls for action, as docs/report.md says.
_COSTLY_SHARE = 0.25
_ROUTE_REMEDIES = (
    ("waste_left", GRAVE_SHARE, "Shorten the route “{}”: it leaves waste behind {}."),
    ("overtime", _COSTLY_SHARE, "Shorten the route “{}”, or accept its overtime {}."),
    ("forced_unload", _COSTLY_SHARE, "Lighten the route “{}”: it fills up early {}."),
)
_LONG_QUEUE_MIN = 10.0  # for the mean route
_NOTABLE_EXCESS_SHARE = 0.01  # of the promised cost
_FEW_DAYS = 100


def advice(study: RunStudy, rail: RailComparison | None) -> list[str]:
    if not len(study.scenario.stops):
        return ["Add stops to the scenario and run it again."]
    steps = [*remedies(study), *_stops_left(study), *_overtime_taken(study), *_budget(study)]
    steps += [*(_rail_choice(rail) if rail else ()), *_doubts(study)]
    return steps or list(_all_clear(study))


def remedies(study: RunStudy) -> list[str]:
    """What is wrong with the plan itself."""
    return [
        *_rules_broken(study),
        *(_risks_taken if study.robust else _route_remedy)(study),
        *_missed_trains(study),
        *_queues(study),
    ]


def _rules_broken(study: RunStudy) -> Iterator[str]:
    if not study.verdict.feasible:
        yield "Mend the plan before using it: it breaks the scenario’s rules, as listed above."


def _all_clear(study: RunStudy) -> Iterator[str]:
    """Only where enough days were seen to rule out that waste is often left."""
    left = chances(study).get("planned_waste_left")
    if left and study.has_intervals and is_rare(left):
        finished = "all" if not left.days else f"{study.stress.days - left.days:,} of"
        days = study.replays
        yield f"Run the routes as planned: every crew finished its round on {finished} {days}."


def _route_remedy(study: RunStudy) -> Iterator[str]:
    """For the route that is worst in the gravest way."""
    when_full = study.scenario.settings.rules.unloading == "when-full"
    for mishap, threshold, remedy in _ROUTE_REMEDIES[:-1] if when_full else _ROUTE_REMEDIES:
        shares = {risk.label: risk.chances[mishap].share for risk in failing_routes(study)}
        if over := [label for label, share in shares.items() if share >= threshold]:
            worst = max(over, key=shares.__getitem__)
            text = remedy.format(worst, how_often(study, shares[worst]))
            others = f" Then see to {counted(len(over) - 1, 'more route')} with that fault."
            yield text + others * (len(over) > 1)
            return
    left = chances(study).get("planned_waste_left")
    if left and left.share >= GRAVE_SHARE:
        often = how_often(study, left.share)
        yield f"Give the routes more slack: none fails often, but one or another does {often}."


def _risks_taken(study: RunStudy) -> Iterator[str]:
    """A robust plan has weighed its mishaps, so the question is whether the planner agrees."""
    left, asked = chances(study).get("planned_waste_left"), study.outlook and study.outlook.levels
    if left and left.share >= GRAVE_SHARE and not asked:
        by = "a higher unserved_cost_per_t" if study.verdict.days else "--service all-collected=95%"
        why = "at the scenario’s prices, that was cheapest"
        if stop_prices(study.scenario).unpriced.all():  # so the search put waste before cost
            why = "the search could not avoid it"
            by = "more vehicles or longer shifts" if study.verdict.days else by
        often = how_often(study, left.share)
        yield f"Decide whether waste may be left {often}: {why}. If not, plan again with {by}."
    if asked and not all(level.met for level in asked):
        yield "Make one of the changes named for the service level, or ask for less."


def _overtime_taken(study: RunStudy) -> Iterator[str]:
    """A robust plan buys overtime where that is cheapest, and the crews should know."""
    overtime = chances(study).get("overtime")
    if study.robust and overtime and overtime.share >= _COSTLY_SHARE:
        amount = f"{duration(study.realised('overtime_min'))} a {study.period}"
        yield f"Agree overtime with the crews: the plan counts on {amount} among them all."


def _missed_trains(study: RunStudy) -> Iterator[str]:
    missed = chances(study).get("missed_train")
    if missed and missed.share >= GRAVE_SHARE:
        yield "Leave more time before the trains: tip earlier, or ask for later loading windows."


def _queues(study: RunStudy) -> Iterator[str]:
    queue_min = study.realised("queue_min")
    if queue_min > _LONG_QUEUE_MIN * len(study.verdict.schedules):
        remedy = "Add a bay" if study.robust else "Stagger the starts or add a bay"
        yield f"{remedy}: crews queue {duration(queue_min)} a {study.period} to unload."


def _stops_left(study: RunStudy) -> Iterator[str]:
    if count := len(study.verdict.left):
        kinds = reason_counts(study)
        why = listed(kinds if len(kinds) <= 3 else [*kinds[:2], "other reasons"])
        yield f"Decide what to do about the {counted(count, 'stop')} on no route: {why}."


def _budget(study: RunStudy) -> Iterator[str]:
    notable = study.excess("cost") > _NOTABLE_EXCESS_SHARE * study.promised("cost")
    if notable and gap_is_clear(study) and not study.anecdotal:
        realised, promised = map(
            study.money.amount, (study.realised("cost"), study.promised("cost"))
        )
        yield f"Reckon on {realised} a {study.period}, not {promised}."


def _rail_choice(rail: RailComparison) -> Iterator[str]:
    if rail.study.anecdotal:
        return
    directions = {rail.direction("cost"), rail.direction("co2_kg")} - {0}
    if rail.caveats():
        stance = "Read the rail section before choosing: its two plans are not like for like."
    elif len(directions) != 1:
        stance = "Weigh rail against road."
    else:
        stance = "Keep the rail haul." if directions == {-1} else "Consider hauling by road."
    yield f"{stance} {rail.summary()}"


def _doubts(study: RunStudy) -> Iterator[str]:
    if not study.random:
        yield "Set the scenario’s uncertainty to learn how often the plan goes wrong."
    elif study.stress.days < _FEW_DAYS:
        yield f"Replay at least {_FEW_DAYS} {study.period}s before relying on these figures."
    elif (left := chances(study).get("planned_waste_left")) and is_rare(left) is None:
        yield f"Replay more {study.period}s, to learn if waste is left more than one time in 20."
    if count := len(study.scenario.settings.guesses):
        guesses = counted(count, "guess", "guesses")
        yield f"Check the scenario’s {guesses} against local figures before relying on this."
