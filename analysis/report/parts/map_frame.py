"""Turns positions into the whole-number coordinates of an SVG map."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wastetwin.analysis.numbers import number, round_below
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.travel.direct import KM_PER_DEGREE

WIDTH = 20_000  # units across the map: a metre each in a city of 20 km
_MARGIN = 1.14
_LEAST_SPAN_KM = 0.2
_HEIGHT_TO_WIDTH = (0.66, 1.0)


@dataclass(frozen=True)
class Frame:
    """North is up. Degrees are scaled as at the centre, which is true enough over a region."""

    geographic: bool
    centre: Floats
    width_km: float
    height: int
    width: int = WIDTH

    @classmethod
    def around(cls, positions: Floats, geographic: bool) -> "Frame":
        offsets = _offsets(positions, positions[0], geographic)
        low, high = offsets.min(axis=0), offsets.max(axis=0)
        centre = positions[0] + (low + high) / 2
        spans_km = (high - low) * _km_per_unit(centre, geographic) * _MARGIN
        across_km, up_km = np.maximum(spans_km, _LEAST_SPAN_KM).tolist()
        shape = float(np.clip(up_km / across_km, *_HEIGHT_TO_WIDTH))
        return cls(geographic, centre, max(across_km, up_km / shape), round(WIDTH * shape))

    def project(self, positions: Floats) -> Ints:
        offsets = _offsets(positions, self.centre, self.geographic)
        km = offsets * _km_per_unit(self.centre, self.geographic)
        points = km * (WIDTH / self.width_km) * (1, -1) + (WIDTH / 2, self.height / 2)
        return np.rint(points).astype(np.int64)

    def shares(self, position: Floats) -> tuple[float, float]:
        """How far across and down the map a position lies, from 0 to 1."""
        across, down = (self.project(position) / (WIDTH, self.height)).tolist()
        return across, down

    def shows(self, position: Floats) -> bool:
        return all(0 <= share <= 1 for share in self.shares(position))

    def lines_in_view(self, lines: Sequence[Floats]) -> list[Floats]:
        """Those whose bounding boxes touch the map."""
        if not lines:
            return []
        points, firsts = self.project(np.concatenate(lines)), _firsts(lines)
        low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
        touching = np.all((high >= 0) & (low <= (WIDTH, self.height)), axis=1)
        return [lines[line] for line in np.flatnonzero(touching).tolist()]

    def scale_bar(self) -> tuple[float, str]:
        """Its share of the map's width, and its label. `map_view.js` redraws it on zooming."""
        km = round_below(self.width_km / 5)
        return km / self.width_km, f"{number(km)} km" if km >= 1 else f"{number(km * 1000)} m"

    def lines(self, lines: Sequence[Floats]) -> str:
        """Path data, in relative steps, which take half the room of coordinates."""
        if not lines:
            return ""
        points = self.project(np.concatenate(lines))
        begins = np.zeros(len(points), dtype=bool)
        begins[_firsts(lines)] = True
        steps = np.diff(points, axis=0, prepend=0)
        moves = np.abs(steps).sum(axis=1) > 0
        moves[0] = True
        # After "m", further pairs are lines: so a line that starts where the last ended joins it.
        pieces = zip(begins[moves].tolist(), steps[moves].tolist(), strict=True)
        return "".join(f"{'m' if new else ' '}{x} {y}" for new, (x, y) in pieces)

    def dots(self, positions: Floats) -> str:
        """Path data of lines without length, whose caps keep their size at any zoom."""
        return "".join(f"M{x} {y}h0" for x, y in self.project(positions).tolist())


def _firsts(lines: Sequence[Floats]) -> Ints:
    """Where each line begins, once they are laid end to end."""
    return np.cumsum([0, *map(len, lines[:-1])])


def _offsets(positions: Floats, origin: Floats, geographic: bool) -> Floats:
    offsets = positions - origin
    return (offsets + 180) % 360 - 180 if geographic else offsets  # across the date line


def _km_per_unit(centre: Floats, geographic: bool) -> Floats:
    if not geographic:
        return np.ones(2)
    return np.array([np.cos(np.radians(centre[1])) * KM_PER_DEGREE, KM_PER_DEGREE])
