"""What a plan is to lower: the outage cost, NGE or SAIDI, or the minutes by which nodes exceed a target."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from netrel.engine.outages.layers import Outages
from netrel.graph.array_types import Flags, Floats
from netrel.planning.pricing.charges import Charge, Prices
from netrel.planning.pricing.tariffs import PerMinute
from netrel.results.result import Result

Carried = Callable[[Floats], Floats]  # takes figures by node from the whole grid to the nodes of excerpts


@dataclass(frozen=True, eq=False)
class Cost:
    """A sum over the events."""

    prices: Prices

    def total(self, outages: Outages) -> float:
        return float(self.prices.by_event(outages).sum())

    def on_excerpts(self, summed: Carried) -> "Cost":
        charges = tuple(replace(charge, by_node=summed(charge.by_node)) for charge in self.prices.charges)
        return Cost(replace(self.prices, charges=charges, notices=()))


@dataclass(frozen=True, eq=False)
class Excess:
    """The minutes a year above a target, summed over the nodes that count."""

    target_min: float
    weight: Floats  # by node: 1, or 0 if it does not count
    p_min_per_year: Floats  # by node, as the grid is

    def by_node(self, p_min_per_year: Floats) -> Floats:
        return self.weight * np.maximum(p_min_per_year - self.target_min, 0)

    def total(self, outages: Outages) -> float:
        return float(self.by_node(outages.minutes(outages.events.rate)).sum())

    def on_excerpts(self, summed: Carried) -> "Excess":
        """A merged node stands for as many as it holds, at their mean."""
        weight = summed(self.weight)
        return Excess(self.target_min, weight, summed(self.weight * self.p_min_per_year) / np.maximum(weight, 1))


Objective = Cost | Excess


def nge(result: Result) -> Cost:
    p_kw = np.where(result.workings.topology.live_nodes, result.network.grid.node_p_kw, 0)
    return Cost(Prices((Charge(PerMinute(), p_kw / 60, follows_load=True),)))


def saidi(result: Result) -> Cost:
    weighting = result.workings.weighting
    return Cost(Prices((Charge(PerMinute(), weighting.by_node / weighting.total, follows_load=False),)))


def excess(result: Result, target_min: float) -> Excess:
    return Excess(target_min, nodes_that_count(result).astype(np.float64), result.workings.p_min_per_year)


def nodes_that_count(result: Result) -> Flags:
    """Those with load or customers. In a grid without either, all do."""
    workings = result.workings
    return workings.topology.live_nodes & ((result.network.grid.node_p_kw > 0) | (workings.weighting.by_node > 0))
