"""Tells whether a batch replayed at another time or place came from the same program."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

from wastetwin import scenarios, twin

_LIBRARIES = ("numba", "numpy", "scipy", "simpy")


@cache
def program_fingerprint() -> str:
    """A hash of the code that replays a day. A release's number would miss edits made to it."""
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for layer in (scenarios, twin):
        files = Path(layer.__path__[0]).rglob("*.py")
        for file in sorted(files, key=Path.as_posix):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
