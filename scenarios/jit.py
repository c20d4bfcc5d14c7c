"""Compiles kernels with numba, into a cache that an edit to any of their files outdates."""

import hashlib
import inspect
import logging
import re
import shutil
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from wastetwin.scenarios.cache import cache_folder
from wastetwin.scenarios.linking import LinkOnlyCompiler, ignore_constants

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^from (wastetwin[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_log = logging.getLogger("wastetwin")


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, so threads run it in parallel.

    No kernel may allocate an array: reference counting is off, because it costs more than the
    work itself in short functions that take many arrays. Callers pass in the working space.
    """
    default = numba.config.CACHE_DIR
    # numba reads this setting when it decorates, so other packages' kernels are unaffected.
    numba.config.CACHE_DIR = str(_kernel_cache(Path(inspect.getfile(function))))
    try:
        return _compile(function, cache=True, nogil=True)
    finally:
        numba.config.CACHE_DIR = default


def subkernel(function: _Function) -> _Function:
    """Compile a function that only other kernels call; it is cached as a part of them."""
    return _for_linking(function, forceinline=False)  # unless told, it follows its caller


def inlined(function: _Function) -> _Function:
    """A subkernel so short that passing its arguments would cost more than running it."""
    return _for_linking(function, forceinline=True)


def _for_linking(function: _Function, **options: bool) -> _Function:
    compiled = _compile(
        function, no_cpython_wrapper=True, pipeline_class=LinkOnlyCompiler, **options
    )
    ignore_constants(compiled)
    return compiled


def _compile(function: _Function, **options: object) -> _Function:
    decorate = numba.njit(_nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options)
    return cast(_Function, decorate(function))


def _sources(file: Path, found: dict[Path, bytes]) -> dict[Path, bytes]:
    """A kernel file and the modules of ours that it imports: kernels freeze their constants too."""
    found[file] = text = file.read_bytes()
    for module, names in _IMPORT.findall(text.decode()) if b"scenarios.jit" in text else ():
        for name in (module, *(f"{module}.{part}" for part in re.findall(r"\w+", names))):
            source = getattr(sys.modules.get(name), "__file__", None)
            if source and Path(source) not in found:
                _sources(Path(source), found)
    return found


@cache
def _kernel_cache(file: Path) -> Path:
    """numba notices edits only to a kernel's own file, so key its cache on all that it uses."""
    here = Path(__file__)
    sources = [*_sources(file, {}).values(), here.with_name("bundle.py").read_bytes()]
    digest = hashlib.sha256(b"".join(sources) + f"{numba.__version__}{sys.version}".encode())
    folder = cache_folder("kernels", f"{file.stem}-{digest.hexdigest()[:16]}")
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
