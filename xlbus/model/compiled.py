from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from xlbus import __version__

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """Compile once and keep on disk.

    Threads are our own, because Numba's `parallel=True` is unsafe under concurrent calls.
    """
    return cast(Function, numba.njit(**_OPTIONS)(_versioned(function)))


def inner(function: Function) -> Function:
    """As `compiled`, for a step of an inner loop, which may make no array.

    It counts no references to its arrays, which would take longer than its work.
    """
    return cast(
        Function, numba.njit(**_OPTIONS, _nrt=False, no_cpython_wrapper=True)(_versioned(function))
    )


def _versioned(function: Function) -> Function:
    """Give each version its own files: Numba fails on those that name a class which has gone."""
    function.__qualname__ += "_" + __version__.replace(".", "_")
    return function
