"""The islands that isolating one or two clusters leaves, and what can supply each of them."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.restoration.ways import SMALL_ISLAND, STRANDED
from netrel.engine.topology import Clusters, Topology
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, expand, look_up, running_total, stack, total_by
from netrel.graph.cut_tree import SIBLINGS, CutTree

# Sums of loads carry rounding, and an island that draws exactly the limit must fit.
_ROUNDING_KVA = 1e-6
# With fewer children than this, listing them one by one costs less than sorting them.
_MANY_CHILDREN = 32


def fits_generator(p_kw: Floats | float, q_kvar: Floats | float, max_kva: float) -> Flags | bool:
    return (p_kw**2 + q_kvar**2 <= (max_kva + _ROUNDING_KVA) ** 2) & (max_kva > 0)


@dataclass(frozen=True)
class IslandRanges:
    """Ranges of the closed tree. Sibling islands with the same ways may share one."""

    row: Ints
    start: Ints
    stop: Ints
    ways: Ints


class Islands:
    """`back_feeds` pairs open points with the ways of a node that closing them supplies, the better ways first."""

    def __init__(
        self, topology: Topology, clusters: Clusters, back_feeds: list[tuple[Flags, int]], generator_kva: float
    ) -> None:
        grid, closed = topology.grid, topology.closed
        self._back_feeds = [(clusters.tree(closed | ties), ways) for ties, ways in back_feeds if ties.any()]
        self._generator_kva = generator_kva
        self._load = clusters.total(grid.node_p_kw), clusters.total(grid.node_q_kvar)
        self._use(topology.section_tree if clusters is topology.sections else topology.zone_tree)
        self._is_thin = clusters.border_count(np.ones_like(closed)) <= 2
        self._is_thin[clusters.of_infeed] = False
        if np.bincount(self.tree.parent[1:], minlength=1).max() >= _MANY_CHILDREN:
            self._use(self.tree.with_siblings_sorted(self._ways_without_parent().astype(np.int16)))

    def _use(self, tree: CutTree) -> None:
        """The running loads follow the tree's numbering, so the two change together."""
        self.tree = tree
        self._running_loads = [running_total(load[tree.vertex]) for load in self._load]

    def after(self, isolated: Ints, adjacent: Flags) -> IslandRanges:
        """The islands for each pair of isolated clusters. `adjacent` marks pairs with a switch between them."""
        obstacles = self._obstacles(isolated, adjacent)
        ranges, island = self.tree.cut_off(isolated)
        shared = island == SIBLINGS
        runs = self._split_siblings(isolated, obstacles, ranges.row[shared], ranges.start[shared], ranges.stop[shared])

        single = np.flatnonzero(~shared)
        row, start, stop, island = ranges.row[single], ranges.start[single], ranges.stop[single], island[single]
        p_kw, q_kvar = (total_by(island, load, 0)[island] for load in self._load_of(start, stop))
        ways = self._ways(obstacles, row, start, p_kw, q_kvar, isolated)
        return stack([IslandRanges(row, start, stop, ways), runs])

    def _obstacles(self, isolated: Ints, adjacent: Flags) -> Ints:
        """A cluster with two switches is a dead end once its neighbour is isolated: it blocks no further path."""
        first, second = isolated.T
        drop_second = adjacent & (second != NONE) & self._is_thin[second]
        drop_first = adjacent & (second != NONE) & self._is_thin[first] & ~drop_second
        return np.column_stack([np.where(drop_first, second, first), np.where(drop_first | drop_second, NONE, second)])

    def _load_of(self, start: Ints, stop: Ints) -> list[Floats]:
        return [total[stop] - total[start] for total in self._running_loads]

    def _ways(self, obstacles: Ints, row: Ints, position: Ints, p_kw: Floats, q_kvar: Floats, isolated: Ints) -> Ints:
        ways = np.where(fits_generator(p_kw, q_kvar, self._generator_kva), SMALL_ISLAND, STRANDED)
        cluster = self.tree.vertex[position]
        first, second = np.ascontiguousarray(isolated.T)
        healthy = np.flatnonzero((cluster != first[row]) & (cluster != second[row]))
        row, cluster = row[healthy], cluster[healthy]
        for tree, better in reversed(self._back_feeds):
            ways[healthy[tree.reaches(obstacles, row, cluster)]] = better
        return ways

    def _ways_without_parent(self) -> Ints:
        """By position: the ways of its subtree when its parent alone is isolated."""
        tree = self.tree
        position = np.arange(tree.size)
        parent = np.column_stack([look_up(tree.vertex, tree.parent), np.full(tree.size, NONE)])
        p_kw, q_kvar = self._load_of(position, tree.end)
        return self._ways(parent, position, position, p_kw, q_kvar, parent)

    def _split_siblings(self, isolated: Ints, obstacles: Ints, row: Ints, start: Ints, stop: Ints) -> IslandRanges:
        """Divide ranges of siblings by their ways.

        A busbar with n feeders is isolated in n ways, one for each of its breakers. To stay below n² the feeders go in
        batches that fare alike, wherever the second isolated cluster makes no difference to them.
        """
        tree = self.tree
        children = tree.children[1]
        key = (tree.parent[children] << 32) + children
        parent = tree.parent[start]
        first, last = np.searchsorted(key, (parent << 32) + start), np.searchsorted(key, (parent << 32) + stop) - 1
        in_batches = last - first >= _MANY_CHILDREN
        in_batches[in_batches] = self._decides_alone(tree.vertex[parent[in_batches]], obstacles[row[in_batches]])

        batch_start, batch_stop = children, tree.end[children]
        if in_batches.any():
            ways = self._ways_without_parent()[children]
            opens = np.append(True, (np.diff(ways) != 0) | (np.diff(tree.parent[children]) != 0))
            batch = len(children) + np.cumsum(opens) - 1
            first, last = np.where(in_batches, batch[first], first), np.where(in_batches, batch[last], last)
            batch_start = np.concatenate([batch_start, batch_start[opens]])
            batch_stop = np.concatenate([batch_stop, batch_stop[np.append(opens[1:], True)]])

        owner, member = expand(first, last + 1)
        row, start = row[owner], np.maximum(batch_start[member], start[owner])
        p_kw, q_kvar = self._load_of(start, tree.end[start])
        ways = self._ways(obstacles, row, start, p_kw, q_kvar, isolated)
        return IslandRanges(row, start, np.minimum(batch_stop[member], stop[owner]), ways)

    def _decides_alone(self, cluster: Ints, obstacles: Ints) -> Flags:
        """Whether the other obstacle in each row leaves the back-feeds of what hangs on `cluster` as they are."""
        other = np.where(obstacles[:, 0] == cluster, obstacles[:, 1], obstacles[:, 0])
        alone = (obstacles == cluster[:, None]).any(axis=1)
        for tree, _ in self._back_feeds:
            own, others = tree.position[cluster], look_up(tree.position, other)
            alone &= ~tree.share_block(own, others) & ~tree.cuts(others, own)
        return alone
