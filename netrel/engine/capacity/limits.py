"""The limits that can stand in the way of supply."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE
from netrel.network.grid import Grid
from netrel.network.settings.sections import Capacity

LIMIT_KINDS = ("overload", "overload trip", "low voltage", "no solution")
OVERLOAD, OVERLOAD_TRIP, LOW_VOLTAGE, NO_SOLUTION = range(len(LIMIT_KINDS))
WITHIN_LIMITS = NONE

# What is beyond its limit already may get this much worse, or nothing near it could ever be switched.
LOADING_LEEWAY = 0.02
VOLTAGE_LEEWAY_PU = 0.005
# A load that is typed to equal the limit must fit, though the load flow adds a trace of loss.
LIMIT_ROUNDING = 1e-5
# A mesh that converges within so many has no other solution nearby.
ROUNDS_OF_A_LIGHT_MESH = 25


def loading_limits_percent(grid: Grid, settings: Capacity, when_off: float) -> Floats:
    """By branch. Its own limit counts only if the check is on."""
    takes_own = settings.own_limits and settings.max_loading_percent is not None
    has_own = takes_own & (grid.branch_max_loading_percent > 0)
    return np.where(has_own, grid.branch_max_loading_percent, settings.max_loading_percent or when_off)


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
