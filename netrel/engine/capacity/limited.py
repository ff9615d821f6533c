"""The restorations that met a limit, collected as patterns over the tree of sections."""

import numpy as np

from netrel.engine.capacity.limits import Limit, LimitShares
from netrel.engine.outages import Layer, Patches
from netrel.engine.restoration.restorer import Restoration, Restorer
from netrel.engine.restoration.ways import AHEAD_OF_ZONE, CONNECTED
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, Members


class LimitedRestorations:
    def __init__(self, restorer: Restorer) -> None:
        self._restorer = restorer
        self._patches: list[tuple[int, int, int, int]] = []
        self._shares: list[tuple[int, int, int, float]] = []
        self._count = 0

    def add(self, restoration: Restoration) -> int:
        """The number of its pattern, or NONE if no limit was met."""
        if not restoration.limits:
            return NONE
        plain = AHEAD_OF_ZONE if restoration.staged else CONNECTED
        self._patches += [(self._count, *item, plain) for item in restoration.ways.items() if item[1] != plain]
        waiting_kw: dict[tuple[int, int], float] = {}
        for section, limit in restoration.limits.items():
            # A trace keeps a share for sections with customers but no load.
            waiting_kw[limit[:2]] = waiting_kw.get(limit[:2], 0) + self._restorer.graph.peak_kw[section] + 1e-9
        self._shares += [(self._count, *limit, kw / sum(waiting_kw.values())) for limit, kw in waiting_kw.items()]
        self._count += 1
        return self._count - 1

    def layer(self, pattern_of_event: Ints) -> Layer:
        topology = self._restorer.topology
        tree = topology.section_tree
        pattern, section, ways, replaced = np.array(self._patches, dtype=np.int64).reshape(-1, 4).T
        start = tree.position[section]
        patches = Patches(pattern, start, start + 1, ways, replaced)
        return Layer(tree.position[topology.sections.of_node], tree.size, pattern_of_event, patches)

    def shares(self, pattern_of_event: Ints, trip: Ints, overload_of_trip: dict[int, Limit]) -> LimitShares:
        """An overload that trips bears all of its event. Other limits share it by the load that they keep waiting."""
        first_of_trip = {one: self._count + index for index, one in enumerate(overload_of_trip)}
        rows = [*self._shares, *((first_of_trip[one], *limit[:2], 1.0) for one, limit in overload_of_trip.items())]
        *columns, share = np.array(rows, dtype=np.float64).reshape(-1, 4).T
        pattern, kind, element = (column.astype(np.int64) for column in columns)
        of_trip = np.full(trip.max(initial=0) + 1, NONE)
        for one, number in first_of_trip.items():
            of_trip[one : one + 1] = number
        of_event = np.where(of_trip[trip] != NONE, of_trip[trip], pattern_of_event)
        event = np.flatnonzero(of_event != NONE)
        owner, row = Members(pattern, self._count + len(first_of_trip)).of_each(of_event[event])
        return LimitShares(event[owner], kind[row], element[row], share[row])
