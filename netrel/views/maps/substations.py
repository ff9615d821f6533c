"""The busbars that a map draws as one substation."""

from dataclasses import replace

import numpy as np

from netrel.engine.feeder_shape import feeder_shape
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, any_by
from netrel.network.network import Network
from netrel.results.result import Result
from netrel.views.maps.layout import Layout
from netrel.views.node_names import main_busbar_first

# Busbars nearer than this on paper would crowd each other, but those far apart on the ground are not one site.
_REACH_PT, _LEAST_REACH_PT, _SITE_KM = 30, 4, 0.5


def find_substations(result: Result, layout: Layout, shown_nodes: Flags, points_per_unit: float) -> Ints:
    """By node: the node at which its substation is drawn, or NONE.

    That is an infeed, or else a busbar from which several feeders leave, or one feeder behind a transformer.
    """
    grid, shape = result.network.grid, feeder_shape(result.workings.topology)
    count, is_busbar = grid.node_count, shape.in_substation[: grid.node_count] & shown_nodes
    ends = np.append(grid.branch_from, grid.branch_to)
    feeders = np.bincount(np.append(grid.branch_from[shape.heads], grid.branch_to[shape.heads]), minlength=count)
    is_transformer = (result.network.column("branches", "kind") == "transformer").to_numpy()
    has_transformer = any_by(ends, np.tile(is_transformer, 2), count)
    is_supply = np.isin(np.arange(count), layout.supply_points)
    centres = np.flatnonzero(is_busbar & (is_supply | (feeders + has_transformer > 1)))

    reach_pt = float(_REACH_PT)
    if layout.km_per_unit is not None:
        reach_pt = np.clip(_SITE_KM / layout.km_per_unit[0] * points_per_unit, _LEAST_REACH_PT, _REACH_PT)
    places = layout.points * [1, layout.y_stretch] * points_per_unit
    drawn_at, free = np.full(count, NONE), np.flatnonzero(is_busbar)
    for centre in centres[np.lexsort((-feeders[centres], ~is_supply[centres]))].tolist():
        if drawn_at[centre] == NONE:
            is_near = np.hypot(*(places[free] - places[centre]).T) <= reach_pt
            drawn_at[free[is_near]], free = centre, free[~is_near]
    return drawn_at


def main_busbars(network: Network, drawn_at: Ints) -> dict[int, int]:
    """By substation, the busbar that it is called after."""
    found: dict[int, int] = {}
    for node in main_busbar_first(network, np.flatnonzero(drawn_at != NONE).tolist()):
        found.setdefault(int(drawn_at[node]), node)
    return found


def gathered(result: Result, layout: Layout, drawn_at: Ints) -> Layout:
    """With the busbars of each substation at one point, from which its cables leave."""
    grid, routes = result.network.grid, list(layout.routes)
    points = np.where((drawn_at == NONE)[:, None], layout.points, layout.points[drawn_at])
    one, other = drawn_at[grid.branch_from], drawn_at[grid.branch_to]
    for branch in np.flatnonzero((one != NONE) | (other != NONE)).tolist():
        bends = routes[branch][1:-1] if one[branch] != other[branch] else np.empty((0, 2))
        routes[branch] = np.vstack([points[grid.branch_from[branch]], bends, points[grid.branch_to[branch]]])
    return replace(layout, points=points, routes=routes)
