"""The limits that can stand in the way of supply."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE

LIMIT_KINDS = ("overload", "overload trip", "low voltage", "no solution")
OVERLOAD, OVERLOAD_TRIP, LOW_VOLTAGE, NO_SOLUTION = range(len(LIMIT_KINDS))
WITHIN_LIMITS = NONE

# What is beyond its limit already may get this much worse, or nothing near it could ever be switched.
LOADING_LEEWAY = 0.02
VOLTAGE_LEEWAY_PU = 0.005


class Limit(NamedTuple):
    kind: int  # or WITHIN_LIMITS
    element: int  # a node for a low voltage, and otherwise a branch


NO_LIMIT = Limit(WITHIN_LIMITS, NONE)


@dataclass(frozen=True)
class LimitShares:
    """The limits that make events worse, and each one's share of the blame."""

    event: Ints
    kind: Ints
    element: Ints
    share: Floats


@dataclass(frozen=True)
class Cascades:
    """By trip: the first limit that widened it."""

    kind: Ints  # or WITHIN_LIMITS
    element: Ints


@dataclass(frozen=True)
class CapacityEffects:
    shares: LimitShares
    in_doubt: Ints  # the events whose restoration had too many choices to be sure of the best
    unchecked: Ints  # the events that were restored without the check


_NO_ROWS = np.zeros(0, dtype=np.int64)
NO_CAPACITY_EFFECTS = CapacityEffects(LimitShares(_NO_ROWS, _NO_ROWS, _NO_ROWS, np.zeros(0)), _NO_ROWS, _NO_ROWS)
