"""Loops that run as plain Python on a small grid and through numba on a large one.

Loading numba takes half a second, and its first compilation much longer. A small study should pay for neither.
"""

import inspect
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from threading import Lock
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import numpy as np

from netrel.progress import announce

P = ParamSpec("P")
R = TypeVar("R")

# About the work that plain Python does in the time it takes to load the compiled code.
INTERPRETED_ITEMS = 25_000

_registering = Lock()
_unregistered: list[tuple[Callable[..., Any], dict[str, bool]]] = []
_is_rehearsal = ContextVar("is_rehearsal", default=False)


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. It may not make arrays, which spares it all reference counting."""
    _unregistered.append((function, {}))
    return function


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """A helper in an innermost loop, which the compiler would not copy into its callers by itself."""
    _unregistered.append((function, {"forceinline": True}))
    return function


def by_reference(arrays: R) -> R:
    """In a kernel: one of its NamedTuple arguments, in a form that is cheap to pass on to helpers."""
    return arrays


class Kernels:
    """Functions that are compiled together, once this process has given them enough work."""

    def __init__(self, announcement: str = "") -> None:
        """The announcement is made once, if any of them is not in numba's cache."""
        self._items_done, self._announcement, self._is_being_readied = 0, announcement, False

    def expect(self, items: int) -> None:
        """Count work that the arguments of a kernel do not show."""
        if not (self._is_being_readied and items <= INTERPRETED_ITEMS):
            self._items_done += items

    @contextmanager
    def readying(self) -> Iterator[None]:
        """Compile all that this thread calls, and stay compiled. Till then, other threads' small work does not wait."""
        token, self._is_being_readied = _is_rehearsal.set(True), True
        try:
            yield
        finally:
            _is_rehearsal.reset(token)
            self._is_being_readied = False
        self.expect(INTERPRETED_ITEMS + 1)

    def __call__(self, function: Callable[P, R]) -> Callable[P, R]:
        """Mark a kernel. The length of its first argument measures the work."""

        @wraps(function)
        def run(*args: P.args, **kwargs: P.kwargs) -> R:
            self.expect(len(args[0]))  # type: ignore[arg-type]
            if self._items_done <= INTERPRETED_ITEMS and not _is_rehearsal.get():
                with np.errstate(all="ignore"):  # as in compiled code; a load flow that diverges overflows
                    return function(*args, **kwargs)
            with _registering:
                compiled = _compile(function)
            if compiled.overloads or not self._announcement:
                return compiled(*args, **kwargs)
            from netrel.graph.numba_extensions import when_compiling

            with when_compiling(self._announce):
                return compiled(*args, **kwargs)

        return run

    def _announce(self) -> None:
        if self._announcement:
            announce(self._announcement)
        self._announcement = ""


kernel = Kernels()


@cache
def _compile(function: FunctionType) -> Any:
    from numba import njit
    from numba.extending import register_jitable

    import netrel.graph.numba_extensions  # noqa: F401

    while _unregistered:
        called, options = _unregistered.pop()
        register_jitable(_nrt=False, error_model="numpy", **options)(called)
    # numba names its cache after the function, and would not notice a change in another file.
    function.__qualname__ += f"_{_checksum(function):08x}"
    try:
        return njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # no writable folder for the cache
        return njit(nogil=True, error_model="numpy")(function)


def _checksum(function: FunctionType) -> int:
    """Of the source files of a function and of all that it calls, and of the constants that those use."""
    functions, constants = [function], []
    for caller in functions:
        for named in map(caller.__globals__.get, caller.__code__.co_names):
            if isinstance(named, FunctionType) and named not in functions:
                functions.append(named)
            elif isinstance(named, int | float):
                constants.append(named)
    files = sorted({inspect.getfile(one) for one in functions})
    return zlib.crc32(b"".join(Path(file).read_bytes() for file in files) + repr(constants).encode())
