"""A new cable between two stations of one voltage. It is normally open, so it may join two supply areas."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, pair_key
from netrel.network.coordinates import km_per_unit, node_coordinates
from netrel.network.network import Network
from netrel.planning.suggest.changes import Change, NewBranch, switch_flags
from netrel.planning.suggest.footprints import Footprints
from netrel.planning.suggest.measures import Found, Measure
from netrel.planning.suggest.new_parts import NewParts

# With more pairs within reach than this, only each node's nearest pairs are tried. Capacity and maintenance make
# every try far slower.
MOST_TIE_PAIRS, MOST_SLOW_TIE_PAIRS = 2000, 300
_NEAREST_FEEDERS = 2
_LEAST_TIE_KM = 0.01


@dataclass(frozen=True)
class NewTie(Measure):
    kind = "tie"
    open_node: int
    closed_node: int
    length_km: float

    @property
    def cable_km(self) -> float:
        return self.length_km

    def changes(self, parts: NewParts) -> list[Change]:
        cable, open_point = parts.cable_at(self.open_node, self.length_km), parts.load_switch | switch_flags(open=True)
        return [NewBranch(self.open_node, self.closed_node, cable, open_point, parts.load_switch)]

    def in_words(self, network: Network) -> str:
        nodes = network.ids("nodes").array
        return f"Lay a tie of {self.length_km:g} km from '{nodes[self.open_node]}' to '{nodes[self.closed_node]}'"


class _StationPairs(NamedTuple):
    open_node: Ints
    closed_node: Ints
    length_km: Floats


class PossibleTies:
    def __init__(self, network: Network, footprints: Footprints, checks_capacity: bool) -> None:
        self._network, self._grid, self._footprints = network, network.grid, footprints
        self._is_slow = checks_capacity or network.grid.element_maintenance_share.any()

    @property
    def are_too_many(self) -> bool:
        return len(self._pairs.length_km) > 2 * (MOST_SLOW_TIE_PAIRS if self._is_slow else MOST_TIE_PAIRS)

    def to_try(self) -> Found:
        (first, second, length_km), feeder = self._pairs, self._footprints.feeder_of_element
        if self.are_too_many:
            return self._ties_at(_nearest_pairs(first, feeder[second], length_km, feeder[first]))
        return self._ties_at(np.arange(len(first)))

    def beside(self, tie: NewTie) -> Found:
        """This tie open at its other end, and with one end moved to the next station along a branch."""
        grid, (first, second, _) = self._grid, self._pairs
        wanted = (first == tie.closed_node) & (second == tie.open_node)
        for stays, kept, moves, left in (
            (first, tie.open_node, second, tie.closed_node),
            (second, tie.closed_node, first, tie.open_node),
        ):
            rows = np.flatnonzero(stays == kept)
            beside = np.append(grid.branch_to[grid.branch_from == left], grid.branch_from[grid.branch_to == left])
            wanted[rows[np.isin(moves[rows], beside)]] = True
        return self._ties_at(np.flatnonzero(wanted))

    def _ties_at(self, rows: Ints) -> Found:
        for one, other, km in zip(*(column[rows].tolist() for column in self._pairs), strict=True):
            yield NewTie(one, other, km), self._footprints.of_nodes(one, other)

    @cached_property
    def _pairs(self) -> _StationPairs:
        """All stations that a tie may join, both ways round."""
        import shapely

        grid, settings = self._grid, self._network.settings.suggest
        scale_km, *_ = km_per_unit(self._network)
        points = node_coordinates(self._network) * scale_km * settings.route_factor
        feeder, kv = self._footprints.feeder_of_element[: grid.node_count], np.nan_to_num(grid.node_kv)
        has_switch = np.isin(np.arange(grid.node_count), grid.switch_node)
        is_station = (
            (feeder != NONE) & ~np.isnan(points[:, 0]) & ~((kv > 0) & (kv < 1)) & (has_switch | (grid.node_p_kw > 0))
        )
        nodes = np.flatnonzero(is_station)
        places = shapely.points(points[nodes])
        first, second = nodes[shapely.STRtree(places).query(places, predicate="dwithin", distance=settings.max_tie_km)]
        laid = np.append(pair_key(grid.branch_from, grid.branch_to), pair_key(grid.branch_to, grid.branch_from))
        joined = np.isin(pair_key(first, second), laid)
        wanted = (first != second) & (kv[first] == kv[second]) & ~joined
        first, second = first[wanted], second[wanted]
        length_km = np.maximum(np.hypot(*(points[first] - points[second]).T).round(3), _LEAST_TIE_KM)
        return _StationPairs(first, second, length_km)


def _nearest_pairs(node: Ints, far_feeder: Ints, length_km: Floats, own_feeder: Ints) -> Ints:
    """For each node: its nearest node in each of the nearest other feeders, and in its own, which can close a spur."""
    order = np.lexsort((length_km, far_feeder, node))
    rows = order[np.append(True, (np.diff(node[order]) != 0) | (np.diff(far_feeder[order]) != 0))]
    is_own = far_feeder[rows] == own_feeder[rows]
    rows = rows[np.lexsort((length_km[rows], is_own, node[rows]))]
    rank = np.arange(len(rows)) - np.searchsorted(node[rows], node[rows])
    return rows[(rank < _NEAREST_FEEDERS) | (far_feeder[rows] == own_feeder[rows])]
