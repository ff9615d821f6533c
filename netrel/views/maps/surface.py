"""The frame of a map, and the grid painted on it in its colours."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from netrel.graph.array_types import Flags, Floats
from netrel.graph.arrays import NONE
from netrel.results.result import Result
from netrel.views.colours.colouring import PLAIN, Colouring, counted
from netrel.views.language.language import ENGLISH, Language
from netrel.views.maps.labels import Label, shown_text
from netrel.views.maps.layout import Layout
from netrel.views.maps.substations import find_substations, gathered
from netrel.views.maps.symbols import INK
from netrel.views.node_names import node_names

_DEAD = "#7d848d"


class Surface:
    """`shown` is by element. Symbols shrink as the nodes in view get denser."""

    def __init__(self, ax: Axes, result: Result, layout: Layout, shown: Flags, language: Language = ENGLISH) -> None:
        self._result, self._language, self._names = result, language, node_names(result.network)
        self._ax, self._network, self._layout = ax, result.network, layout
        self._grid, self._topology = result.network.grid, result.workings.topology
        self._nodes, self._branches = np.split(shown, [self._grid.node_count])
        self._handles: list[Line2D] = []
        self._labels: list[Label] = []
        self._named: set[int] = set()  # the elements that have a label already
        self._reserved: list[Floats] = []
        self._frame()
        self._drawn_at = find_substations(result, layout, self._nodes, self._points_per_unit)
        self._substations = np.unique(self._drawn_at[self._drawn_at != NONE])
        self._substation_pt = float(np.clip(2.6 * self._size_pt, 17 if len(self._substations) < 10 else 10, 23))
        self._layout = gathered(result, layout, self._drawn_at)
        self._symbols = [self._layout.points[self._nodes]]
        self._large_symbols: list[tuple[Floats, float]] = []  # with their radius in points

    def _frame(self) -> None:
        ax, layout, grid = self._ax, self._layout, self._grid
        drawn = np.vstack(
            [layout.points[self._nodes], *(layout.routes[branch] for branch in np.flatnonzero(self._branches))]
        )
        low, high = drawn.min(axis=0), drawn.max(axis=0)
        stretch = np.array([1, layout.y_stretch])
        margin = 0.06 * (float(((high - low) * stretch).max()) or 1) / stretch
        box = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi
        span = (high - low + 2 * margin) * stretch
        scale = float((box / span).min())
        half = box / scale / stretch / 2
        ax.set(
            xlim=((low + high) / 2)[0] + np.array([-1, 1]) * half[0],
            ylim=((low + high) / 2)[1] + np.array([-1, 1]) * half[1],
        )
        ax.set_aspect(layout.y_stretch)
        ax.set_axis_off()
        steps = (
            np.abs(layout.points[grid.branch_from] - layout.points[grid.branch_to])[self._branches] * stretch * scale
        )
        lengths = np.hypot(*steps.T)
        usual = np.median(lengths[lengths > 0]) if lengths.any() else 50
        self._points_per_unit = scale
        self._size_pt, self._offset = float(np.clip(0.42 * usual, 1.3, 10)), min(0.55 * usual, 16) / scale

    def _mark(self, places: Floats, label: str | None, size: float, zorder: float, **style: Any) -> None:
        style = {"linestyle": "", "markeredgecolor": INK, "markeredgewidth": 0.6, **style}
        edge = style["markeredgewidth"] * min(size / 6, 1) * (size > 2.5 or style["marker"] != "o")
        self._ax.add_line(
            Line2D(places[:, 0], places[:, 1], markersize=size, zorder=zorder, **{**style, "markeredgewidth": edge})
        )
        if size > self._size_pt:
            self._large_symbols.append((places, (0.7 if style["marker"] == "D" else 0.5) * size + edge / 2))
        if label:
            self._key(shown_text(label), markersize=min(max(size, 8), 11), **style)

    def _key(self, label: str, **style: Any) -> None:
        self._handles.append(Line2D([], [], label=label, **style))

    def _lines(self, branches: Flags, width: float, zorder: float, **style: Any) -> None:
        routes = [self._layout.routes[branch] for branch in np.flatnonzero(branches & self._branches)]
        self._ax.add_collection(
            LineCollection(routes, linewidths=width, zorder=zorder, joinstyle="round", **style), autolim=False
        )

    def paint(self, colouring: Colouring) -> None:
        grid, topology, points, size = self._grid, self._topology, self._layout.points, self._size_pt
        width = float(np.clip(0.3 * size, 0.45, 2.4))
        conducts = topology.conducts & topology.live[grid.node_count :]
        faint = grid.branch_is_link
        self._lines(~conducts, 0.55 * width, 1, colors=_DEAD, linestyles=[(0, (3, 2))])
        self._lines(conducts & faint, 0.6 * width, 1, colors=PLAIN)
        self._lines(conducts & ~faint & (colouring.of_branch == NONE), 0.8 * width, 2, colors=PLAIN)
        for number, shade in enumerate(colouring.shades):
            order = 3 + number / len(colouring.shades)
            branches = (conducts & ~faint if shade.weight == 1 else ~faint) & (colouring.of_branch == number)
            if branches.any():
                if size > 2.5:  # a casing, so that the lightest band shows on white
                    self._lines(branches, width * shade.weight + 0.6, 2.5, colors="#8b919a")
                self._lines(branches, width * shade.weight, order, colors=shade.colour)
            nodes = points[self._nodes & (self._drawn_at == NONE) & (colouring.of_node == number)]
            self._mark(
                nodes, shade.label, size * shade.weight, order + 2, marker=shade.marker, markerfacecolor=shade.colour
            )
        plain = self._nodes & (colouring.of_node == NONE)
        self._mark(points[plain & topology.live_nodes], None, 0.6 * size, 4.5, marker="o", markerfacecolor="white")
        if (dead := plain & ~topology.live_nodes).any():
            style = {"marker": "x", "markeredgecolor": _DEAD, "markeredgewidth": 1.6}
            self._mark(
                points[dead],
                counted(self._language.say("never supplied"), dead.sum(), self._language),
                max(size, 4),
                5,
                **style,
            )
        self._paint_substations(colouring)
        self._labels += [Label(text, self._place_of(element), True) for element, text in colouring.captions.items()]
        self._named |= set(colouring.captions)

    def _paint_substations(self, colouring: Colouring) -> None:
        """A stripe for each colour among the busbars and what joins them."""
        one, other = self._drawn_at[self._grid.branch_from], self._drawn_at[self._grid.branch_to]
        drawn_at = np.append(self._drawn_at, np.where(one == other, one, NONE))
        shade = np.append(colouring.of_node, colouring.of_branch)
        alike: dict[tuple[str, ...], list[int]] = {}
        for node in self._substations.tolist():
            shades = np.unique(shade[(drawn_at == node) & (shade != NONE)]).tolist()
            alike.setdefault(tuple(colouring.shades[at].colour for at in shades) or ("white",), []).append(node)
        for colours, nodes in alike.items():
            for colour, (left, right) in zip(colours, pairwise(np.linspace(-1, 1, len(colours) + 1)), strict=True):
                stripe = Path([(left, -1), (right, -1), (right, 1), (left, 1), (left, -1)], closed=True)
                style = {"marker": stripe, "markerfacecolor": colour, "markeredgewidth": 0}
                self._mark(self._layout.points[nodes], None, self._substation_pt, 7.3, **style)

    def _place_of(self, element: int) -> Floats:
        if element < self._grid.node_count:
            return self._layout.points[element]
        route = self._layout.routes[element - self._grid.node_count]
        return (route[(len(route) - 1) // 2] + route[len(route) // 2]) / 2
