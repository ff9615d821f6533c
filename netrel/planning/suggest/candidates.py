"""Every measure of each kind that a grid allows, with the feeders that it touches."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.state import Evaluation
from netrel.engine.topology import end_switches
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, look_up
from netrel.graph.cut_tree import CutTree
from netrel.network.coordinates import km_per_unit, node_coordinates
from netrel.network.network import Network
from netrel.planning.suggest.measures import Measure

# A footprint holds feeder numbers, and NONE if the measure touches the substation part.
Found = Iterator[tuple[Measure, frozenset[int]]]

# With more pairs within reach than this, only each node's nearest pairs are tried. Capacity and maintenance make
# every try far slower.
MOST_TIE_PAIRS, MOST_SLOW_TIE_PAIRS = 2000, 300
_NEAREST_FEEDERS = 2
_LEAST_TIE_KM = 0.01


class Candidates:
    def __init__(self, network: Network, evaluation: Evaluation) -> None:
        self._network, self._grid, self._topology = network, network.grid, evaluation.topology
        self._capacity = evaluation.capacity
        shape = feeder_shape(self._topology)
        self.feeder_of_element: Ints = shape.of_element.copy()
        self._ends = end_switches(self._grid)
        self._feeder = self.feeder_of_element.tolist()

    def of_kind(self, kind: str) -> Found:
        return {"open_point": self._moves, "breaker": self._breakers, "remote": self._remotes, "tie": self._ties}[
            kind
        ]()

    def _around(self, branch: int, node: int | None = None) -> frozenset[int]:
        """The feeders at a conducting branch, or at both ends of one that is open."""
        grid, own = self._grid, self._feeder[self._grid.node_count + branch]
        if self._topology.conducts[branch] or node is not None:
            return frozenset([own])
        return frozenset(self._feeder[end] for end in (grid.branch_from[branch], grid.branch_to[branch]))

    def _stations(self, *switches: int) -> set[int]:
        """A switch's own failure faults its node, which may be a busbar that all feeders share."""
        return {self._feeder[self._grid.switch_node[switch]] for switch in switches}

    def _breakers(self) -> Found:
        grid, topology = self._grid, self._topology
        for switch in np.flatnonzero(
            topology.closed & ~grid.switch_protective & topology.live[grid.switch_node]
        ).tolist():
            yield (
                Measure("breaker", switch),
                self._around(grid.switch_branch[switch], grid.switch_node[switch]) | self._stations(switch),
            )
        branches, sides = np.nonzero((self._ends == NONE) & topology.live[grid.node_count :, None])
        nodes = np.where(sides == 0, grid.branch_from[branches], grid.branch_to[branches])
        for branch, node in zip(branches.tolist(), nodes.tolist(), strict=True):
            yield Measure("breaker", end=(branch, node)), self._around(branch, node) | {self._feeder[node]}

    def _remotes(self) -> Found:
        grid = self._grid
        is_fuse = (self._network.column("switches", "kind") == "fuse").to_numpy()
        for switch in np.flatnonzero(~grid.switch_remote_control & ~is_fuse).tolist():
            yield Measure("remote", switch), self._around(grid.switch_branch[switch])

    def _moves(self) -> Found:
        """Along the loop that an open point would close, on branches that are in no other loop."""
        grid, topology = self._grid, self._topology
        conducting = np.flatnonzero(topology.conducts & topology.live_nodes[grid.branch_from])
        tree = CutTree(grid.node_count, grid.branch_from[conducting], grid.branch_to[conducting], grid.infeed_node)
        lower = np.maximum(tree.position[grid.branch_from[conducting]], tree.position[grid.branch_to[conducting]])
        is_bridge = np.bincount(tree.block[lower], minlength=tree.size)[tree.block[lower]] == 1
        bridge_above = np.full(tree.size, NONE)
        bridge_above[lower[is_bridge]] = conducting[is_bridge]
        can_open = (self._network.column("switches", "kind") != "fuse").to_numpy()

        for tie in np.flatnonzero(
            ~topology.conducts & topology.live_nodes[grid.branch_from] & topology.live_nodes[grid.branch_to]
        ).tolist():
            closes = tuple(switch for switch in self._ends[tie].tolist() if switch != NONE and grid.switch_open[switch])
            footprint, loop = self._around(tie), [tie]
            one, other = tree.position[[grid.branch_from[tie], grid.branch_to[tie]]].tolist()
            while one != other:
                one, other = max(one, other), min(one, other)
                loop.append(int(bridge_above[one]))
                one = int(tree.parent[one])
            for branch in (branch for branch in loop if branch != NONE):
                own = self._feeder[grid.node_count + branch] if branch != tie else next(iter(footprint))
                # Opening inside the substation would feed a busbar through a feeder.
                if (own != NONE or NONE in footprint) and self._may_carry(tie, branch):
                    for switch in self._ends[branch].tolist():
                        if switch != NONE and can_open[switch] and switch not in closes:
                            yield (
                                Measure("open_point", switch, closes),
                                footprint | {own} | self._stations(switch, *closes),
                            )

    def _may_carry(self, closed: int, opened: int) -> bool:
        if self._capacity is None or closed == opened:
            return True
        return not self._capacity.flows.exceeded(frozenset([opened]), frozenset([closed]), frozenset())

    @cached_property
    def _pairs(self) -> tuple[Ints, Ints, Floats]:
        """All stations that a tie may join, both ways round, and its length."""
        import shapely

        grid, settings = self._grid, self._network.settings.suggest
        points = node_coordinates(self._network) * km_per_unit(self._network)[0] * settings.route_factor
        feeder, kv = self.feeder_of_element[: grid.node_count], np.nan_to_num(grid.node_kv)
        has_switch = np.isin(np.arange(grid.node_count), grid.switch_node)
        is_station = (
            (feeder != NONE) & ~np.isnan(points[:, 0]) & ~((kv > 0) & (kv < 1)) & (has_switch | (grid.node_p_kw > 0))
        )
        nodes = np.flatnonzero(is_station)
        places = shapely.points(points[nodes])
        first, second = nodes[shapely.STRtree(places).query(places, predicate="dwithin", distance=settings.max_tie_km)]
        joined = np.isin(
            (first << 32) + second,
            [*((grid.branch_from << 32) + grid.branch_to), *((grid.branch_to << 32) + grid.branch_from)],
        )
        wanted = (first != second) & (kv[first] == kv[second]) & ~joined
        first, second = first[wanted], second[wanted]
        length_km = np.maximum(np.hypot(*(points[first] - points[second]).T).round(3), _LEAST_TIE_KM)
        return first, second, length_km

    @property
    def has_too_many_ties(self) -> bool:
        is_slow = self._capacity is not None or self._grid.element_maintenance_share.any()
        return len(self._pairs[0]) > 2 * (MOST_SLOW_TIE_PAIRS if is_slow else MOST_TIE_PAIRS)

    def _ties(self) -> Found:
        (first, second, length_km), feeder = self._pairs, self.feeder_of_element
        if self.has_too_many_ties:
            return self._ties_at(_nearest_pairs(first, feeder[second], length_km, feeder[first]))
        return self._ties_at(np.arange(len(first)))

    def ties_beside(self, nodes: tuple[int, int]) -> Found:
        """This tie open at its other end, and with one end moved to the next station along a branch."""
        grid, (first, second, _) = self._grid, self._pairs
        wanted = (first == nodes[1]) & (second == nodes[0])
        for stays, kept, moves, left in ((first, nodes[0], second, nodes[1]), (second, nodes[1], first, nodes[0])):
            rows = np.flatnonzero(stays == kept)
            beside = np.append(grid.branch_to[grid.branch_from == left], grid.branch_from[grid.branch_to == left])
            wanted[rows[np.isin(moves[rows], beside)]] = True
        return self._ties_at(np.flatnonzero(wanted))

    def _ties_at(self, rows: Ints) -> Found:
        for one, other, km in zip(*(column[rows].tolist() for column in self._pairs), strict=True):
            yield Measure("tie", nodes=(one, other), length_km=km), frozenset([self._feeder[one], self._feeder[other]])

    def tied_to(self, feeders: frozenset[int]) -> frozenset[int]:
        grid, ties = self._grid, ~self._topology.conducts
        ends = look_up(self.feeder_of_element, np.column_stack([grid.branch_from[ties], grid.branch_to[ties]]))
        return feeders | set(ends[np.isin(ends, list(feeders)).any(axis=1)].ravel().tolist()) - {NONE}


def _nearest_pairs(node: Ints, far_feeder: Ints, length_km: Floats, own_feeder: Ints) -> Ints:
    """For each node: its nearest node in each of the nearest other feeders, and in its own, which can close a spur."""
    order = np.lexsort((length_km, far_feeder, node))
    rows = order[np.append(True, (np.diff(node[order]) != 0) | (np.diff(far_feeder[order]) != 0))]
    is_own = far_feeder[rows] == own_feeder[rows]
    rows = rows[np.lexsort((length_km[rows], is_own, node[rows]))]
    rank = np.arange(len(rows)) - np.searchsorted(node[rows], node[rows])
    return rows[(rank < _NEAREST_FEEDERS) | (far_feeder[rows] == own_feeder[rows])]
