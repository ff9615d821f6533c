"""Where every node and branch is drawn on a map."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import any_by, running_total, total_by
from netrel.network.coordinates import km_per_unit, node_coordinates
from netrel.network.grid import Grid
from netrel.network.network import Network
from netrel.problems import InputError, Notice, Problem, count_of, some_of
from netrel.views.diagram.layout.own import is_placed_as_drawn

LAYOUTS = ("auto", "map", "diagram", "new-diagram")
# With more of the nodes than this to guess, a map would mislead.
_MOST_GUESSED_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Layout:
    points: Floats
    routes: list[Floats]  # each from its `from` node to its `to` node
    km_per_unit: Floats | None  # of x and y; None where the coordinates are not to scale
    supply_points: Ints  # the nodes that get an infeed's symbol
    hidden_nodes: Flags
    notices: tuple[Notice, ...]

    @property
    def y_stretch(self) -> float:
        """How much longer a unit of y is than a unit of x: above 1 for latitude."""
        return 1.0 if self.km_per_unit is None else float(self.km_per_unit[1] / self.km_per_unit[0])

    def switch_places(self, grid: Grid, switches: Ints, offset: float) -> Floats:
        branches = grid.switch_branch[switches]
        return self.end_places(branches, grid.switch_node[switches] != grid.branch_from[branches], offset)

    def end_places(self, branches: Ints, is_to_end: Flags, offset: float) -> Floats:
        """A little way into each branch from one of its ends."""
        if not len(branches):
            return np.empty((0, 2))
        corners, along, first = self._strung_together
        start, stop = along[first[branches]], along[first[branches + 1] - 1]
        distance = np.minimum(offset, 0.35 * (stop - start))
        wanted = np.where(is_to_end, stop - distance, start + distance)
        return np.column_stack([np.interp(wanted, along, axis) for axis in corners.T])

    @cached_property
    def _strung_together(self) -> tuple[Floats, Floats, Ints]:
        """All routes as one line: its corners, the distance to each, and the first corner of each route."""
        corners = np.concatenate(self.routes)
        along = np.append(0, np.cumsum(np.hypot(*(np.diff(corners, axis=0) * [1, self.y_stretch]).T)))
        return corners, along, running_total(np.fromiter(map(len, self.routes), np.int64))


def _has_coordinates(network: Network) -> bool:
    points = node_coordinates(network)
    known = points[~np.isnan(points[:, 0])]
    return bool(len(known) and np.ptp(known, axis=0).any())


def shows_as_diagram(network: Network, topology: Topology, choice: str, notices: list[Notice]) -> bool:
    """`choice` is one of LAYOUTS."""
    if choice not in LAYOUTS:
        raise InputError([Problem(f"There is no layout '{choice}'.", f"Choose from {', '.join(LAYOUTS)}.", "--layout")])
    if choice != "auto":
        return choice != "map"
    if not _has_coordinates(network) or is_placed_as_drawn(network):
        return True
    missing = np.isnan(node_coordinates(network)[:, 0])
    guessed = missing & ~_supply_points(topology, missing)[0]
    if is_misleading := bool(guessed.mean() > _MOST_GUESSED_SHARE):
        text = f"Drawn as a diagram, as {count_of(guessed.sum(), 'node has', 'nodes have')} no coordinates."
        notices.append(Notice("note", text))
    return is_misleading


def lay_out(network: Network, topology: Topology) -> Layout:
    if not _has_coordinates(network):
        raise InputError(
            [Problem("The nodes have no coordinates.", "Fill in x and y, or leave this option out.", "--layout")]
        )
    grid, points = network.grid, node_coordinates(network)
    missing = np.isnan(points[:, 0])
    hidden, supply_points = _supply_points(topology, missing)
    guessed = missing & ~hidden
    scale, unit, guess = km_per_unit(network)
    notices = [guess] if guess and unit == "degrees" else []
    if guessed.any():
        notices.append(
            Notice(
                "note",
                f"Unplaced, and drawn beside their neighbours: {some_of(network.ids('nodes').array[guessed])}.",
            )
        )
    _place_by_neighbours(grid, points)
    routes = branch_routes(network, points, notices)
    return Layout(points, routes, None if unit == "diagram units" else scale, supply_points, hidden, tuple(notices))


def lies_alike(first: Network, one: Topology, second: Network, other: Topology) -> bool:
    """Whether `lay_out` would give both the same, which is much quicker to tell."""

    def basis(network: Network, topology: Topology) -> list[Ints | Flags | Floats]:
        points, grid = node_coordinates(network), network.grid
        return [points, grid.branch_from, grid.branch_to, *_supply_points(topology, np.isnan(points[:, 0]))]

    return (
        first.settings.map == second.settings.map
        and all(
            first.column("branches", name).equals(second.column("branches", name)) for name in ("geometry", "length_km")
        )
        and all(
            np.array_equal(*pair, equal_nan=True) for pair in zip(basis(first, one), basis(second, other), strict=True)
        )
    )


def _supply_points(topology: Topology, unplaced: Flags) -> tuple[Flags, Ints]:
    """The nodes to hide, and those that get an infeed's symbol.

    An infeed without coordinates that only has links joins supply points. It is nowhere, so they get the symbol.
    """
    grid, count = topology.grid, topology.grid.node_count
    near, far = np.append(grid.branch_from, grid.branch_to), np.append(grid.branch_to, grid.branch_from)
    conducts, is_link = np.tile(topology.conducts, 2), np.tile(grid.branch_is_link, 2)
    is_infeed = np.isin(np.arange(count), grid.infeed_nodes)
    hidden = is_infeed & unplaced & any_by(near, conducts, count) & ~any_by(near, ~is_link, count)
    return hidden, np.flatnonzero((is_infeed & ~hidden) | any_by(far, hidden[near] & conducts, count))


def _place_by_neighbours(grid: Grid, points: Floats) -> None:
    near, far = np.append(grid.branch_from, grid.branch_to), np.append(grid.branch_to, grid.branch_from)
    low, step = np.nanmin(points, axis=0), 0.012 * (np.nanmax(points, axis=0) - np.nanmin(points, axis=0)).max()
    while (missing := np.isnan(points[:, 0])).any():
        known = missing[near] & ~missing[far]
        if not known.any():
            points[np.argmax(missing)] = low = low + np.array([2 * step, 0])
            continue
        count = np.bincount(near[known], minlength=len(points))
        placed = np.flatnonzero(count)
        centre = np.column_stack(
            [total_by(near[known], points[far[known], axis], len(points))[placed] for axis in (0, 1)]
        )
        turn = 2.4 * np.arange(len(placed))  # so that two nodes beside the same one do not coincide
        points[placed] = centre / count[placed, None] + step * np.column_stack([np.cos(turn), np.sin(turn)])


def branch_routes(network: Network, points: Floats, notices: list[Notice]) -> list[Floats]:
    """Along the geometry where there is one, whichever way it was drawn, and always from node to node."""
    import shapely

    grid, texts = network.grid, network.column("branches", "geometry")
    routes = list(np.stack([points[grid.branch_from], points[grid.branch_to]], axis=1))
    given = np.flatnonzero((texts != "").to_numpy())
    with np.errstate(invalid="ignore"):
        shapes = shapely.line_merge(
            shapely.from_wkt(texts.array[given].to_numpy(dtype=object), on_invalid="ignore"), directed=False
        )
    reach = np.hypot(*(np.nanmax(points, axis=0) - np.nanmin(points, axis=0))) if np.isfinite(points).any() else np.inf
    unusable = []
    for branch, shape in zip(given.tolist(), shapes, strict=True):
        line, ends = shapely.get_coordinates(shape), routes[branch]
        gaps = (
            [np.nansum(np.hypot(*(line[pick] - ends).T)) for pick in ([0, -1], [-1, 0])] if len(line) > 1 else [np.inf]
        )
        if (
            shapely.get_type_id(shape) != shapely.GeometryType.LINESTRING
            or not np.isfinite(line).all()
            or min(gaps) > reach
        ):
            unusable.append(branch)
            continue
        route = np.vstack([ends[:1], line[:: 1 if gaps[0] <= gaps[1] else -1], ends[1:]])
        route = route[~np.isnan(route[:, 0])]
        routes[branch] = (
            route[np.append(True, np.diff(route, axis=0).any(axis=1))] if np.ptp(route, axis=0).any() else ends
        )
    if unusable:
        text = f"The geometry of {some_of(network.ids('branches').array[unusable])} is no line near its nodes"
        notices.append(Notice("warning", f"{text}, so it is drawn straight. Write LINESTRING (x y, x y)."))
    return routes
