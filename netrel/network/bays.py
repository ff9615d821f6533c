"""The bays of a station: links and the mere points between them, which carry switches in a row."""

import numpy as np

from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, components, first_by
from netrel.network.grid import Grid


def bay_of_switches(grid: Grid) -> Ints:
    """By switch: a number that it shares with the others in its bay."""
    return _bays(grid)[_element_of_switches(grid)]


def station_of_switches(grid: Grid) -> Ints:
    """By switch: its node or, if that is a point in a bay, the first station that the bay leads to."""
    bay, (link, node) = _bays(grid), _ends_of_links(grid)
    at_station = grid.node_stations[node] > 0
    station_of_bay = first_by(bay[link[at_station]], node[at_station], grid.element_count)
    found = station_of_bay[bay[grid.switch_node]]
    return np.where((grid.node_stations[grid.switch_node] > 0) | (found == NONE), grid.switch_node, found)


def _element_of_switches(grid: Grid) -> Ints:
    return np.where(grid.node_stations[grid.switch_node] > 0, grid.node_count + grid.switch_branch, grid.switch_node)


def _bays(grid: Grid) -> Ints:
    """By element."""
    link, node = _ends_of_links(grid)
    is_point = grid.node_stations[node] == 0
    return components(grid.element_count, link[is_point], node[is_point])


def _ends_of_links(grid: Grid) -> tuple[Ints, Ints]:
    """The link as an element, and the node."""
    links = np.flatnonzero(grid.branch_is_link)
    return np.tile(grid.node_count + links, 2), np.append(grid.branch_from[links], grid.branch_to[links])
