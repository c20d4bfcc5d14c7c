"""Compiles kernels with numba, into a cache that an edit to any of their files outdates."""

import hashlib
import inspect
import logging
import shutil
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from wastetwin.scenarios.cache import cache_folder

_Function = TypeVar("_Function", bound=Callable[..., Any])
_log = logging.getLogger("wastetwin")


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, so threads run it in parallel.

    No kernel may allocate an array: reference counting is off, because it costs more than the
    work itself in short functions that take many arrays. Callers pass in the working space.
    """
    default = numba.config.CACHE_DIR
    # numba reads this setting when it decorates, so other packages' kernels are unaffected.
    numba.config.CACHE_DIR = str(_kernel_cache(Path(inspect.getfile(function)).parent))
    try:
        return _compile(function, cache=True, nogil=True)
    finally:
        numba.config.CACHE_DIR = default


def subkernel(function: _Function) -> _Function:
    """Compile a function that only other kernels call; it is cached as a part of them."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: _Function) -> _Function:
    """A subkernel so short that passing its arguments would cost more than running it."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def _compile(function: _Function, **options: bool) -> _Function:
    decorate = numba.njit(_nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options)
    return cast(_Function, decorate(function))


@cache
def _kernel_cache(package: Path) -> Path:
    """numba notices edits only to a kernel's own file, so key its cache on the whole layer."""
    layer = package
    while layer.parent.name != "wastetwin" and (layer.parent / "__init__.py").exists():
        layer = layer.parent
    here = Path(__file__)
    # Kernels also freeze the ledger's column numbers.
    sources = [here.read_bytes(), here.with_name("ledger.py").read_bytes()]
    texts = (path.read_bytes() for path in sorted(layer.rglob("*.py")))
    sources += [text for text in texts if b"scenarios.jit" in text or b"np.dtype(" in text]
    digest = hashlib.sha256(b"".join(sources) + f"{numba.__version__}{sys.version}".encode())
    folder = cache_folder("kernels", f"{layer.name}-{digest.hexdigest()[:16]}")
    if any(path.stat().st_size == 0 for path in folder.rglob("*.nb[ic]")):
        shutil.rmtree(folder, ignore_errors=True)  # what a full disk or a power cut leaves
    return folder


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says, once, why the first run is slow."""

    told = False

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith("wastetwin.")
        if ours and not self.told:
            self.told = True
            _log.warning("Compiling for this machine. This takes about a minute, and only once.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
