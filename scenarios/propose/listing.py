"""Puts the planner's list the right way round, and records in the scenario how it was read."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.reading import Source
from wastetwin.scenarios.propose.ground import TownMap
from wastetwin.scenarios.propose.stop import TIPPER, Position
from wastetwin.scenarios.read.containers import Containers, read_containers
from wastetwin.scenarios.read.positions import parse_pair
from wastetwin.scenarios.read.whereabouts import seem_swapped, whereabouts
from wastetwin.scenarios.write.toml_text import Noted, Section

_LANDMARKS = 200
_ABOUT = (
    "How the list was read into stops.csv. A correction here takes effect at once for positions, "
    "amounts and labels. `wastetwin new . --again` then proposes all the rest afresh."
)


def depot_of(source: Source) -> Position | None:
    if source.depot is None:
        return None
    lat, lon = parse_pair(source.depot) or (np.inf, np.inf)
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        remedy = "Give its latitude and longitude, such as 38.71,-9.14."
        raise refusal("--depot", "", f"{source.depot!r:.60} is no position", remedy)
    return lon, lat


def right_way_round(path: Path, found: Containers, town: TownMap | None) -> Containers:
    """A map or a depot shows if east and north are swapped. Otherwise only the user can tell."""
    if not found.geographic:
        return found
    landmarks, name = None, "the map" if town else "the depot"
    if town:
        points = town.network(TIPPER).segments.points
        landmarks = points[:: 1 + len(points) // _LANDMARKS]
    elif depot := depot_of(found.source):
        landmarks = np.array([depot])
        if seem_swapped(found.positions, landmarks) and seem_swapped(landmarks):
            problem = f"it lies {whereabouts(landmarks)}, far from the list's points"
            raise refusal("--depot", "", problem, "Give its latitude first.")
    notes, warnings = [f"The points lie {whereabouts(found.positions)}."], []
    if landmarks is not None and seem_swapped(found.positions, landmarks) and not found.source.crs:
        found = read_containers(
            path, found.source.model_copy(update={"swap": not found.source.swap})
        )
        notes = [f"The points lie {whereabouts(found.positions)}."]
        warnings.append(f"{path}: longitude and latitude were swapped, as {name} shows.")
    elif landmarks is None and seem_swapped(found.positions):
        warnings.append(
            f"{path}: the points lie {whereabouts(found.positions)}. With longitude and latitude "
            f"swapped they would lie {whereabouts(found.positions[:, ::-1])}: if so, give --swap "
            "(with --again, to redo this folder)."
        )
    elif landmarks is None and not found.source.swap:
        notes[0] += " If that is wrong, try --swap (with --again, to redo this folder)."
    return replace(found, notes=(*found.notes, *notes), warnings=(*found.warnings, *warnings))


def source_sections(found: Containers, file: str) -> list[Section]:
    source = found.source.model_copy(update={"file": file})
    entries = source.model_dump(exclude_defaults=True, exclude={"columns", "made"})
    if found.geographic:
        entries["swap"] = Noted(source.swap, "true if east and north are the wrong way round")
    if source.unit:
        entries["unit"] = Noted(source.unit, "kg, t, lb, short-ton, g, l, m3, hl or gal")
    entries["made"] = Noted(source.fingerprint, "leave this: it shows that the table was changed")
    roles = 'The header of each column that was read. Write "" to leave one out.'
    return [
        Section(("source",), {"file": file} | entries, _ABOUT),
        Section(("source", "columns"), source.columns, roles),
    ]
