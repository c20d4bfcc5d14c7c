"""The findings of a stress test in words, the same on the terminal and on the page."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath

from wastetwin.analysis.numbers import decimals_for, listed, number, percent
from wastetwin.analysis.stress.breaking import MOST_GROWTH, BreakingPoint, WeakestRoute
from wastetwin.twin.levels import SERVICES
from wastetwin.twin.statistics import Chance

_ROUTE_MISHAPS = {
    "forced_unload": "overflows",
    "overtime": "runs into overtime",
    "waste_left": "leaves waste",
}


def short_names(paths: Sequence[str]) -> list[str]:
    """Plans without their folders, and numbered if that makes two alike."""
    names = [PurePath(path).name for path in paths]
    if len(set(names)) == len(names):
        return names
    return [f"{name} ({place})" for place, name in enumerate(names, 1)]


def how_often(chance: Chance) -> str:
    """What was never seen, or always, is given by its bound."""
    if chance.share == 0:
        return f"<{number(100 * chance.ci95[1], 2)}%"
    if chance.share == 1:
        return f">{_percent(chance.ci95[0])}"
    return _percent(chance.share)


def _percent(share: float) -> str:
    """To the first digit of what parts it from never or always."""
    margin = min(share, 1 - share)
    return percent(share) if margin >= 0.001 else f"{share:.{decimals_for(100 * margin, 1)}%}"


def growth_text(growth: float) -> str:
    return f"+{100 * growth:.4g}%"


def breaking_sentences(point: BreakingPoint) -> Iterator[str]:
    yield from _where_it_breaks(point)
    if point.left_out and point.level.service == "all-collected":
        yield f"Stops on no route do not count, and the plan leaves out {point.left_out:,}."
    if point.route:
        yield _weakest(point.route, point.level.period)
    if point.sooner:
        others = [
            f"{SERVICES[name].failure} "
            + (f"(from {growth_text(it)})" if it else "(already today)")
            for name, it in point.sooner.items()
        ]
        allowed = f"{100 * point.level.allowed:g}%"
        when = "Besides" if point.growth == 0 else "Before that"
        yield f"{when}, over {allowed} of {point.level.period}s have {listed(others)}."
    elif point.growth:
        yield "No other service fails as often before that."


def _where_it_breaks(point: BreakingPoint) -> Iterator[str]:
    level, (holds, fails) = point.level, point.ci95
    failure, most = SERVICES[level.service].failure, growth_text(MOST_GROWTH)
    if point.growth is None:
        yield f"The level '{level}' holds up to {most} demand, which is as far as the search goes."
        if holds != MOST_GROWTH:
            beyond = "even today" if holds is None else f"beyond {growth_text(holds)}"
            yield f"There are too few days to be sure of that {beyond}."
    elif point.growth == 0:
        today = point.curve[0]
        interval = " to ".join(map(percent, today.ci95))
        yield (
            f"The level '{level}' fails already at today's demand: "
            f"{percent(today.share)} of {level.period}s have {failure} (95% interval: {interval})."
        )
        if fails != 0:
            yield "There are too few days to be sure of that."
    else:
        low = "below today's demand" if holds is None else growth_text(holds)
        high = f"beyond {most}" if fails is None else growth_text(fails)
        yield (
            f"The level '{level}' fails at {growth_text(point.growth)} demand "
            f"(95% interval: {low} to {high})."
        )


def _weakest(route: WeakestRoute, period: str) -> str:
    seen = [
        f"{verb} on {percent(route.chances[name].share)}"
        for name, verb in _ROUTE_MISHAPS.items()
        if route.chances[name].days
    ]
    return f"The route that gives way first is {route.label}: it {listed(seen)} of {period}s."
