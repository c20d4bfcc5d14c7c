"""What a draw is for, as a 64-bit key. A day's key plus a draw's key starts that draw's stream."""

from collections.abc import Iterable
from functools import lru_cache
from hashlib import blake2b

import numpy as np

from wastetwin.scenarios.arrays import Ints


@lru_cache(maxsize=2**16)  # a sensitivity study asks for the same keys at each of its points
def draw_key(purpose: str, name: str) -> int:
    """The same on every machine and in every process, which Python's own hash is not."""
    digest = blake2b(f"{purpose}\0{name}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


def draw_keys(purpose: str, names: Iterable[str]) -> Ints:
    return np.array([draw_key(purpose, name) for name in names], dtype=np.int64)
