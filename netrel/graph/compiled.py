"""Loops that run as plain Python on a small grid and through numba on a large one.

Loading numba takes half a second, and its first compilation several more. A small study should pay for neither.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

# About the work that plain Python does in the time it takes to load the compiled code.
INTERPRETED_ITEMS = 25_000

_unregistered_helpers: list[Callable[..., Any]] = []
_items_done = 0


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. Keep it in the kernel's file: numba's cache watches that file alone."""
    _unregistered_helpers.append(function)
    return function


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile `function` once this process has done enough work. The length of its first argument measures the work."""

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        global _items_done
        _items_done += len(args[0])  # type: ignore[arg-type]
        chosen = _compile(function) if _items_done > INTERPRETED_ITEMS else function
        return chosen(*args, **kwargs)

    return run


@cache
def _compile(function: Callable[..., Any]) -> Callable[..., Any]:
    from numba import njit
    from numba.extending import register_jitable

    while _unregistered_helpers:
        register_jitable(forceinline=True)(_unregistered_helpers.pop())
    try:
        return njit(cache=True)(function)
    except RuntimeError:  # no writable folder for the cache
        return njit(function)
