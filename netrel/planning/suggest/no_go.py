"""Areas that no new cable may cross."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netrel.graph.array_types import Flags
from netrel.network.coordinates import node_coordinates
from netrel.network.network import Network


def crosses(areas: Any, routes: NDArray[Any]) -> Flags:
    import shapely

    shapely.prepare(areas)
    return np.asarray(shapely.intersects(areas, routes), dtype=np.bool_)


def barred_branches(network: Network, areas: Any) -> Flags:
    """By branch: its `geometry` crosses, or else the straight line between its ends."""
    import shapely

    grid, points = network.grid, node_coordinates(network)
    routes = shapely.from_wkt(network.column("branches", "geometry").to_numpy(dtype=object), on_invalid="ignore")
    ends = np.stack([points[grid.branch_from], points[grid.branch_to]], axis=1)
    is_straight = shapely.is_missing(routes) & ~np.isnan(ends).any(axis=(1, 2))
    routes[is_straight] = shapely.linestrings(ends[is_straight])
    return crosses(areas, routes)
