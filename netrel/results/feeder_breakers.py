"""Breakers for the feeders of a model that leaves them out."""

import numpy as np
import pandas as pd

from netrel.engine.feeder_shape import FeederShape, feeder_shape
from netrel.engine.topology import Topology, end_switches
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, any_by
from netrel.network.network import Network
from netrel.problems import Notice, count_of, some_of


def unprotected_heads(topology: Topology, shape: FeederShape) -> Ints:
    """The first branches of feeders that trip along with an infeed, a substation transformer or another feeder."""
    grid, groups = topology.grid, topology.groups
    head = grid.node_count + shape.heads
    group, feeder = groups.of_element[head], shape.of_element[head]
    is_supply = np.zeros(grid.element_count, dtype=np.bool_)
    is_supply[grid.infeed_nodes] = True
    is_supply[grid.node_count :] = grid.branch_is_transformer & shape.in_substation[grid.node_count :]
    some_feeder = np.full(groups.count, NONE)
    some_feeder[group] = feeder
    is_shared = any_by(groups.of_element, is_supply, groups.count) | any_by(
        group, feeder != some_feeder[group], groups.count
    )
    busbar = np.where(shape.in_substation[grid.branch_from], grid.branch_from, grid.branch_to)[shape.heads]
    # One end of a closed ring may have its breaker while the other has none.
    return shape.heads[is_shared[group] & (groups.of_node[busbar] == group)]


def add_feeder_breakers(network: Network) -> Network:
    """Put a breaker, of type `mv_breaker`, at the start of every feeder that has no protection.

    Parameters
    ----------
    network : Network
        A model that leaves its feeder breakers out, as load-flow models often do.

    Returns
    -------
    Network
        A new one, with a notice that names the feeders.

    Examples
    --------
    >>> import netrel
    >>> bare = netrel.read("networks/two_feeders").replace(switches=None)
    >>> netrel.add_feeder_breakers(bare).switches["kind"].unique().tolist()
    ['breaker']
    """
    grid, topology = network.grid, Topology(network.grid)
    shape = feeder_shape(topology)
    heads = unprotected_heads(topology, shape)
    if not len(heads):
        return network.noting(Notice("note", "Every feeder has protection already, so no breaker was added."))
    at_to_end = ~shape.in_substation[grid.branch_from[heads]]
    present = end_switches(grid)[heads, at_to_end.astype(np.int64)]
    switches = network.switches
    switches.loc[present[present != NONE], ["kind", "type"]] = "breaker", "mv_breaker"

    solid = present == NONE
    branches = network.ids("branches").take(heads[solid]).tolist()
    nodes = (
        network.ids("nodes").take(np.where(at_to_end, grid.branch_to[heads], grid.branch_from[heads])[solid]).tolist()
    )
    ids, taken = [], set(switches["id"])
    for branch, node in zip(branches, nodes, strict=True):
        name = f"{branch}@{node}"
        while name in taken:
            name += "'"
        ids.append(name)
    if ids:
        added = pd.DataFrame({"id": ids, "branch": branches, "node": nodes, "kind": "breaker", "type": "mv_breaker"})
        switches = pd.concat([switches, added], ignore_index=True) if len(switches) else added
    text = (
        f"Put a breaker of type mv_breaker at the start of {count_of(len(heads), 'feeder')} "
        f"({some_of(network.ids('branches').array[heads])}). It has remote control only where it replaces a switch "
        "that had."
    )
    return network.replace(switches=switches).noting(Notice("note", text))
