"""What the settings make of the stops' amounts: growth, surges, volumes and neighbourhoods."""

from dataclasses import replace

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Records, record
from wastetwin.scenarios.model.operations import Demand, Surge
from wastetwin.scenarios.model.recycling import Bins
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.stops import Stops

_KM_PER_DEGREE = 111.195  # fixed: the cells of the grid are among the keys of a random day

# The drive between a stop's bins, at each call. A stretch follows each bin, so on average the share
# `carried` of what the call loads is on board.
SITE_DRIVE = record(floats="km minutes carried")


def with_demand(stops: Stops, demand: Demand) -> Stops:
    """It starts from the table's amounts, so one change after another does not compound."""
    kg = stops.listed_kg * demand.factor
    for surge in demand.surges.values():
        kg[surging(stops, surge)] *= surge.factor
    return stops if np.array_equal(kg, stops.kg) else replace(stops, kg=kg)


def with_bins(stops: Stops, bins: Bins) -> Stops:
    """The time that a stop's bins take is a part of its service time."""
    minutes = stops.listed_service_min + bins.call_min(stops.bins)
    same = np.array_equal(minutes, stops.service_min)
    return stops if same else replace(stops, service_min=minutes)


def site_drives(bins: Bins, stops: Stops) -> Records:
    """A SITE_DRIVE for each stop."""
    drives = np.zeros(len(stops), SITE_DRIVE)
    drives["km"], drives["minutes"] = bins.site_km(stops.bins), bins.driving_min(stops.bins)
    drives["carried"] = (stops.bins + 1) / (2 * np.maximum(stops.bins, 1))
    return drives


def surging(stops: Stops, surge: Surge) -> Bools:
    if surge.radius_km is None:
        return np.array([name == surge.neighbourhood for name in stops.neighbourhoods], dtype=bool)
    return km_from(stops, surge.position(stops.geographic)) <= surge.radius_km


def km_from(stops: Stops, centre: tuple[float, float]) -> Floats:
    """In a straight line. NaN for a stop with no position."""
    east, north = (stops.positions - centre).T
    if stops.geographic:
        east = ((east + 180) % 360 - 180) * np.cos(np.radians(centre[1] + north / 2))
    return np.asarray(np.hypot(east, north) * (_KM_PER_DEGREE if stops.geographic else 1.0))


def neighbourhoods(stops: Stops, cell_km: float) -> list[str]:
    """Each stop's own, or else its cell of the grid."""
    cells = grid_cells(stops.positions, stops.geographic, cell_km)
    return [name or cell for name, cell in zip(stops.neighbourhoods, cells, strict=True)]


def grid_cells(positions: Floats, geographic: bool, cell_km: float) -> list[str]:
    """The grid is fixed, so that no place can shift another's cell."""
    east, north = positions.T * (_KM_PER_DEGREE if geographic else 1.0)
    rows = np.floor(north / cell_km)
    if geographic:
        east = east * np.cos(np.radians((rows + 0.5) * cell_km / _KM_PER_DEGREE))
    cells = zip(np.floor(east / cell_km) + 0.0, rows + 0.0, strict=True)
    return [f"cell {column:.0f} {row:.0f}" for column, row in cells]


def stream_m3_per_kg(settings: Settings) -> Floats:
    """As the waste lies in the bin. A stream of no stated density takes no room."""
    return np.array([1 / (it.density_kg_per_m3 or np.inf) for it in settings.streams.values()])


def m3_per_kg(settings: Settings, stops: Stops) -> Floats:
    return per_stop(stops, stream_m3_per_kg(settings))


def per_stop(stops: Stops, by_stream: Floats) -> Floats:
    """What a figure per kilogram of each stream comes to for a kilogram of each stop."""
    if stops.shares is None:
        return np.asarray(by_stream[stops.stream])
    return np.asarray(np.where(stops.shares > 0, stops.shares * by_stream, 0.0).sum(axis=1))
