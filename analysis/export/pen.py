"""Geometry on paper. Points are in tenths of a millimetre, with y downwards."""

from collections.abc import Iterable, Iterator

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints

_LEAST_STEP = 4.0
_LEAST_STREET_STEP = 14.0
_LEAST_BEND, _STRAIGHTENINGS = 1.0, 3  # so a street moves by under half its width
_ARROW = np.array([[-12, -11], [14, 0], [-12, 11], [-6, 0]])  # pointing along x
_REVERSAL = -0.999  # the cosine between two steps


def path_data(lines: Iterable[Floats]) -> str:
    """For SVG, in whole relative steps, which take the least room."""
    pieces = []
    for line in lines:
        points = np.rint(line).astype(np.int64)
        steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist()))
        pieces.append(f"M{points[0, 0]} {points[0, 1]}l{steps or '0 0'}")
    return "".join(pieces).replace(" -", "-")


def street_data(points: Floats, firsts: Ints) -> str:
    """The same for thousands of lines laid end to end, which may be drawn more coarsely."""
    begins = np.zeros(len(points), bool)
    begins[firsts] = True
    kept = begins | np.roll(begins, -1)
    kept |= np.diff(_distances(points) // _LEAST_STREET_STEP, prepend=-1) > 0
    points, begins = np.rint(points[kept]), begins[kept]
    moves = np.diff(points, axis=0, prepend=np.nan).any(axis=1)
    points, begins = points[moves], begins[moves]  # a line that starts where one ended joins it
    for _ in range(_STRAIGHTENINGS):
        kept = ~_needless(points, begins)
        points, begins = points[kept], begins[kept]
    steps = np.diff(points, axis=0, prepend=0).astype(np.int64).tolist()
    pieces = zip(begins.tolist(), steps, strict=True)
    return "".join(f"{'m' if new else ' '}{x} {y}" for new, (x, y) in pieces).replace(" -", "-")


def _needless(points: Floats, begins: Bools) -> Bools:
    """Points within a line that lie on the way between their neighbours, but never two in a row."""
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    aside = np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])
    straight = aside <= _LEAST_BEND * np.hypot(*(before + after).T)
    onwards, within = (before * after).sum(axis=1) > 0, ~(begins | np.roll(begins, -1))
    return np.asarray(straight & onwards & within & (np.arange(len(points)) % 2 == 1))


def thinned(line: Floats) -> Floats:
    """Without the points that lie too close together for a printer."""
    marks = _distances(line) // _LEAST_STEP
    return np.asarray(line[np.diff(marks, prepend=-1) > 0])


def shifted(line: Floats, to_the_right: float) -> Floats:
    """Beside its street, so that a way there and a way back can be told apart."""
    if len(line) < 2:
        return line
    normals = _directions(line)[:, ::-1] * (-1, 1)
    before, after = np.vstack([normals[:1], normals]), np.vstack([normals, normals[-1:]])
    mitre = np.maximum(1 + (before * after).sum(axis=1, keepdims=True), 0.7)
    return np.asarray(line + to_the_right * (before + after) / mitre)


def inside(points: Floats, size: Floats, margin: float = 0.0) -> Bools:
    return np.asarray(((points >= margin) & (points <= size - margin)).all(axis=-1))


def visible_parts(line: Floats, size: Floats) -> Iterator[Floats]:
    low, high = np.minimum(line[:-1], line[1:]), np.maximum(line[:-1], line[1:])
    seen = ((high >= 0) & (low <= size)).all(axis=1)
    edges = np.flatnonzero(np.diff(seen, prepend=False, append=False)).tolist()
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        yield line[first : last + 1]


def along(line: Floats, spacing: float, most: int = 2000) -> tuple[Floats, Floats]:
    """Evenly spaced points of a line, at least its middle, and its direction at each."""
    distances = _distances(line)
    count = min(max(round(distances[-1] / spacing), 1), most)
    marks = (np.arange(count) + 0.5) * distances[-1] / count
    steps = np.clip(np.searchsorted(distances, marks) - 1, 0, len(line) - 2)
    directions = _directions(line)[steps]
    return line[steps] + directions * (marks - distances[steps])[:, None], directions


def arrowhead(point: Floats, direction: Floats) -> Floats:
    east, south = direction
    return np.asarray(point + _ARROW @ np.array([[east, south], [-south, east]]))


def reversals(line: Floats) -> Floats:
    """The points at which a line turns back on itself."""
    line = line[np.diff(line, axis=0, prepend=np.nan).any(axis=1)]
    directions = _directions(line)
    return np.asarray(line[1:-1][(directions[:-1] * directions[1:]).sum(axis=1) < _REVERSAL])


def length(line: Floats) -> float:
    return float(_distances(line)[-1])


def _distances(line: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])


def _directions(line: Floats) -> Floats:
    steps = np.diff(line, axis=0)
    return np.asarray(steps / np.maximum(np.hypot(*steps.T), 1e-12)[:, None])
