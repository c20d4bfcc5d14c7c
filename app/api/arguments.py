"""Checks the options that several commands share, and fills in their defaults."""

from numbers import Integral, Real
from typing import Any

from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, refusal
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.calendar import MOST_DAYS
from wastetwin.scenarios.model.scenario import Scenario

# Option: (least, most). The upper limits are far above real use, and stop a slip of the finger.
_WHOLE_RANGES = {
    "iterations": (1, 10**12),
    "seed": (0, 2**63 - 1),
    "workers": (1, 1024),
    "days": (1, 10**7),
    "day": (1, 10**9),
    "on": (1, MOST_DAYS),
    "stops": (1, 10**6),
    "samples": (4, 2**14),
    "searches": (2, 100),
    "grid": (1, 10**6),
    "runs": (2, 1000),
    "weeks": (1, 5200),
    "warm_up": (0, 5200),
    "longest_gap": (1, 3660),
}
_MOST_SECONDS = 7 * 24 * 3600


def require_valid(
    *, seconds: float | None = None, move_cost: float | None = None, **whole_numbers: int | None
) -> None:
    """Raises InputError with every bad option. None stands for an option that was not given."""
    faults = []
    for name, value in whole_numbers.items():
        least, most = _WHOLE_RANGES[name]
        fits = isinstance(value, Integral) and is_within(value, least, most)
        if value is not None and not fits:
            remedy = f"Give a whole number from {least} to {most:,}."
            faults.append(Fault(flag_of(name), "", f"{value!r} is not allowed", remedy))
    if seconds is not None and not (is_within(seconds, 0, _MOST_SECONDS) and seconds > 0):
        remedy = f"Give a number above 0 and at most {_MOST_SECONDS:,}."
        faults.append(Fault("--seconds", "", f"{seconds!r} is not allowed", remedy))
    if move_cost is not None and not is_within(move_cost, 0, LARGEST):
        remedy = f"Give a number from 0 to {LARGEST:,.0f}."
        faults.append(Fault("--move-cost", "", f"{move_cost!r} is not allowed", remedy))
    faults += _conflict(seconds=seconds, iterations=whole_numbers.get("iterations"))
    raise_if_any(faults)


def flag_of(argument: str) -> str:
    return "--" + argument.replace("_", "-")


def require_at_most_one(**options: object) -> None:
    raise_if_any(_conflict(**options))


def _conflict(**options: object) -> list[Fault]:
    given = [f"--{name}" for name, value in options.items() if value is not None]
    return list(exclusive(*given).faults) if len(given) > 1 else []


def exclusive(*flags: str) -> InputError:
    return refusal(" and ".join(flags), "", "these exclude each other", "Give only one.")


def is_within(value: Any, least: float, most: float) -> bool:
    """Whether it is a number in that range. True is none, though Python counts it as 1."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and bool(least <= value <= most)


def require_one_day(scenario: Scenario, command: str, remedy: str = "") -> None:
    """`remedy` is a way to ask the same of the whole calendar."""
    if scenario.settings.calendar:
        remedy = f"{remedy} 'wastetwin day' makes a scenario of any one day.".strip()
        problem = f"{command} works on one day, and the scenario has a calendar"
        raise refusal(scenario.file, "calendar", problem, remedy)


def require_clean_days(scenario: Scenario) -> None:
    if scenario.settings.calendar and scenario.settings.uncertainty.run_days > 1:
        problem = "here each day of a calendar starts clean"
        remedy = "Set it to 1. For bins that keep what was missed, use weeks."
        raise refusal(scenario.file, "uncertainty.run_days", problem, remedy)


def visit_count(scenario: Scenario) -> int:
    """The size of the work, by which budgets are set."""
    calendar = scenario.settings.calendar
    return int(needs_of(scenario).frequency.sum()) if calendar else len(scenario.stops)


def default_seconds(stop_count: int, robust: bool = False) -> float:
    """A second for a hamlet, 20 for a town of 400 stops, and never more than a minute.

    A robust search makes its baselines too, and within that minute gets half as much again.
    """
    return min(max(stop_count / 20, 1.0) * (1.5 if robust else 1), 60.0)


def default_days(stop_count: int, engine: str = "compiled") -> int:
    """5,000 days, or 1,000 in SimPy, and fewer for a city, whose days take longer to replay."""
    days = min(max(round(1_000_000 // max(stop_count, 1), -2), 100), 1000)
    return days if engine == "simpy" else 5 * days
