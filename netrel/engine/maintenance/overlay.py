"""Outcomes of two states of a grid side by side, as plain ranges of one order of the nodes."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.outages import Layer, Outages
from netrel.engine.topology import Topology
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, Members, expand, offsets

_WAY_BITS = 16
_LOW_WORD = (1 << 32) - 1


class RankedLayer:
    """Translates a layer's ranges into ranges of `rank`. Nodes of rank NONE are left out.

    Two depth-first orders of nearly the same grid share long runs, so a range seldom falls into many.
    """

    def __init__(self, layer: Layer, rank: Ints) -> None:
        self._layer = layer
        nodes = np.flatnonzero((layer.position != NONE) & (rank != NONE))
        position = layer.position[nodes]
        self._first_node = offsets(position, layer.size)
        self._ranks = rank[nodes][np.argsort((position << 32) + rank[nodes])]
        opens = np.diff(self._ranks, prepend=-2) != 1
        self._run, self._run_start = np.cumsum(opens) - 1, np.append(np.flatnonzero(opens), len(nodes))
        self._patches = Members(layer.patches.pattern, layer.pattern_count)

    def changes(self, event: Ints, row: Ints) -> tuple[Ints, Ints]:
        """Where the ways change along the ranks, keyed by row and rank, and by how much."""
        pattern, patches = self._layer.pattern_of_event[event], self._layer.patches
        owner, patch = self._patches.of_each(pattern[pattern != NONE])
        first, stop = self._first_node[patches.start[patch]], self._first_node[patches.stop[patch]]
        filled = first < stop
        row, patch, first, stop = row[pattern != NONE][owner[filled]], patch[filled], first[filled], stop[filled]
        owner, run = expand(self._run[first], self._run[stop - 1] + 1)
        first, stop = np.maximum(first[owner], self._run_start[run]), np.minimum(stop[owner], self._run_start[run + 1])
        key, change = (row[owner] << 32) + self._ranks[first], (patches.ways - patches.replaced)[patch[owner]]
        return np.concatenate([key, key + stop - first]), np.concatenate([change, -change])


def node_ranks(topology: Topology) -> Ints:
    """An order of the live nodes in which what hangs on a section is one range. NONE for the others."""
    position = topology.section_tree.position[topology.sections.of_node]
    return np.where(position == NONE, NONE, np.argsort(np.argsort(position, kind="stable")))


def ranked(outages: Outages, rank: Ints) -> list[RankedLayer]:
    return [RankedLayer(layer, rank) for layer in outages.layers]


@dataclass(frozen=True)
class Overlay:
    """Ranges of ranks that are lost in either state, with their ways in both."""

    row: Ints
    start: Ints
    stop: Ints
    first_ways: Ints
    second_ways: Ints


def overlay(first: list[RankedLayer], first_event: Ints, second: list[RankedLayer], second_event: Ints) -> Overlay:
    """Each row pairs an event of one state with an event of the other. Either may be NONE."""
    keys, changes = [], []
    for layers, event, shift in ((first, first_event, 0), (second, second_event, _WAY_BITS)):
        row = np.flatnonzero(event != NONE)
        for layer in layers:
            key, change = layer.changes(event[row], row)
            keys.append(key)
            changes.append(change << shift)
    key, index = np.unique(np.concatenate(keys), return_inverse=True)
    change = np.bincount(index, np.concatenate(changes), len(key)).astype(np.int64)
    key, both = key[change != 0], np.cumsum(change[change != 0])
    lost = np.flatnonzero(both)
    ways = both[lost] & ((1 << _WAY_BITS) - 1), both[lost] >> _WAY_BITS
    return Overlay(key[lost] >> 32, key[lost] & _LOW_WORD, key[lost + 1] & _LOW_WORD, *ways)
