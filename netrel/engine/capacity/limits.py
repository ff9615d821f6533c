"""What a load flow is asked about a way of switching the grid, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Floats, Ints

LIMIT_KINDS = ("overload", "overload trip", "low voltage", "no solution")
OVERLOAD, OVERLOAD_TRIP, LOW_VOLTAGE, NO_SOLUTION = range(len(LIMIT_KINDS))

# What is beyond its limit already may get this much worse, or nothing near it could ever be switched.
LOADING_LEEWAY = 0.02
VOLTAGE_LEEWAY_PU = 0.005


class NoBaseCase(Exception):
    """The load flow does not converge even without a fault."""


class Limit(NamedTuple):
    kind: int
    element: int  # a node for a low voltage, and otherwise a branch
    excess: float  # per unit of voltage, or as a share of the allowed current


@dataclass(frozen=True)
class LimitShares:
    """The limits that make events worse, and each one's share of the blame."""

    event: Ints
    kind: Ints
    element: Ints
    share: Floats


_NO_ROWS = np.zeros(0, dtype=np.int64)
NO_LIMITS = LimitShares(_NO_ROWS, _NO_ROWS, _NO_ROWS, np.zeros(0))


class Switching(NamedTuple):
    """How the grid differs from its normal state. The first three hold branches, and the others nodes."""

    dropped: frozenset[int]  # opened, at the edge of what is supplied the normal way
    split: frozenset[int]  # opened, at the edge of what is supplied over open points
    added: frozenset[int]  # closed
    receivers: frozenset[int]  # supplied the normal way, and passing that on over an added branch
    idle: frozenset[int]  # supplied the normal way, with their generation off
    moved_idle: frozenset[int]  # supplied over open points, with their generation off


# Gives the limits that are passed, the worst first.
Judge = Callable[[Switching], tuple[Limit, ...]]
