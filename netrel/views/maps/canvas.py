"""Drawing a coloured grid on matplotlib axes."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from netrel.graph.array_types import Flags, Floats
from netrel.graph.arrays import NONE
from netrel.results.result import Result
from netrel.views.maps.changes import ChangedComponents
from netrel.views.maps.colouring import PLAIN, Colouring
from netrel.views.maps.labels import Label, place_labels, shown_text
from netrel.views.maps.layout import Layout
from netrel.views.maps.symbols import BREAKER, INK, SWITCH_SYMBOLS, signalling_stations, switch_symbols

_DEAD, _CHANGED = "#7d848d", "#00a87a"
# With more nodes than this in view, only the key labels are set.
_MOST_NODES_NAMED = 80
_MOST_CHANGES_NAMED = 12


class Canvas:
    """`shown` is by element. Symbols shrink as the nodes in view get denser."""

    def __init__(self, ax: Axes, result: Result, layout: Layout, shown: Flags) -> None:
        self._ax, self._network, self._layout = ax, result.network, layout
        self._grid, self._topology = result.network.grid, result.workings.topology
        self._nodes, self._branches = np.split(shown, [self._grid.node_count])
        self._signalling = signalling_stations(result) & self._nodes
        self._handles: list[Line2D] = []
        self._labels: list[Label] = []
        self._symbols = [layout.points[self._nodes]]
        self._reserved: list[Floats] = []
        self._frame()

    def _frame(self) -> None:
        ax, layout, grid = self._ax, self._layout, self._grid
        drawn = np.vstack(
            [layout.points[self._nodes], *(layout.routes[branch] for branch in np.flatnonzero(self._branches))]
        )
        low, high = drawn.min(axis=0), drawn.max(axis=0)
        stretch = np.array([1, layout.y_stretch])
        self._extent = float(((high - low) * stretch).max()) or 1
        margin = np.array([0.7, 0.7]) + 0.02 * (high - low) if layout.is_diagram else 0.06 * self._extent / stretch
        box = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi
        span = (high - low + 2 * margin) * stretch
        # Fill the axes. A map keeps its proportions, and a diagram's columns and rows stay within reason.
        scale = np.minimum(box / span, [110, 60]) if layout.is_diagram else np.full(2, (box / span).min())
        half = box / scale / stretch / 2
        ax.set(
            xlim=((low + high) / 2)[0] + np.array([-1, 1]) * half[0],
            ylim=((low + high) / 2)[1] + np.array([-1, 1]) * half[1],
        )
        ax.set_aspect("auto" if layout.is_diagram else layout.y_stretch)
        ax.set_axis_off()
        steps = (
            np.abs(layout.points[grid.branch_from] - layout.points[grid.branch_to])[self._branches] * stretch * scale
        )
        lengths = np.hypot(*steps.T)
        usual = scale.min() if layout.is_diagram else np.median(lengths[lengths > 0]) if lengths.any() else 50
        self._size_pt, self._offset = float(np.clip(0.42 * usual, 1.3, 10)), min(0.55 * usual, 16) / scale[0]

    def _mark(self, places: Floats, label: str | None, size: float, zorder: float, **style: Any) -> None:
        style = {"linestyle": "", "markeredgecolor": INK, "markeredgewidth": 0.6, **style}
        edge = style["markeredgewidth"] * min(size / 6, 1) * (size > 2.5 or style["marker"] != "o")
        self._ax.add_line(
            Line2D(places[:, 0], places[:, 1], markersize=size, zorder=zorder, **{**style, "markeredgewidth": edge})
        )
        if label:
            self._handles.append(Line2D([], [], markersize=min(max(size, 8), 11), label=shown_text(label), **style))

    def _lines(self, branches: Flags, width: float, zorder: float, **style: Any) -> None:
        routes = [self._layout.routes[branch] for branch in np.flatnonzero(branches & self._branches)]
        self._ax.add_collection(
            LineCollection(routes, linewidths=width, zorder=zorder, joinstyle="round", **style), autolim=False
        )

    def _switch_places(self, switches: Flags) -> Floats:
        in_view = switches & self._branches[self._grid.switch_branch]
        return self._layout.switch_places(self._grid, np.flatnonzero(in_view), self._offset)

    def paint(self, colouring: Colouring) -> None:
        grid, topology, points, size = self._grid, self._topology, self._layout.points, self._size_pt
        width = float(np.clip(0.3 * size, 0.45, 2.4))
        conducts = topology.conducts & topology.live[grid.node_count :]
        faint = grid.branch_is_link & (not self._layout.is_diagram)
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
            nodes = points[self._nodes & (colouring.of_node == number)]
            self._mark(
                nodes, shade.label, size * shade.weight, order + 2, marker=shade.marker, markerfacecolor=shade.colour
            )
        plain = self._nodes & (colouring.of_node == NONE)
        self._mark(points[plain & topology.live_nodes], None, 0.6 * size, 4.5, marker="o", markerfacecolor="white")
        if (dead := plain & ~topology.live_nodes).any():
            style = {"marker": "x", "markeredgecolor": _DEAD, "markeredgewidth": 1.6}
            self._mark(points[dead], f"never supplied  ({dead.sum():,})", max(size, 4), 5, **style)
        self._labels += [Label(text, self._place_of(element), True) for element, text in colouring.captions.items()]

    def _place_of(self, element: int) -> Floats:
        if element < self._grid.node_count:
            return self._layout.points[element]
        route = self._layout.routes[element - self._grid.node_count]
        return (route[(len(route) - 1) // 2] + route[len(route) // 2]) / 2

    def mark_equipment(self) -> None:
        layout, size = self._layout, self._size_pt
        self._handles.append(Line2D([], [], linestyle="", label=" "))
        supply = layout.points[layout.supply_points[self._nodes[layout.supply_points]]]
        zorder = 4.8 if layout.is_diagram and size > 6 else 7.5
        self._equipment(supply, "infeed", max(2.1 * size, 13), zorder, marker="*", markerfacecolor="white")
        of_switch = switch_symbols(self._network)
        for number, symbol in enumerate(SWITCH_SYMBOLS):
            places, least = self._switch_places(of_switch == number), 0 if number == BREAKER else 2
            style = {"marker": symbol.marker, "markerfacecolor": symbol.colour}
            style |= {"fillstyle": "right", "markerfacecoloralt": INK} if symbol.is_half_dark else {}
            self._equipment(places, symbol.label, max(symbol.size * size, least), 7, **style)
        if self._signalling.any():
            ring = {"marker": "o", "markerfacecolor": "none", "markeredgewidth": 1.3}
            self._mark(layout.points[self._signalling], "signalling station", max(1.65 * size, 3), 4.7, **ring)

    def _equipment(self, places: Floats, label: str, size: float, zorder: float, **style: Any) -> None:
        if len(places):
            self._mark(places, label, size, zorder, markeredgewidth=1.0, **style)
            self._symbols.append(places)

    def mark_changes(self, changes: ChangedComponents) -> None:
        network, grid = self._network, self._grid
        self._lines(changes.branches, 0.3 * self._size_pt + 7, 0.5, colors=_CHANGED, alpha=0.45, capstyle="round")
        switches = changes.switches & ~changes.branches[grid.switch_branch] & self._branches[grid.switch_branch]
        nodes, branches = changes.nodes & self._nodes, np.flatnonzero(changes.branches & self._branches)
        places = np.vstack([self._switch_places(switches), self._layout.points[nodes]])
        style = {"marker": "o", "markerfacecolor": "none", "markeredgecolor": _CHANGED, "markeredgewidth": 2.0}
        if len(places) + len(branches):
            self._mark(places, f"changed  ({len(places) + len(branches):,})", self._size_pt + 11, 8, **style)
        names = [
            *network.ids("switches")[switches],
            *network.ids("nodes")[nodes],
            *network.ids("branches").take(branches),
        ]
        where = [*places, *(self._place_of(grid.node_count + branch) for branch in branches.tolist())]
        self._labels[:0] = [Label(name, place, True, 5) for name, place in zip(names, where, strict=True)][
            :_MOST_CHANGES_NAMED
        ]

    def finish(self, legend_title: str, named_elements: set[int]) -> None:
        ax, names = self._ax, self._network.ids("nodes").array
        nodes = np.flatnonzero(self._nodes)
        wanted = nodes if len(nodes) <= _MOST_NODES_NAMED else np.intersect1d(self._layout.supply_points, nodes)
        loaded_first = wanted[np.argsort(self._grid.node_p_kw[wanted] == 0, kind="stable")].tolist()
        is_key = len(nodes) <= _MOST_NODES_NAMED / 4
        is_wide = self._signalling.copy()
        is_wide[self._layout.supply_points] = True
        self._labels += [
            Label(names[node], self._layout.points[node], False, 4 * is_wide[node])
            for node in loaded_first
            if node not in named_elements
        ]
        place_labels(
            ax, self._labels, np.vstack(self._symbols), 0.55 * self._size_pt, 9 if is_key else 7.5, self._reserved
        )

        legend = ax.legend(
            handles=self._handles, title=legend_title, loc="upper left", bbox_to_anchor=(1.0, 1.0), alignment="left"
        )
        legend.set_frame_on(False)
        for text in (*legend.get_texts(), legend.get_title()):
            text.set(parse_math=False, fontsize=9, color=INK)
        legend.get_title().set_fontweight("bold")
        if self._layout.km_per_unit is not None:
            self._scale_bar(float(self._layout.km_per_unit[0]))

    def _scale_bar(self, km_per_unit: float) -> None:
        across_km = np.ptp(self._ax.get_xlim()) * km_per_unit
        power = 10 ** math.floor(math.log10(across_km / 6))
        km = max(step * power for step in (1, 2, 5) if step * power <= across_km / 6 * 1.0001)
        ends = 1.025, 1.025 + km / across_km
        self._ax.plot(ends, [0.02, 0.02], color=INK, lw=1.5, marker="|", transform=self._ax.transAxes, clip_on=False)
        text = f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"
        self._ax.text(
            sum(ends) / 2, 0.03, text, ha="center", va="bottom", fontsize=8, color=INK, transform=self._ax.transAxes
        )
