"""Compiles kernels with numba, into a cache that an edit to any of their files outdates."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from wastetwin.scenarios.kernel_cache import KernelCache
from wastetwin.scenarios.linking import LinkOnlyCompiler, ignore_constants

_Function = TypeVar("_Function", bound=Callable[..., Any])
_log = logging.getLogger("wastetwin")


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, so threads run it in parallel.

    No kernel may allocate an array: reference counting is off, because it costs more than the
    work itself in short functions that take many arrays. Callers pass in the working space.
    """
    compiled = _compile(function, nogil=True)
    cast(Any, compiled)._cache = KernelCache(function)
    return compiled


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
