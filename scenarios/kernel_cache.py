"""Keeps compiled kernels between runs, in place of numba's own cache.

That one misses edits to the files that a kernel calls, runs damaged code as it finds it, and fails
the call when the disk is full. This leans on numba's internals: should they change, it costs time.
"""

import hashlib
import inspect
import logging
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from wastetwin.scenarios.cache import cache_folder, cache_folders, keep, prune, recall

MOST_BYTES = 300_000_000  # many versions of every kernel
_KIND = "kernels"
_COMPILER = ("bundle.py", "linking.py")
_IMPORT = re.compile(r"^from (wastetwin[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_log = logging.getLogger("wastetwin")


class KernelCache(NullCache):  # type: ignore[misc]
    """One file holds a kernel's code for each set of argument types, on one kind of processor."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        # Now rather than at the first call, by when the files may no longer be what was imported.
        self._origin = function.__qualname__, _fingerprint(function.__module__)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        for folder in cache_folders(_KIND):
            with suppress(Exception):
                code = _versions(self._file(folder, target_context.codegen()))[sig]
                return CompileResult._rebuild(target_context, *pickle.loads(code))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        file = self._file(cache_folder(_KIND), cres.codegen)
        with suppress(Exception):
            if not cres.library.has_dynamic_globals:  # addresses mean nothing to another run
                versions = _versions(file) | {sig: serialize.dumps(cres._reduce())}
                if keep(file, serialize.dumps(versions)):
                    return prune(file.parent, MOST_BYTES)
        return _tell_of_not_keeping(file.parent)

    def _file(self, folder: Path, codegen: Any) -> Path:
        key = repr([self._origin, codegen.magic_tuple(), numba.config.BOUNDSCHECK])
        return folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.code"


def _versions(file: Path) -> dict[Any, bytes]:
    with suppress(Exception):  # none, or of types whose classes have since moved
        return dict(pickle.loads(recall(file) or b""))
    return {}


@cache
def _tell_of_not_keeping(folder: Path) -> None:
    _log.warning(
        f"The compiled code cannot be kept in {folder}, so the next run compiles again. "
        "Make room, or name another folder in WASTETWIN_CACHE."
    )


def _fingerprint(module: str) -> str:
    """Of all that a kernel is compiled from, wherever that is installed."""
    digest = hashlib.sha256(f"{module} {numba.__version__} {np.__version__} {sys.version}".encode())
    for name in _COMPILER:
        digest.update(Path(__file__).with_name(name).read_bytes())
    for part in _sources(module, {}).values():
        digest.update(part)
    return digest.hexdigest()


def _sources(module: str, found: dict[str, bytes]) -> dict[str, bytes]:
    """A kernel module and those of ours that it imports, with the constants that get frozen."""
    found[module] = text = Path(inspect.getfile(sys.modules[module])).read_bytes()
    if b"scenarios.jit" not in text:
        return found
    for source, listed in _IMPORT.findall(text.decode()):
        names = re.findall(r"\w+", listed)
        values = (getattr(sys.modules.get(source), name, None) for name in names)
        found[module] += repr(list(map(_frozen, values))).encode()
        for name in (source, *(f"{source}.{part}" for part in names)):
            if name not in found and getattr(sys.modules.get(name), "__file__", None):
                _sources(name, found)
    return found


def _frozen(value: object) -> object:
    """A constant's value, which may come from a file further off than `_sources` looks."""
    if isinstance(value, tuple):
        return list(map(_frozen, value))
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value if isinstance(value, int | float | str | np.generic | np.dtype) else None
