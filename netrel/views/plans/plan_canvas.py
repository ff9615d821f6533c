"""Drawing the steps of a plan, and the areas that it avoids, on a coloured grid."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path
from shapely.geometry.polygon import orient

from netrel.graph.array_types import Floats
from netrel.graph.arrays import NONE
from netrel.views.colours.colouring import Colouring, counted
from netrel.views.maps.canvas import Canvas
from netrel.views.maps.labels import Label
from netrel.views.maps.symbols import INK
from netrel.views.plans.badges import KINDS, draw_badges

_NO_GO_FILL, _NO_GO_EDGE = "#f1ecdf", "#b8aa85"
_MOST_STATIONS_NAMED = 10
_ARROW_BEND = 0.35
# Below this size of a node the grid is a haze, from which a rare change has to stand out.
_HAZE_PT, _RARE = 2.6, 0.15


class PlanCanvas(Canvas):
    """`steps` are as `plan.py` locates them: with the rows `node`, `other_node` and `cable` of the network."""

    def paint_changes(self, colouring: Colouring) -> None:
        is_rare = colouring.changed_nodes[self._nodes].mean() < _RARE
        boost = max(_HAZE_PT / self._size_pt, 1) if is_rare else 1
        shades = [replace(one, weight=one.weight * (boost if one.is_change else 1)) for one in colouring.shades]
        self.paint(replace(colouring, shades=shades, captions={}))

    def shade_areas(self, areas: shapely.Geometry) -> bool:
        """Tells whether any of them is in view."""
        (left, right), (bottom, top) = self._ax.get_xlim(), self._ax.get_ylim()
        parts = shapely.get_parts(shapely.get_parts(areas))
        parts = shapely.get_parts(shapely.intersection(parts, shapely.box(left, bottom, right, top)))
        parts = parts[~shapely.is_empty(parts)]
        polygons, lines = (parts[shapely.get_dimensions(parts) == dimension] for dimension in (2, 1))
        if len(polygons):
            # A hole stays open only if it runs against its outline.
            rings = shapely.get_rings([orient(polygon) for polygon in polygons])
            path = Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))
            self._ax.add_artist(PathPatch(path, fc=_NO_GO_FILL, ec=_NO_GO_EDGE, lw=0.7, zorder=0.1))
            self._key("no new cable here", marker="s", markersize=11, mfc=_NO_GO_FILL, mec=_NO_GO_EDGE, linestyle="")
        if len(lines):
            routes = [shapely.get_coordinates(line) for line in lines]
            self._ax.add_collection(LineCollection(routes, colors=_NO_GO_EDGE, lw=2.5, zorder=0.2), autolim=False)
            self._key("no new cable across", color=_NO_GO_EDGE, lw=2.5)
        return bool(len(polygons) + len(lines))

    def mark_steps(self, steps: pd.DataFrame, numbered: int) -> None:
        """The first `numbered` get a badge, and the others only their kind's symbol."""
        if steps.empty:
            return
        self._key(" ", linestyle="")
        scale = 1.0 if len(steps) == numbered else 0.55
        for measure, kind in KINDS.items():
            own = steps[steps["measure"] == measure]
            if own.empty:
                continue
            style = {"marker": kind.marker, "markersize": 11 * kind.size, "color": kind.colour, "mec": "white"}
            self._key(counted(kind.label, len(own)), lw=3 * kind.is_cable, markeredgewidth=0.6, **style)
            if kind.is_cable:
                cables = np.isin(np.arange(len(self._branches)), own["cable"])
                width = scale * float(np.clip(0.55 * self._size_pt, 3, 4.5))
                zorder = 4.2 if self._size_pt > _HAZE_PT else 7.2  # in a haze, the nodes would hide a short cable
                self._lines(cables, width + 2 * scale, zorder, colors="white", capstyle="round")
                self._lines(cables, width, zorder + 0.1, colors=kind.colour, capstyle="round")
            elif measure == "open_point":
                self._mark_moves(own, scale)
        elements = np.where(steps["cable"] == NONE, steps["node"], self._grid.node_count + steps["cable"])
        steps = steps.assign(element=elements)
        self._mark_unnumbered(steps[numbered:])
        self._mark_numbered(steps[:numbered])

    def _mark_moves(self, moves: pd.DataFrame, scale: float) -> None:
        moves = moves[(moves["other_node"] != NONE) & (moves["other_node"] != moves["node"])]
        if moves.empty:
            return
        colour, points, size = KINDS["open_point"].colour, self._layout.points, scale * max(self._size_pt + 3, 6)
        style = {"marker": "D", "markerfacecolor": "none", "markeredgecolor": colour, "markeredgewidth": 1.5}
        self._mark(points[moves["other_node"]], "where it was open", size, 8, **style)
        for old, new in zip(points[moves["other_node"]], points[moves["node"]], strict=True):
            arrow = FancyArrowPatch(
                old,
                new,
                arrowstyle="-|>",
                connectionstyle=f"arc3,rad={_ARROW_BEND}",
                shrinkA=0.55 * size,
                shrinkB=0.4 * size,
            )
            arrow.set(color=colour, lw=1.3 * scale, mutation_scale=10 * scale, zorder=8)
            self._ax.add_artist(arrow)
        self._symbols.append(points[moves["other_node"]])

    def _midway(self, element: int) -> Floats:
        if element < self._grid.node_count:
            return self._layout.points[element]
        route = shapely.LineString(self._layout.routes[element - self._grid.node_count])
        return shapely.get_coordinates(route.interpolate(0.5, normalized=True))[0]

    def _mark_unnumbered(self, steps: pd.DataFrame) -> None:
        """Around the station, so that its colour still shows. The colour of a cable says enough."""
        steps = steps[steps["cable"] == NONE]
        steps, size = steps.drop_duplicates(["element", "measure"]), float(np.clip(self._size_pt, 3.8, 5.5))
        turn = np.pi / 4 - 0.4 * np.pi * steps.groupby("element").cumcount().to_numpy()
        shifts = 0.45 * (self._size_pt + size) * np.column_stack([np.cos(turn), np.sin(turn)])
        anchors = self._layout.points[steps["node"]]
        places = self._ax.transData.inverted().transform((self._in_points(anchors) + shifts) * self._ax.figure.dpi / 72)
        for measure, kind in KINDS.items():
            if (own := (steps["measure"] == measure).to_numpy()).any():
                style = {"marker": kind.marker, "markerfacecolor": kind.colour, "markeredgecolor": "white"}
                self._mark(places[own], None, size * kind.size, 8.5, **style)

    def _in_points(self, places: Floats) -> Floats:
        self._ax.apply_aspect()
        return self._ax.transData.transform(places) * 72 / self._ax.figure.dpi

    def _along_work(self, steps: pd.DataFrame) -> Floats:
        """Points on the cables and the arrows of these steps."""
        along, found = np.linspace(0, 1, 12), [np.empty((0, 2))]
        for cable in steps["cable"][steps["cable"] != NONE]:
            route = shapely.LineString(self._in_points(self._layout.routes[cable]))
            found.append(shapely.get_coordinates(shapely.line_interpolate_point(route, along, normalized=True)))
        moves = steps[(steps["measure"] == "open_point") & (steps["other_node"] != NONE)]
        for ends in moves[["other_node", "node"]].to_numpy():
            old, new = self._in_points(self._layout.points[ends])
            bend = 2 * _ARROW_BEND * (new - old)[::-1] * [1, -1]
            found.append(old + np.outer(along, new - old) + np.outer(along * (1 - along), bend))
        return np.vstack(found)

    def _mark_numbered(self, steps: pd.DataFrame) -> None:
        groups = [rows for _, rows in steps.groupby("element", sort=False)]
        places = np.array([self._midway(rows["element"].iloc[0]) for rows in groups])
        work = self._ax.transData.inverted().transform(self._along_work(steps) * self._ax.figure.dpi / 72)
        self._reserved += draw_badges(self._ax, groups, places, np.vstack(self._symbols), work)
        self._mark(places, None, 3.6, 10, marker="o", markerfacecolor=INK, markeredgecolor="white")

    def name_stations(self, steps: pd.DataFrame) -> None:
        """In a short plan, those where the work is."""
        far_ends = steps["other_node"][steps["measure"].isin(["tie", "open_point"]) & (self._size_pt > _HAZE_PT)]
        names = {node: self._names[node] for node in far_ends if node != NONE}
        names |= dict(zip(steps["node"], steps["station_name"], strict=True))
        if len(names) > _MOST_STATIONS_NAMED:
            return
        self._labels[:0] = [Label(name, self._layout.points[node], True, 2) for node, name in names.items()]
        self._named |= names.keys()
