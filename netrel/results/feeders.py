"""The feeders by name, for breaking results down."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, look_up
from netrel.network.network import Network

SUBSTATION = "(substation)"
_HEADS_IN_A_NAME = 3


@dataclass(frozen=True, eq=False)
class Feeders:
    names: list[str]  # the first is SUBSTATION
    of_element: Ints  # NONE where nothing is live


def find_feeders(network: Network, topology: Topology) -> Feeders:
    grid, shape = network.grid, feeder_shape(topology)
    heads: list[list[str]] = [[] for _ in range(shape.of_element.max() + 1)]
    head_ids = network.ids("branches").take(shape.heads).tolist()
    for feeder, head in zip(shape.of_element[grid.node_count + shape.heads].tolist(), head_ids, strict=True):
        heads[feeder].append(head)
    names = [SUBSTATION, *map(_name, heads)]
    of_element = np.where(topology.live, shape.of_element + 1, NONE)

    given = network.column("nodes", "feeder")
    is_given = (given != "").to_numpy() & topology.live_nodes
    if is_given.any():
        code, given_names = pd.factorize(given)
        derived = of_element.copy()
        of_element[: grid.node_count][is_given] = len(names) + code[is_given]
        for end in (grid.branch_from, grid.branch_to):
            follows = is_given[end] & (derived[end] == derived[grid.node_count :])
            of_element[grid.node_count :][follows] = of_element[end[follows]]
        names += given_names.tolist()
    ordered = [SUBSTATION, *sorted(set(names) - {SUBSTATION})]
    number = {name: index for index, name in enumerate(ordered)}
    return Feeders(ordered, look_up(np.array([number[name] for name in names]), of_element))


def _name(heads: list[str]) -> str:
    shown = " + ".join(sorted(heads)[:_HEADS_IN_A_NAME])
    return shown if len(heads) <= _HEADS_IN_A_NAME else f"{shown} + {len(heads) - _HEADS_IN_A_NAME} more"
