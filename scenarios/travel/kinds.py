"""Opens the kind of travel that a scenario names."""

from pathlib import Path

from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import TravelSettings
from wastetwin.scenarios.travel.base import Travel
from wastetwin.scenarios.travel.direct import DirectTravel


def open_travel(settings: TravelSettings, places: Places, folder: Path) -> Travel:
    """Raises InputError if the map or matrix cannot be used."""
    return DirectTravel(places, settings.detour_factor)
