"""Converts positions from a projected system to longitude and latitude."""

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import refusal


def to_lon_lat(positions: Floats, crs: str, source: str) -> Floats:
    """From (east, north) rows; NaN where there is no answer. `source` is what named the system."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    remedy = "Give the EPSG code of the positions, such as EPSG:32721."
    try:
        system = CRS.from_user_input(int(crs) if crs.isdecimal() else crs)
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except (ProjError, ValueError):
        raise refusal(source, "", f"unknown coordinate system {crs!r:.60}", remedy) from None
    if not (system.is_projected or system.is_geographic):
        raise refusal(source, "", f"{crs!r:.60} is not a system for maps", remedy)
    converted = np.column_stack(transformer.transform(*positions.T.tolist()))
    return np.where(np.isfinite(converted), converted, np.nan)
