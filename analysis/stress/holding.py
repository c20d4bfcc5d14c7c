"""Whether the rounds hold under each case of a stress test."""

from collections.abc import Iterator, Sequence

from wastetwin.analysis.numbers import listed
from wastetwin.analysis.stress.study import CaseResult, Cell
from wastetwin.analysis.stress.wording import how_often
from wastetwin.scenarios.read.cases import BASE
from wastetwin.twin.statistics import Chance

GRAVE_SHARE = 0.05  # of days: from here on, waste left behind calls for action


def is_rare(mishap: Chance) -> bool | None:
    """None where the interval leaves it open."""
    low, high = mishap.ci95
    return True if high < GRAVE_SHARE else False if low >= GRAVE_SHARE else None


def unfinished(cell: Cell) -> Chance:
    """Stops that are on no route are left under every case, so they say nothing about one."""
    return cell.chances["planned_waste_left"]


def holding(cases: Sequence[CaseResult], plans: Sequence[str]) -> list[str]:
    """A paragraph for each plan."""
    texts = [" ".join(_sentences(cases, number)) for number in range(len(plans))]
    if len(plans) == 1:
        return texts
    return [f"{plan}: {text}" for plan, text in zip(plans, texts, strict=True)]


def _sentences(cases: Sequence[CaseResult], plan: int) -> Iterator[str]:
    """The bad news first."""
    groups: dict[bool | None, list[str]] = {False: [], None: [], True: []}
    for case in cases:
        left = unfinished(case.cells[plan])
        when = "as things stand" if case.name == BASE else f"under {case.name}"
        groups[is_rare(left)].append(f"{when} ({how_often(left)})")
    openings = {
        False: "The rounds break",
        None: f"Too few {cases[0].period}s were replayed to tell whether the rounds hold",
        True: "The rounds hold",
    }
    yield from (f"{openings[rare]} {listed(names)}." for rare, names in groups.items() if names)


def holding_rule(period: str) -> str:
    return (
        f"In brackets is the share of {period}s with waste left on a route. "
        f"Rounds hold if it is surely below {GRAVE_SHARE:.0%}."
    )
