"""Keeps finished batches on disk, so that an interrupted study need not replay them.

A file holds plain arrays. Its name covers the inputs, the program and the days, so none is stale.
"""

import hashlib
import io
import json
import logging
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wastetwin.scenarios.cache import SEAL_BYTES, cache_folder, keep, recall
from wastetwin.twin.batches import Executor, Results, Work
from wastetwin.twin.fingerprint import program_fingerprint
from wastetwin.twin.many_days import SUMS, ManyDays

MOST_BYTES = 2**30  # for the study under way, and again for all the interrupted ones together
MOST_AGE_S = 14 * 24 * 3600
_log = logging.getLogger("wastetwin")


class BatchStore:
    """The batches of one study. It may ask for several series of days, and for one again."""

    def __init__(self, study: object) -> None:
        """`study` names it: any values that print the same when it is repeated."""
        self._folder = cache_folder("batches") / _digest([study, program_fingerprint()])
        _prune(self._folder.parent, sparing=self._folder)
        self._size = _size_of(self._folder)
        self._inherited = set(self._folder.glob("*"))
        self._full = False

    def around(self, executor: Executor, series: object) -> Executor:
        """`series` holds all that decides the results, but for the program and the days."""
        prefix = _digest([series, program_fingerprint()])

        def execute(work: Work, batches: Sequence[range]) -> Results:
            files = {days: self._folder / f"{prefix}-{days.start}-{len(days)}" for days in batches}
            kept = {days for days, file in files.items() if recall(file)}
            self._tell_of_resuming([days for days in kept if files[days] in self._inherited])
            with closing(executor(work, [days for days in batches if days not in kept])) as fresh:
                for days, file in files.items():
                    if days not in kept:
                        yield self._saved(file, next(fresh))
                    elif content := recall(file):
                        yield _unpacked(content)
                    else:  # the same study has just ended in another process, and tidied up
                        yield work(days)

        return execute

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _tell_of_resuming(self, batches: list[range]) -> None:
        if batches:
            self._inherited.clear()
            _log.warning("Resuming an interrupted study. Its finished batches are used again.")

    def _saved(self, file: Path, parts: list[ManyDays]) -> list[ManyDays]:
        """A store that cannot be written costs time after an interruption, and nothing else."""
        if self._full:
            return parts
        content = _packed(parts)
        self._size += SEAL_BYTES + len(content)
        self._full = self._size > MOST_BYTES or not keep(file, content)
        if self._full:
            _log.warning("No more batches can be kept. Resuming would start from this point.")
        return parts


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:32]


def _packed(parts: list[ManyDays]) -> bytes:
    buffer = io.BytesIO()
    for part in parts:
        for array in _arrays(part):
            np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def _arrays(part: ManyDays) -> Iterator[NDArray[Any]]:
    """Many metrics are the same on every day, and are kept once."""
    table = np.array(list(part.daily.values()))
    varies = (table != table[:, :1]).any(axis=1)
    yield from (np.array(list(part.daily), dtype=bytes), table[:, 0], varies, table[varies])
    yield from (getattr(part, name) for name in SUMS)


def _unpacked(content: memoryview) -> list[ManyDays]:
    buffer, parts = io.BytesIO(content), []
    while buffer.tell() < len(content):
        names, first_day, varies, varying = (np.load(buffer) for _ in range(4))
        table = np.repeat(first_day[:, None], varying.shape[1], axis=1)
        table[varies] = varying
        daily = dict(zip(names.astype(str).tolist(), table, strict=True))
        parts.append(ManyDays(daily, **{name: np.load(buffer) for name in SUMS}))
    return parts


def _prune(root: Path, sparing: Path) -> None:
    """Of the other studies, only the newest stay. Any may vanish while we look."""
    written_at = {}
    for folder in set(root.glob("*")) - {sparing}:
        with suppress(OSError):
            written_at[folder] = folder.stat().st_mtime
    room = MOST_BYTES
    for folder in sorted(written_at, key=written_at.__getitem__, reverse=True):
        room -= _size_of(folder)
        if room < 0 or time.time() - written_at[folder] > MOST_AGE_S:
            shutil.rmtree(folder, ignore_errors=True)


def _size_of(folder: Path) -> int:
    try:
        return sum(file.stat().st_size for file in folder.iterdir())
    except OSError:
        return 0
