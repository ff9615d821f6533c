"""The outcomes of events as plain ranges in one order of the nodes, with the layers laid over each other."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.outages.layers import Layer, Outages
from netrel.engine.restoration.ways import NOT_LOST
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, Members, distinct, expand, offsets, pair_key, take


@dataclass(frozen=True)
class Ranks:
    """The ranks `start:stop` for which each node stands. One that is not listed is left out."""

    node: Ints
    start: Ints
    stop: Ints

    @classmethod
    def one_each(cls, rank: Ints) -> "Ranks":
        node = np.flatnonzero(rank != NONE)
        return cls(node, rank[node], rank[node] + 1)


@dataclass(frozen=True)
class LostRanges:
    """Sorted by row and start."""

    row: Ints
    start: Ints
    stop: Ints
    ways: Ints


class RankedOutages:
    def __init__(self, outages: Outages, ranks: Ranks) -> None:
        self._ranks, self._orders = ranks, dict[int, _Runs]()
        self._layers = outages.layers
        self._patches = [Members(layer.patches.pattern, layer.pattern_count) for layer in self._layers]

    def distinct_outcomes(self, event: Ints) -> tuple[Ints, LostRanges]:
        """Number the outcomes of these events (or NONE), and give the ranges by that number."""
        number, example = distinct(*(layer.pattern_of(event) for layer in self._layers))
        return number, self.lost_ranges(event[example])

    def lost_ranges(self, event: Ints) -> LostRanges:
        """With a row for each event."""
        changes = [
            self._changes(layer, patches, event) for layer, patches in zip(self._layers, self._patches, strict=True)
        ]
        row, rank, change = (np.concatenate(column) for column in zip(*changes, strict=True))
        order = np.argsort(pair_key(row, rank))
        row, rank, ways = row[order], rank[order], np.cumsum(change[order])
        at = np.flatnonzero((np.diff(rank, append=NONE) != 0) | (np.diff(row, append=NONE) != 0))
        at = at[np.diff(ways[at], prepend=NOT_LOST) != 0]
        lost = np.flatnonzero(ways[at] != NOT_LOST)
        return LostRanges(row[at[lost]], rank[at[lost]], rank[at[lost + 1]], ways[at[lost]])

    def _changes(self, layer: Layer, by_pattern: Members, event: Ints) -> tuple[Ints, Ints, Ints]:
        """For which row and at which rank the ways change, and by how much."""
        if id(layer.position) not in self._orders:
            self._orders[id(layer.position)] = _Runs(layer, self._ranks)
        pattern, patches = layer.pattern_of(event), layer.patches
        row = np.flatnonzero(pattern != NONE)
        owner, patch = by_pattern.of_each(pattern[row])
        piece, start, stop = self._orders[id(layer.position)].translate(patches.start[patch], patches.stop[patch])
        row, change = row[owner[piece]], (patches.ways[patch] - patches.replaced[patch])[piece]
        return np.tile(row, 2), np.append(start, stop), np.append(change, -change)


class _Runs:
    """Two depth-first orders of nearly the same grid share long runs, so a range of one falls into few of the other."""

    def __init__(self, layer: Layer, ranks: Ranks) -> None:
        position = layer.position[ranks.node]
        placed = np.flatnonzero(position != NONE)
        self._ranks = take(ranks, placed[np.argsort(pair_key(position[placed], ranks.start[placed]))])
        self._first = offsets(position[placed], layer.size)
        opens = self._ranks.start != np.append(NONE, self._ranks.stop[:-1])[: len(placed)]
        self._run, self._run_start = np.cumsum(opens) - 1, np.append(np.flatnonzero(opens), len(placed))

    def translate(self, start: Ints, stop: Ints) -> tuple[Ints, Ints, Ints]:
        """Gives which range of positions each range of ranks comes from, and its ends."""
        first, stop = self._first[start], self._first[stop]
        filled = np.flatnonzero(first < stop)
        owner, run = expand(self._run[first[filled]], self._run[stop[filled] - 1] + 1)
        owner = filled[owner]
        first, stop = np.maximum(first[owner], self._run_start[run]), np.minimum(stop[owner], self._run_start[run + 1])
        return owner, self._ranks.start[first], self._ranks.stop[stop - 1]
