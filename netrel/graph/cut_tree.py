"""What loses its path to the root when a few vertices are removed from a graph, without searching the graph again."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netrel.graph import tree_kernels
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import Lists, expand, look_up, offsets, pair_key, running_total, total_by

SIBLINGS = tree_kernels.SIBLINGS


@dataclass(frozen=True)
class Ranges:
    """Ranges of tree positions that belong to numbered rows, sorted by row and start."""

    row: Ints
    start: Ints
    stop: Ints

    def merged(self) -> "Ranges":
        opens = np.ones(len(self.row) + 1, dtype=np.bool_)
        opens[1:-1] = (self.row[1:] != self.row[:-1]) | (self.start[1:] != self.stop[:-1])
        return Ranges(self.row[opens[:-1]], self.start[opens[:-1]], self.stop[opens[1:]])

    def hold(self, row: Ints, position: Ints) -> Flags:
        """Whether each position lies in a range of its row."""
        if not len(self.row):
            return np.zeros(len(row), dtype=np.bool_)
        at = np.searchsorted(pair_key(self.row, self.start), pair_key(row, position), side="right") - 1
        return (at >= 0) & (self.row[at] == row) & (position < self.stop[at])


class CutTree:
    """A depth-first tree in which every subtree is a range of positions.

    The children that hang on a vertex alone come first, so what one vertex cuts off is the single range
    `p:cut_end[p]`: a subtree of the block-cut tree. The search is that of Hopcroft and Tarjan (1973).
    Building takes O(V + E log E). Removing several vertices of one
    block takes O(log² E) for each of their neighbours that does not reach round them like the one before it,
    and removing any others O(1).

    `position` is indexed by vertex and is NONE for one that the root does not reach. The other arrays are indexed by
    position. `block` is that of the edge to the parent, and is named after its first position.
    """

    def __init__(self, vertex_count: int, first: Ints, second: Ints, root: int) -> None:
        self._edges = first, second
        self._search = tree_kernels.search(first, second, vertex_count, int(root))
        self.size = len(self._search[0])
        self._arrange(self._search[0])

    @classmethod
    def below_common_root(cls, vertex_count: int, first: Ints, second: Ints, tops: Ints) -> "CutTree":
        """The tree from one more vertex, numbered `vertex_count`, that has an edge to each of `tops`."""
        above = np.full_like(tops, vertex_count)
        return cls(vertex_count + 1, np.append(first, above), np.append(second, tops), vertex_count)

    def with_siblings_sorted(self, key: Ints) -> "CutTree":
        """The same tree, numbered so that siblings with the same key (given by position) are adjacent."""
        tree = copy(self)
        tree._arrange(self.vertex[np.argsort(key, kind="stable")])
        return tree

    def _arrange(self, sibling_order: Ints) -> None:
        found, parent, size, pendant = self._search
        self.position, block, cut_size = tree_kernels.arrange(found, sibling_order, parent, size, pendant)
        self.vertex = np.empty(self.size, dtype=np.int64)
        self.vertex[self.position[found]] = found
        self.parent = look_up(self.position, parent[self.vertex])
        self.end = np.arange(self.size) + size[self.vertex]
        self.cut_end = np.arange(self.size) + cut_size[self.vertex]
        self.block = block[self.vertex]
        for cached in ("children", "_loops", "_reaches"):
            self.__dict__.pop(cached, None)

    @cached_property
    def children(self) -> tuple[Ints, Ints]:
        """Where each position's children start in the second array, which lists them by parent and position."""
        return offsets(self.parent[1:], self.size), np.argsort(self.parent[1:], kind="stable") + 1

    @cached_property
    def _loops(self) -> tuple[Ints, Ints, int]:
        """The edges outside the tree, sorted by their lower end, with their upper ends as a merge-sort tree."""
        first, second = (self.position[ends] for ends in self._edges)
        upper, lower = np.minimum(first, second), np.maximum(first, second)
        is_loop = (upper >= 0) & (upper != lower) & (upper != self.parent[lower])
        upper, lower = upper[is_loop], lower[is_loop]
        depth = max(len(upper) - 1, 0).bit_length()
        targets = np.full(1 << depth, self.size, dtype=np.int64)
        targets[: len(upper)] = upper[np.argsort(lower)]
        levels = [np.sort(targets.reshape(-1, 1 << level)).ravel() for level in range(depth + 1)]
        return offsets(lower, self.size), np.concatenate(levels), len(targets)

    @cached_property
    def _reaches(self) -> tuple[Ints, Ints]:
        """By position: the first that a loop edge from its subtree leads to, and where the run of siblings that share
        that ends. So feeders that are all tied to one other busbar are passed over in one step."""
        first_loop, targets, _ = self._loops
        highest = np.full(self.size, self.size)
        np.minimum.at(highest, np.repeat(np.arange(self.size), np.diff(first_loop)), targets[: first_loop[-1]])
        return tree_kernels.runs_of_equal_reach(self.parent, self.end, highest)

    def cut_off(self, removed: Ints) -> tuple[Ranges, Ints]:
        """For each row of vertices (padded with NONE), what their removal cuts off, themselves included.

        Also numbers the islands: ranges with the same number are still joined, and a removed vertex is an island of
        its own. A range numbered SIBLINGS holds several children of one removed vertex, each an island.
        """
        positions = np.ascontiguousarray(look_up(self.position, removed))
        tree = (self.parent, self.end, self.cut_end, self.block, *self.children, *self._loops, *self._reaches)
        capacity = 3 * positions.size
        count, *columns = tree_kernels.cut_off(positions, *tree, capacity)
        if count > capacity:
            count, *columns = tree_kernels.cut_off(positions, *tree, count)
        row, start, stop, island = (column[:count] for column in columns)
        return Ranges(row, start, stop), island

    def total_in(self, ranges: Ranges, by_vertex: NDArray[Any], row_count: int) -> Floats:
        """By row: the sum over the vertices in its ranges."""
        total = running_total(by_vertex[self.vertex])
        return total_by(ranges.row, total[ranges.stop] - total[ranges.start], row_count)

    def vertices_in(self, ranges: Ranges, row_count: int) -> Lists:
        owner, position = expand(ranges.start, ranges.stop)
        return Lists(offsets(ranges.row[owner], row_count), self.vertex[position])

    def subtree_total(self, values: NDArray[Any]) -> NDArray[Any]:
        total = np.append(0, np.cumsum(values))
        return total[self.end] - total[:-1]

    def subtree_own_total(self, values: Floats) -> Floats:
        """As `subtree_total`, and slower. Not even its rounding depends on what lies outside the subtree."""
        return tree_kernels.fold(self.parent, values.copy(), False, False)

    def subtree_minimum(self, values: Floats) -> Floats:
        return tree_kernels.fold(self.parent, values.copy(), False, True)

    def path_total(self, values: Floats) -> Floats:
        """By position: the sum over the path from the root, both ends included."""
        return tree_kernels.fold(self.parent, values.copy(), True, False)

    def path_minimum(self, values: Floats) -> Floats:
        return tree_kernels.fold(self.parent, values.copy(), True, True)

    def cuts(self, removed: Ints, position: Ints) -> Flags:
        """Whether removing one position (or NONE) cuts off the other."""
        return (removed >= 0) & (removed <= position) & (position < self.cut_end[removed])

    def share_block(self, first: Ints, second: Ints) -> Flags:
        """Whether two positions (or NONE) may together cut off more than each does alone."""
        return (first > 0) & (second > 0) & (self.block[first] == self.block[second])

    def reaches(self, removed_pairs: Ints, row: Ints, vertex: Ints) -> Flags:
        """Whether each vertex still reaches the root without the pair of vertices in its row."""
        pairs = np.ascontiguousarray(look_up(self.position, removed_pairs))
        position = self.position[vertex]
        reached = tree_kernels.not_cut_off(position, row, pairs, self.cut_end)
        entangled = self.share_block(*pairs.T)
        if entangled.any():
            unsure = np.flatnonzero(reached & entangled[row])
            cut = self.cut_off(removed_pairs[entangled])[0]
            reached[unsure] = ~cut.hold((np.cumsum(entangled) - 1)[row[unsure]], position[unsure])
        return reached
