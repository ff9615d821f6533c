"""A feeder diagram for a grid without coordinates: feeders run to the right, and spurs drop below them."""

import math
import re
from itertools import chain

import numpy as np

from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.array_types import Floats
from netrel.network.network import Network

_MOST_ROWS_IN_ONE_PANEL = 60
_PANEL_GAP = 3
_ARC = np.linspace(0, 1, 9)[:, None]


def feeder_diagram(network: Network, topology: Topology) -> tuple[Floats, list[Floats]]:
    """The place of each node and the route of each branch. They depend on the ids, and not on the order of rows."""
    grid = network.grid
    roots, children, branch_above = _forest(network, topology)
    points, breaks = _rows_and_columns(
        roots, children, feeder_shape(topology).in_substation[: grid.node_count].tolist()
    )
    panel = _wrap(points, breaks)

    routes, seen = {}, dict[tuple[int, int], int]()
    for branch in np.argsort(grid.branch_preference).tolist():
        one, other = int(grid.branch_from[branch]), int(grid.branch_to[branch])
        if branch in (branch_above[one], branch_above[other]):
            upper, lower = (one, other) if branch == branch_above[other] else (other, one)
            route = _elbow(points[upper], points[lower], panel[upper] != panel[lower])[:: 1 if upper == one else -1]
        else:
            count = seen[min(one, other), max(one, other)] = seen.get((min(one, other), max(one, other)), 0) + 1
            route = _arc(points[one], points[other], count)
        routes[branch] = route * [1, -1]
    return points * [1, -1], [routes[branch] for branch in sorted(routes)]


def natural_key(name: str) -> list[tuple[int, str]]:
    """A2 before A10."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"(\d+)", name)]


def _forest(network: Network, topology: Topology) -> tuple[list[int], list[list[int]], list[int]]:
    """Breadth first over closed branches. What those do not reach hangs on an open one, or stands alone."""
    grid, keys = network.grid, list(map(natural_key, network.ids("nodes").tolist()))
    order = sorted(range(grid.node_count), key=keys.__getitem__)
    rank = np.argsort(order).tolist()
    links: list[list[tuple[int, int, int, int]]] = [[] for _ in order]
    ends = zip(grid.branch_from.tolist(), grid.branch_to.tolist(), grid.branch_preference.tolist(), strict=True)
    for branch, (one, other, preference) in enumerate(ends):
        links[one].append((rank[other], preference, other, branch))
        links[other].append((rank[one], preference, one, branch))

    roots, children, branch_above = [], [list[int]() for _ in order], [-1] * len(order)
    reached, conducts = [False] * len(order), topology.conducts.tolist()
    # All infeeds go first, so that no supply area hangs on an open point of another.
    infeeds = sorted(grid.infeed_nodes.tolist(), key=rank.__getitem__)
    for tops in chain([infeeds], ([node] for node in order if not reached[node])):
        roots += tops
        entries = [(-1, top, -1) for top in tops]
        for above, start, tie in entries:
            queue = [(above, start, tie)]
            for parent, node, via in queue:
                if not reached[node]:
                    reached[node], branch_above[node] = True, via
                    if parent >= 0:
                        children[parent].append(node)
                    for *_, far, branch in sorted(links[node]):
                        (queue if conducts[branch] else entries).append((node, far, branch))
    return roots, children, branch_above


def _rows_and_columns(
    roots: list[int], children: list[list[int]], in_substation: list[bool]
) -> tuple[Floats, list[int]]:
    """Also gives the rows at which a panel may start. Far spurs are placed first, so no line crosses another."""
    order = list(roots)
    for node in order:
        order += children[node]
    depth = [0] * len(children)
    for node in reversed(order):
        depth[node] = 1 + max((depth[child] for child in children[node]), default=0)

    points, breaks = np.zeros((len(children), 2)), []
    floor = np.full(max(depth) + 2, -1)
    waiting = [(root, 0, True) for root in reversed(roots)]
    while waiting:
        node, column, starts_feeder = waiting.pop()
        span = slice(max(column - 1, 0), column + depth[node])
        row = int(floor.max() if starts_feeder else floor[span].max()) + 1
        if row and not column and in_substation[node]:
            row += 1  # a blank row between supply areas
        floor[span] = row
        if starts_feeder:
            breaks.append(row)
        while True:
            points[node], column = (column, row), column + 1
            if not children[node]:
                break
            # At a busbar the feeders keep their order. Elsewhere the longest branch goes straight on.
            onward = children[node][0] if in_substation[node] else max(children[node], key=depth.__getitem__)
            waiting += [(child, column, in_substation[node]) for child in reversed(children[node]) if child != onward]
            node = onward
    return points, breaks


def _wrap(points: Floats, breaks: list[int]) -> list[int]:
    """Set a tall diagram in panels side by side, and give each node's panel."""
    width, height = points.max(axis=0) + np.array([_PANEL_GAP, 1])
    count = max(round(math.sqrt(1.4 * height / width)), 2) if height > _MOST_ROWS_IN_ONE_PANEL else 1
    starts = np.unique(np.array(breaks)[np.searchsorted(breaks, np.arange(count) * height / count, side="right") - 1])
    panel = np.searchsorted(starts, points[:, 1], side="right") - 1
    points += np.column_stack([panel * width, -starts[panel]])
    return panel.tolist()


def _elbow(upper: Floats, lower: Floats, in_other_panel: bool) -> Floats:
    if in_other_panel:
        return np.array([upper, [upper[0], -1], [lower[0] - 1, -1], [lower[0] - 1, lower[1]], lower])
    return np.array([upper, lower] if upper[1] == lower[1] else [upper, [upper[0], lower[1]], lower])


def _arc(one: Floats, other: Floats, number: int) -> Floats:
    """Bowed, so that it is not mistaken for the lines that it runs along."""
    across = np.array([other[1] - one[1], one[0] - other[0]]) / max(math.dist(one, other), 1e-9)
    across *= 1 if (across[0], -across[1]) > (0, 0) else -1
    return (
        one
        + (other - one) * _ARC
        + across * 4 * _ARC * (1 - _ARC) * (0.3 * number + 0.04 * min(math.dist(one, other), 15))
    )
