"""Where the page's map draws each node, branch and switch."""

from typing import Any, NamedTuple

import numpy as np

from netrel.engine.feeder_shape import feeder_shape
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE
from netrel.results.result import Result
from netrel.views.language.language import Language
from netrel.views.maps.layout import Layout
from netrel.views.maps.substations import find_substations
from netrel.views.maps.symbols import SWITCH_SYMBOLS, signalling_stations, switch_symbols

# Map coordinates are whole numbers, so many across the grid.
_STEPS_ACROSS = 1_000_000
_POINTS_ACROSS = 600  # about the size of the whole grid on the page


class MapFrame(NamedTuple):
    """All studies share the corner and the step, so that switching between them leaves the view in place."""

    origin: Floats
    unit: float
    y_stretch: float

    @classmethod
    def around(cls, layouts: list[Layout]) -> "MapFrame":
        points = np.vstack([layout.points for layout in layouts])
        return cls(points.min(axis=0), float(np.ptp(points, axis=0).max() or 1) / _STEPS_ACROSS, layouts[0].y_stretch)

    def on_map(self, places: Floats) -> Ints:
        return np.round((places - self.origin) * [1, -self.y_stretch] / self.unit).astype(np.int64)

    def on_the_ground(self, steps: Floats) -> Floats:
        """In the network's own coordinates."""
        return steps * self.unit / [1, -self.y_stretch] + self.origin


def map_places(results: list[Result], layouts: list[Layout], language: Language) -> list[dict[str, Any]]:
    frame = MapFrame.around(layouts)
    return [places_in(frame, result, layout, language) for result, layout in zip(results, layouts, strict=True)]


def places_in(
    frame: MapFrame, result: Result, layout: Layout, language: Language, with_all_ends: bool = False
) -> dict[str, Any]:
    """`with_all_ends` adds where a switch would be at the `from` and the `to` end of each branch."""
    on_map, unit = frame.on_map, frame.unit
    grid, symbol = result.network.grid, switch_symbols(result.network)
    marked = np.flatnonzero((symbol != NONE) & ~layout.hidden_nodes[grid.switch_node])
    steps = np.hypot(*(layout.points[grid.branch_from] - layout.points[grid.branch_to]).T)
    spacing = float(np.median(steps[steps > 0])) if steps.any() else 1000 * unit
    in_substation = feeder_shape(result.workings.topology).in_substation
    drawn_at = find_substations(result, layout, ~layout.hidden_nodes, _POINTS_ACROSS / (_STEPS_ACROSS * unit))
    offset, ends = 0.6 * spacing, np.arange(2 * len(layout.routes))
    places = {
        "hasMap": True,
        "symbols": [symbol._asdict() | {"label": language.say(symbol.label)} for symbol in SWITCH_SYMBOLS],
        "kmPerStep": None if layout.km_per_unit is None else layout.km_per_unit[0] * unit,
        "node.places": on_map(layout.points).ravel().tolist(),
        "node.hidden": np.flatnonzero(layout.hidden_nodes).tolist(),
        "signalling": np.flatnonzero(signalling_stations(result) & ~layout.hidden_nodes).tolist(),
        "supplyPoints": layout.supply_points.tolist(),
        "substations": np.union1d(drawn_at[drawn_at != NONE], layout.supply_points).tolist(),
        "spacing": spacing / unit,
        "branch.bends": {
            branch: on_map(route[1:-1]).ravel().tolist() for branch, route in enumerate(layout.routes) if len(route) > 2
        },
        "branch.faint": np.flatnonzero(grid.branch_is_link).tolist(),
        "symbol.places": on_map(layout.switch_places(grid, marked, offset)).ravel().tolist(),
        "symbol.kind": symbol[marked].tolist(),
        "symbol.inSubstation": np.flatnonzero(in_substation[grid.switch_node[marked]]).tolist(),
    }
    if with_all_ends:
        places["end.places"] = on_map(layout.end_places(ends // 2, ends % 2 == 1, offset)).ravel().tolist()
    return places
