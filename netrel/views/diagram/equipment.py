"""Which symbols each switch and node gets."""

import numpy as np

from netrel.graph.array_types import Flags
from netrel.graph.arrays import any_by
from netrel.network.grid import end_switches
from netrel.network.network import Network

_MARKS = ((), ("remote_control",), ("remote_signal",), ("remote_control", "remote_signal"))


class Equipment:
    def __init__(self, network: Network, in_substation: Flags) -> None:
        grid, kinds = network.grid, network.column("switches", "kind").to_numpy(dtype=object)
        self.at_ends: list[list[int]] = end_switches(grid).tolist()
        stays_inside = (in_substation[grid.branch_from] & in_substation[grid.branch_to])[grid.switch_branch]
        special = {
            "open_breaker": grid.switch_open & (kinds == "breaker"),
            "open_disconnector": grid.switch_open & (kinds == "disconnector") & stays_inside,
            "open": grid.switch_open,
            "fuse_saving": grid.switch_fuse_saving,
            "reclosing": grid.switch_reclosing,
        }
        self.switch_shapes: list[str] = np.select(list(special.values()), list(special), kinds).tolist()
        marks = (grid.switch_remote_control + 2 * grid.switch_remote_signal).tolist()
        self.switch_marks = [_MARKS[number] for number in marks]
        self._open = set(np.flatnonzero(grid.switch_open).tolist())
        self.signalling = set(np.flatnonzero(grid.node_signalling_stations).tolist())
        generators = network.column("generators", "node")
        self.generating = set(np.flatnonzero(network.ids("nodes").isin(generators)).tolist())
        self.loaded = set(np.flatnonzero((grid.node_p_kw != 0) | (grid.node_customers != 0)).tolist())
        self.joints = set(np.flatnonzero(grid.node_stations == 0).tolist())
        ends = np.append(grid.branch_from, grid.branch_to)
        has_link, has_line = (
            any_by(ends, np.tile(kind, 2), grid.node_count) for kind in (grid.branch_is_link, grid.branch_is_line)
        )
        is_bay_point = (grid.node_stations == 0) & (has_link | ~has_line) & ~grid.node_has_element
        self.bay_points = set(np.flatnonzero(is_bay_point).tolist())  # which go without a name
        marked = grid.switch_node[grid.switch_remote_control | grid.switch_remote_signal]
        self.with_marks = set(marked.tolist()) | self.signalling | self.generating

    def is_open(self, switch: int) -> bool:
        return switch in self._open
