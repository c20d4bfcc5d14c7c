"""The shifts of a proposal: day and evening, or those that the planner's list names."""

from wastetwin.scenarios.propose.stop import Stop
from wastetwin.scenarios.write.defaults import DAY, EVENING
from wastetwin.scenarios.write.toml_text import Section

_NIGHT = DAY.changed(start="22:00", end="06:00")
_BY_NAME = {"afternoon": EVENING, "evening": EVENING, "late": EVENING, "night": _NIGHT}
_USUAL = {"day": DAY, "evening": EVENING}


def propose_shifts(stops: list[Stop]) -> dict[str, Section]:
    """By name, the earliest first."""
    names = dict.fromkeys(stop.shift for stop in stops if stop.shift)
    if names.keys() <= _USUAL.keys():
        return dict(_USUAL)
    guess = "The list names this shift, but its hours are assumed."
    shifts = {
        name: Section(("shifts", name), _BY_NAME.get(name.casefold(), DAY).entries, guess=guess)
        for name in names
    }
    return dict(sorted(shifts.items(), key=lambda item: item[1].values["start"]))
