"""Keeps tables of legs on disk, under a hash of the graph that they were found in."""

import hashlib
import tempfile
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.cache import cache_folder

MOST_BYTES = 500_000_000
_CHECKSUM_BYTES = 4


def cached_table(
    graph: Iterable[Floats | Ints], shape: tuple[int, ...], compute: Callable[[], Floats]
) -> Floats:
    """The stored table, or else a new one. Trouble with the disk costs only time."""
    digest = hashlib.sha256(repr(shape).encode())
    for array in graph:
        digest.update(array.tobytes())
    file = cache_folder("streets") / f"{digest.hexdigest()[:32]}.legs"
    with suppress(OSError, ValueError):
        return _load(file).reshape(shape)
    table = compute()
    with suppress(OSError):
        _store(file, table)
        _prune(file.parent)
    return table


def _checksum(body: bytes | memoryview) -> bytes:
    return zlib.crc32(body).to_bytes(_CHECKSUM_BYTES)


def _load(file: Path) -> Floats:
    content = memoryview(file.read_bytes())
    body = content[:-_CHECKSUM_BYTES]
    if _checksum(body) != content[-_CHECKSUM_BYTES:]:
        raise ValueError(f"{file} is damaged")
    with suppress(OSError):
        file.touch()
    return np.frombuffer(body)


def _store(file: Path, table: Floats) -> None:
    body = table.tobytes()
    with tempfile.TemporaryDirectory(dir=file.parent) as scratch:
        draft = Path(scratch) / file.name
        draft.write_bytes(body + _checksum(body))
        draft.replace(file)


def _prune(folder: Path) -> None:
    """Drop the tables that have lain unused the longest."""
    kept_bytes = 0
    for file in sorted(folder.glob("*.legs"), key=lambda path: -path.stat().st_mtime):
        kept_bytes += file.stat().st_size
        if kept_bytes > MOST_BYTES:
            file.unlink()
