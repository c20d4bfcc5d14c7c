"""Clock times, held as minutes from the midnight before the first shift."""

import datetime
import math
import re
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer

DAY_MIN = 1440.0
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?:\+(\d{1,5}))?")


def parse_clock(value: object) -> float:
    """Read `08:30`, `08:30:15`, `24:00`, or `02:00+1` for a time on the next day."""
    text = value.isoformat() if isinstance(value, datetime.time) else value
    if isinstance(text, str) and (match := _CLOCK.fullmatch(text.strip())):
        hours, minutes, seconds, days = (float(part or 0) for part in match.groups())
        if (time_min := hours * 60 + minutes + seconds / 60) <= DAY_MIN:
            return days * DAY_MIN + time_min
    raise ValueError(f'{value!r} is not a clock time. Write it like "08:30", at most "24:00".')


def format_clock(time_min: float) -> str:
    """The text that `parse_clock` reads back, to a millionth of a second."""
    minutes, micros = divmod(round(time_min * 60e6), 60_000_000)
    days, minutes = (0, minutes) if time_min == DAY_MIN else divmod(minutes, int(DAY_MIN))
    seconds = f":{micros / 1e6:09.6f}".rstrip("0").rstrip(".") if micros else ""
    return f"{minutes // 60:02}:{minutes % 60:02}{seconds}" + (f"+{days}" if days else "")


def show_clock(time_min: float) -> str:
    """For people: to the nearest minute."""
    return format_clock(round(time_min)) if math.isfinite(time_min) else "never"


Clock = Annotated[float, BeforeValidator(parse_clock), PlainSerializer(format_clock)]
