"""The islands that isolating one or two clusters leaves, and what can supply each of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netrel.engine.restoration.ways import fits_generator, ways_open
from netrel.engine.topology import Clusters, Topology
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, expand, look_up, pair_key, running_total, stack, total_by
from netrel.graph.cut_tree import SIBLINGS, CutTree

# With fewer children than this, listing them one by one costs less than sorting them.
_MANY_CHILDREN = 32


class Generator(NamedTuple):
    """The emergency generator, and the load by node that it would have to carry."""

    max_kva: float
    node_kw: Floats
    node_kvar: Floats


@dataclass(frozen=True)
class IslandRanges:
    """Ranges of the closed tree. Sibling islands with the same ways may share one."""

    row: Ints
    start: Ints
    stop: Ints
    ways: Ints


class Islands:
    """Of sections, or of zones. `ties` holds the remote-controlled open points, and may go on with all of them."""

    def __init__(self, topology: Topology, clusters: Clusters, ties: list[Flags], generator: Generator) -> None:
        closed = topology.closed
        self._back_feeds: list[CutTree | None] = []
        for at, open_points in enumerate(ties):
            adds_ties = (open_points != ties[at - 1]).any() if at else open_points.any()
            self._back_feeds.append(clusters.tree(closed | open_points) if adds_ties else None)
        self._generator_kva = generator.max_kva
        self._load = clusters.total(generator.node_kw), clusters.total(generator.node_kvar)
        self._use(topology.section_tree if clusters is topology.sections else topology.zone_tree)
        self._clusters = clusters
        if np.bincount(self.tree.parent[1:])[1:].max(initial=0) >= _MANY_CHILDREN:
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
        adjacent = adjacent & (second != NONE)
        if not adjacent.any():
            return isolated
        is_thin = self._clusters.border_count(np.ones_like(self._clusters.is_border)) <= 2
        is_thin[self._clusters.of_infeed] = False
        drop_second = adjacent & is_thin[second]
        drop_first = adjacent & is_thin[first] & ~drop_second
        return np.column_stack([np.where(drop_first, second, first), np.where(drop_first | drop_second, NONE, second)])

    def _load_of(self, start: Ints, stop: Ints) -> list[Floats]:
        return [total[stop] - total[start] for total in self._running_loads]

    def _ways(self, obstacles: Ints, row: Ints, position: Ints, p_kw: Floats, q_kvar: Floats, isolated: Ints) -> Ints:
        cluster = self.tree.vertex[position]
        first, second = np.ascontiguousarray(isolated.T)
        is_healthy = (cluster != first[row]) & (cluster != second[row])
        reached = [np.zeros(len(row), dtype=np.bool_)]
        for tree in self._back_feeds:
            reached.append(reached[-1] if tree is None else is_healthy & tree.reaches(obstacles, row, cluster))
        return ways_open(False, reached[1], reached[-1], fits_generator(p_kw, q_kvar, self._generator_kva))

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
        key = pair_key(tree.parent[children], children)
        parent = tree.parent[start]
        first, last = np.searchsorted(key, pair_key(parent, start)), np.searchsorted(key, pair_key(parent, stop)) - 1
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
        for tree in filter(None, self._back_feeds):
            own, others = tree.position[cluster], look_up(tree.position, other)
            alone &= ~tree.share_block(own, others) & ~tree.cuts(others, own)
        return alone
