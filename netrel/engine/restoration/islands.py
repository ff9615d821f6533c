"""The islands that isolating one or two clusters leaves, and what can supply each of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netrel.engine.restoration.ways import fits_generator, ways_open
from netrel.engine.topology import Clusters, Topology
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, Compact, distinct, expand, look_up, pair_key, running_total, stack, take, total_by
from netrel.graph.cut_tree import SIBLINGS, CutTree

# With fewer children than this, listing them one by one costs less than sorting them.
_MANY_CHILDREN = 32
# Keeps the working arrays of a large grid in the processor's cache.
_ISOLATIONS_AT_A_TIME = 100_000


class Generator(NamedTuple):
    """The emergency generator, and the load by node that it would have to carry."""

    max_kva: float
    node_kw: Floats
    node_kvar: Floats


@dataclass(frozen=True)
class IslandRanges(Compact):
    """Ranges of the closed tree. Sibling islands with the same ways may share one."""

    row: Ints
    start: Ints
    stop: Ints
    ways: Ints


class _Children(NamedTuple):
    """All positions but the root's, by parent."""

    position: Ints
    key: Ints  # parent and position
    last_of_batch: Ints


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
        self._clusters = clusters
        self._use(topology.section_tree if clusters is topology.sections else topology.zone_tree)
        # Below a busbar with many feeders, those that fare alike are put side by side, to be handled as one batch.
        self._ways_alone = np.zeros(clusters.count, dtype=np.int16)  # by cluster, when just its parent is isolated
        tree = self.tree
        has_many = np.bincount(tree.parent[1:], minlength=tree.size) >= _MANY_CHILDREN
        child = np.flatnonzero(has_many[tree.parent] & (tree.parent > 0))
        parent = np.column_stack([tree.vertex[tree.parent[child]], np.full(len(child), NONE)])
        ways = self._ways(parent, np.arange(len(child)), child, *self._load_of(child, tree.end[child]), parent)
        self._ways_alone[tree.vertex[child]] = ways
        if len(distinct(parent[:, 0], ways)[1]) > has_many[1:].sum():
            self._use(tree.with_siblings_sorted(self._ways_alone[tree.vertex]))

    def _use(self, tree: CutTree) -> None:
        """The running loads follow the tree's numbering, so the two change together."""
        self.tree = tree
        self._running_loads = [running_total(load[tree.vertex]) for load in self._load]

    def after(self, isolated: Ints, adjacent: Flags) -> IslandRanges:
        """The islands for each pair of isolated clusters. `adjacent` marks pairs with a switch between them."""
        obstacles, found = self._obstacles(isolated, adjacent), []
        for first in range(0, max(len(isolated), 1), _ISOLATIONS_AT_A_TIME):
            some = slice(first, first + _ISOLATIONS_AT_A_TIME)
            found += [replace(part, row=part.row + first) for part in self._after(isolated[some], obstacles[some])]
        return stack(found)

    def _after(self, isolated: Ints, obstacles: Ints) -> list[IslandRanges]:
        ranges, island = self.tree.cut_off(isolated)
        shared = island == SIBLINGS
        runs = self._split_siblings(isolated, obstacles, ranges.row[shared], ranges.start[shared], ranges.stop[shared])

        single = np.flatnonzero(~shared)
        row, start, stop, island = ranges.row[single], ranges.start[single], ranges.stop[single], island[single]
        p_kw, q_kvar = (total_by(island, load, 0)[island] for load in self._load_of(start, stop))
        ways = self._ways(obstacles, row, start, p_kw, q_kvar, isolated)
        return [IslandRanges(row, start, stop, ways), runs]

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

    def _load_of(self, start: Ints, stop: Ints) -> tuple[Floats, Floats]:
        p_kw, q_kvar = self._running_loads
        return p_kw[stop] - p_kw[start], q_kvar[stop] - q_kvar[start]

    def _ways(self, obstacles: Ints, row: Ints, position: Ints, p_kw: Floats, q_kvar: Floats, isolated: Ints) -> Ints:
        cluster = self.tree.vertex[position]
        first, second = np.ascontiguousarray(isolated.T)
        is_healthy = (cluster != first[row]) & (cluster != second[row])
        reached = [np.zeros(len(row), dtype=np.bool_)]
        for tree in self._back_feeds:
            reached.append(reached[-1] if tree is None else is_healthy & tree.reaches(obstacles, row, cluster))
        return ways_open(False, reached[1], reached[-1], fits_generator(p_kw, q_kvar, self._generator_kva))

    @cached_property
    def _children(self) -> _Children:
        tree = self.tree
        position = tree.children[1]
        parent, ways = tree.parent[position], self._ways_alone[tree.vertex[position]]
        ends_batch = np.flatnonzero(np.append((np.diff(ways) != 0) | (np.diff(parent) != 0), True))
        return _Children(position, pair_key(parent, position), ends_batch)

    def _split_siblings(self, isolated: Ints, obstacles: Ints, row: Ints, start: Ints, stop: Ints) -> IslandRanges:
        """Divide ranges of siblings by their ways.

        A busbar with n feeders is isolated in n ways, one for each of its breakers. To stay below n² the feeders go in
        batches that fare alike, wherever the second isolated cluster makes no difference to them.
        """
        tree, children = self.tree, self._children
        parent = tree.parent[start]
        first, last = (np.searchsorted(children.key, pair_key(parent, end)) for end in (start, stop))
        in_batches = last - first > _MANY_CHILDREN
        in_batches[in_batches] = self._decides_alone(tree.vertex[parent[in_batches]], obstacles[row[in_batches]])

        singly, batched = np.flatnonzero(~in_batches), np.flatnonzero(in_batches)
        single, child = expand(first[singly], last[singly])
        ends = children.last_of_batch
        whole, batch = expand(np.searchsorted(ends, first[batched]), np.searchsorted(ends, last[batched] - 1) + 1)
        owner = np.append(singly[single], batched[whole])
        low = np.maximum(np.append(child, look_up(ends, batch - 1) + 1), first[owner])
        high = np.minimum(np.append(child, ends[batch]), last[owner] - 1)
        row, start = row[owner], children.position[low]
        ways = self._ways(obstacles, row, start, *self._load_of(start, tree.end[start]), isolated)
        return IslandRanges(row, start, tree.end[children.position[high]], ways)

    def _decides_alone(self, cluster: Ints, obstacles: Ints) -> Flags:
        """Whether the other obstacle in each row leaves the back-feeds of what hangs on `cluster` as they are."""
        other = np.where(obstacles[:, 0] == cluster, obstacles[:, 1], obstacles[:, 0])
        alone = (obstacles == cluster[:, None]).any(axis=1)
        closed, beside = self.tree, look_up(self.tree.position, other)
        for tree in filter(None, self._back_feeds):
            own, others = tree.position[cluster], look_up(tree.position, other)
            alone &= ~tree.cuts(others, own)
            # Together they may cut off more than `cluster` does. That makes no difference if it hangs on the other.
            rows = np.flatnonzero(alone & tree.share_block(own, others))
            cut = tree.cut_off(obstacles[rows])[0]
            more = take(cut, ~tree.cuts(own[rows[cut.row]], cut.start))
            owner, position = expand(more.start, more.stop)
            row, position = rows[more.row[owner]], closed.position[tree.vertex[position]]
            alone[row[(position != NONE) & ~closed.cuts(beside[row], position)]] = False
            alone[rows] &= ~closed.cuts(beside[rows], closed.position[cluster[rows]])
        return alone
