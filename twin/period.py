"""What a study replays again and again, and gives its figures for: a day, or a whole calendar."""

from wastetwin.scenarios.model.settings import Settings

_NAMES = {1: "day", 7: "week", 14: "fortnight"}


def period_of(settings: Settings) -> str:
    """A noun that follows "a" and takes an "s"."""
    return _NAMES.get(settings.calendar.days, "cycle") if settings.calendar else "day"
