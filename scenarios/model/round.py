"""A round as a planner's table gives it: its stops in order, and perhaps a part of its crew."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Round:
    """None stands for what the table leaves open."""

    name: str
    visits: tuple[str, ...]  # stops and facilities
    shift: str | None = None
    depot: str | None = None
    vehicle: str | None = None  # the type
    number: int | None = None
    plate: str | None = None  # whatever tells one vehicle from another
    start: float | None = None
    days: tuple[int, ...] = (1,)  # of a calendar, on which it is driven
