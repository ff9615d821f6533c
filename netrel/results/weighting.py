"""How much each node counts in the averages."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.topology import Topology
from netrel.graph.array_types import Floats


@dataclass(frozen=True, eq=False)
class Weighting:
    basis: str
    by_node: Floats  # 0 for a node that is never supplied

    @property
    def total(self) -> float:
        return float(self.by_node.sum())


def weigh(topology: Topology) -> Weighting:
    grid, live = topology.grid, topology.live_nodes
    for basis, weight in (("customers", grid.node_customers), ("loaded nodes", grid.node_p_kw > 0)):
        if weight[live].any():
            return Weighting(basis, np.where(live, weight, 0.0))
    return Weighting("nodes", live.astype(np.float64))
