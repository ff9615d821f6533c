"""What makes one plan better than another."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel.graph.array_types import Floats

_CENT = 0.005
_ABOVE_ANY_PRICE = 1e15


@dataclass(frozen=True)
class Goal:
    """The most value within the limits. With a `needed_gain`, the cheapest plan that has it, or else the nearest.

    Its methods take figures or arrays of them.
    """

    most_measures: float = math.inf
    budget: float = math.inf
    worth_of_gain: float | None = None  # the present value of a gain of 1 a year. With it, a plan's value is its NPV
    needed_gain: float | None = None
    has_prices: bool = False  # of the measures. Without, a target takes the fewest

    @property
    def minds_prices(self) -> bool:
        """Whether a cheap measure can be better than one that adds more value."""
        return self.has_prices and (self.budget < math.inf or self.needed_gain is not None)

    def allows(self, count: Any, price: Any) -> Any:
        return (count <= self.most_measures) & (price <= self.budget + _CENT)

    def is_met(self, gain: Any) -> Any:
        return gain >= (math.inf if self.needed_gain is None else self.needed_gain)

    def outlay(self, count: Any, price: Any) -> Any:
        return price if self.has_prices else count

    def value(self, gain: Any, count: Any, price: Any) -> Any:
        if self.needed_gain is not None:
            nearness = -_ABOVE_ANY_PRICE * (2 - gain / self.needed_gain)
            return np.where(self.is_met(gain), -self.outlay(count, price), nearness)
        return gain if self.worth_of_gain is None else gain * self.worth_of_gain - price

    def promise(self, before: tuple[float, int, float], gain: Floats, count: Any, price: Floats) -> Floats:
        """What plans would come to if all that is left went as well as their last step, which began at `before`."""
        spent = np.maximum(price - before[2], _CENT)
        if self.needed_gain is not None:
            added = np.minimum(gain, self.needed_gain) - before[0]
            return -(before[2] + (self.needed_gain - before[0]) * spent / np.maximum(added, 1e-30))
        start = self.value(*before)
        return start + (self.value(gain, count, price) - start) / spent * (self.budget - before[2])
