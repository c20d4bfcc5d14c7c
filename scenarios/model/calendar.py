"""The `[calendar]` table, and the days of its horizon."""

from collections.abc import Iterable
from typing import Annotated, Self, get_args

from pydantic import Field, model_validator

from wastetwin.scenarios.model.base import Table
from wastetwin.scenarios.model.operations import Month, Weekday

WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
MONTHS: tuple[Month, ...] = get_args(Month)
EVERY_WEEKDAY = 0b1111111  # a set of weekdays has a bit for each, from Monday's
MOST_DAYS = 366

Days = Annotated[int, Field(strict=True, ge=1, le=MOST_DAYS)]
Weekdays = Annotated[tuple[Weekday, ...], Field(min_length=1)]


def weekday_bits(weekdays: Iterable[Weekday]) -> int:
    return sum(1 << WEEKDAYS.index(name) for name in set(weekdays))


def weekday_of(day: int) -> Weekday:
    """Of a plan's day, which counts from 1."""
    return WEEKDAYS[(day - 1) % 7]


class Calendar(Table):
    """A horizon that begins on a Monday and repeats."""

    days: Days
    weekdays: Weekdays = WEEKDAYS
    balance: Annotated[float, Field(strict=True, ge=0, le=10)] = 1.0
    overflow_chance: Annotated[float, Field(strict=True, gt=0, lt=1)] | None = None

    @model_validator(mode="after")
    def _keeps_its_weekdays(self) -> Self:
        if self.days % 7 and weekday_bits(self.weekdays) != EVERY_WEEKDAY:
            raise ValueError(
                "weekdays would shift each time the horizon repeats. Make days a multiple of 7."
            )
        return self

    def open_days(self, weekdays: int = EVERY_WEEKDAY) -> tuple[int, ...]:
        """The working days, from 0, that fall on one of these weekdays."""
        bits = weekdays & weekday_bits(self.weekdays)
        return tuple(day for day in range(self.days) if bits >> day % 7 & 1)
