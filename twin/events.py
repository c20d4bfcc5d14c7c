"""The event table of a day: what every crew, container truck and train did, where and when."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

NO_ROUTE = -1


class Event(NamedTuple):
    """One row. A moment has no length, and a halt has the same place at both ends."""

    actor: str
    route: int  # position in the plan, or NO_ROUTE
    kind: str  # docs/model.md lists those of crews, and docs/haul.md those of the haul
    start_min: float
    end_min: float
    from_place: str
    to_place: str
    kg: float = 0.0  # loaded, tipped or left behind
    load_kg: float = 0.0  # on board at the end
    note: str = ""  # why, where the kind does not say


class EventLog:
    """Collects events. Studies of many days switch it off."""

    def __init__(self, enabled: bool = True) -> None:
        self.enabled = enabled
        self.events: list[Event] = []

    def add(self, event: Event) -> None:
        if self.enabled:
            self.events.append(event)

    def table(self) -> "pd.DataFrame":
        """In order of starting time; events that start together stay in the order logged."""
        import pandas as pd

        rows = sorted(self.events, key=lambda event: event.start_min)
        return pd.DataFrame(rows, columns=list(Event._fields)).astype(Event.__annotations__)
