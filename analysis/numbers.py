"""Figures for people: rounded to what a reader can use, and never to a false 0 or 100%."""

import math
from collections.abc import Sequence

MISSING = "–"
_MOST_DECIMALS = 9


def decimals_for(scale: float, digits: int = 3) -> int:
    """How many decimals show `digits` significant digits of a figure this large."""
    if not math.isfinite(scale) or abs(scale) < 10**-_MOST_DECIMALS:
        return 0
    return min(max(digits - 1 - math.floor(math.log10(abs(scale))), 0), _MOST_DECIMALS)


def fixed(value: float, decimals: int, signed: bool = False) -> str:
    if not math.isfinite(value):
        return MISSING
    if round(value, decimals) == 0:
        return "0"
    return f"{value:{'+' if signed else ''},.{decimals}f}".replace("-", "−")


def number(value: float, digits: int = 3) -> str:
    """Whole units, with decimals only where they are among the first `digits` digits."""
    text = fixed(value, decimals_for(value, digits))
    return text.rstrip("0").rstrip(".") if "." in text else text


def with_unit(text: str, unit: str) -> str:
    """Joined by a space at which no line breaks."""
    return f"{text}\N{NO-BREAK SPACE}{unit}" if unit else text


def plain_text(text: str) -> str:
    """For terminals and scripts, where a space and a minus should be the keyboard's."""
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("−", "-")


def mass(kg: float) -> str:
    if round(abs(kg)) >= 1000:
        return with_unit(number(kg / 1000), "t")
    return with_unit(number(kg, 2), "kg")


def duration(minutes: float) -> str:
    if round(minutes) < 120:
        return with_unit(number(minutes, 1), "min")
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:,} h {rest} min" if rest else f"{hours:,} h"


def percent(share: float, signed: bool = False) -> str:
    """A share of something. One that is nearly nothing or nearly all keeps its decimals."""
    margin = min(abs(share), abs(1 - share))
    if 0 < abs(share) < 0.0005 and not signed:
        return "under 0.1%"
    if 0 < 1 - share < 0.0005 and not signed:
        return "over 99.9%"
    text = fixed(100 * share, 1 if abs(share) < 0.0995 or margin < 0.005 else 0, signed)
    return f"{text.removesuffix('.0')}%"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str]) -> str:
    """As in a sentence: "a, b and c"."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def some_listed(items: Sequence[str], most: int = 3) -> str:
    """As in a sentence: "a, b, c and 4 more"."""
    rest = len(items) - most
    return listed([*items[:most], f"{rest:,} more"] if rest > 1 else items)


def round_below(limit: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that does not exceed the limit."""
    power = 10.0 ** math.floor(math.log10(limit))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= limit)
