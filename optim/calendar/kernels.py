"""The compiled calendar search as Python calls it. A search of one day never compiles it."""

import numpy as np

from wastetwin.optim.calendar import annealing, books
from wastetwin.optim.calendar.records import Board
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import kernel

_ASSIGN, _RECOUNT, _FILL, _FILL_CHOOSING, _ANNEAL = range(5)
_NONE_GIVEN = np.zeros(0, np.int64)
_NO_HEAT = (1.0, 1.0, 1.0)


@kernel
def _perform(
    job: int, board: Board, given: Ints, count: int, heat: tuple[float, float, float]
) -> None:
    if job == _ANNEAL:
        annealing.anneal(board, count, heat)
    elif job == _ASSIGN:
        annealing.assign_all(board, given)
    else:
        if job != _RECOUNT:
            annealing.fill(board, given, job == _FILL_CHOOSING)
        books.recount(board)


def assign(board: Board, patterns: Ints) -> None:
    _perform(_ASSIGN, board, patterns, 0, _NO_HEAT)


def recount(board: Board) -> None:
    _perform(_RECOUNT, board, _NONE_GIVEN, 0, _NO_HEAT)


def fill(board: Board, stops: Ints, *, choosing: bool) -> None:
    _perform(_FILL_CHOOSING if choosing else _FILL, board, stops, 0, _NO_HEAT)


def anneal(board: Board, iterations: int, heat: tuple[float, float, float]) -> None:
    _perform(_ANNEAL, board, _NONE_GIVEN, iterations, heat)
