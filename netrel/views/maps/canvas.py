"""Drawing a coloured grid on matplotlib axes."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from netrel.graph.array_types import Flags, Floats
from netrel.graph.arrays import NONE
from netrel.results.result import Result
from netrel.views.colours.changes import ChangedComponents
from netrel.views.colours.colouring import PLAIN, Colouring, feeder_ends
from netrel.views.language.language import ENGLISH, Language
from netrel.views.maps.labels import Label, place_labels, shown_text
from netrel.views.maps.layout import Layout
from netrel.views.maps.substations import find_substations, gathered
from netrel.views.maps.symbols import BREAKER, INK, OPEN_POINT, SWITCH_SYMBOLS, signalling_stations, switch_symbols
from netrel.views.node_names import node_names

_DEAD, _CHANGED = "#7d848d", "#00a87a"
# With more nodes than this in view, only the key labels are set.
_MOST_NODES_NAMED = 80
_MOST_CHANGES_NAMED = 12
# The names of more feeders than the first would hide the grid, so then only the second number are named.
_MOST_FEEDERS_NAMED, _FEEDERS_SINGLED_OUT = 40, 8
# In a denser grid a label finds no place between the lines.
_MOST_LINES_AVOIDED = 1500
_LEAST_NODE_PT_FOR_FUSES = 5
_FUSE = Path.make_compound_path(
    Path([(-1, -0.42), (1, -0.42), (1, 0.42), (-1, 0.42), (-1, -0.42)], closed=True), Path([(-1, 0), (1, 0)])
)


class Canvas:
    """`shown` is by element. Symbols shrink as the nodes in view get denser."""

    def __init__(self, ax: Axes, result: Result, layout: Layout, shown: Flags, language: Language = ENGLISH) -> None:
        self._result, self._language, self._names = result, language, node_names(result.network)
        self._ax, self._network, self._layout = ax, result.network, layout
        self._grid, self._topology = result.network.grid, result.workings.topology
        self._nodes, self._branches = np.split(shown, [self._grid.node_count])
        self._signalling = signalling_stations(result) & self._nodes
        self._handles: list[Line2D] = []
        self._labels: list[Label] = []
        self._reserved: list[Floats] = []
        self._frame()
        self._drawn_at = find_substations(result, layout, self._nodes, self._points_per_unit)
        self._substations = np.unique(self._drawn_at[self._drawn_at != NONE])
        self._substation_pt = float(np.clip(2.6 * self._size_pt, 17 if len(self._substations) < 10 else 10, 23))
        self._layout = gathered(result, layout, self._drawn_at)
        self._symbols = [self._layout.points[self._nodes]]

    def _frame(self) -> None:
        ax, layout, grid = self._ax, self._layout, self._grid
        drawn = np.vstack(
            [layout.points[self._nodes], *(layout.routes[branch] for branch in np.flatnonzero(self._branches))]
        )
        low, high = drawn.min(axis=0), drawn.max(axis=0)
        stretch = np.array([1, layout.y_stretch])
        self._extent = float(((high - low) * stretch).max()) or 1
        margin = 0.06 * self._extent / stretch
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
        if label:
            self._key(shown_text(label), markersize=min(max(size, 8), 11), **style)

    def _key(self, label: str, **style: Any) -> None:
        self._handles.append(Line2D([], [], label=label, **style))

    def _counted(self, label: str, count: int) -> str:
        return f"{label}  ({self._language.number(count, 0)})"

    def _lines(self, branches: Flags, width: float, zorder: float, **style: Any) -> None:
        routes = [self._layout.routes[branch] for branch in np.flatnonzero(branches & self._branches)]
        self._ax.add_collection(
            LineCollection(routes, linewidths=width, zorder=zorder, joinstyle="round", **style), autolim=False
        )

    def _switch_places(self, switches: Flags) -> Floats:
        """Those of a substation are set outside its symbol."""
        grid = self._grid
        rows = np.flatnonzero(switches & self._branches[grid.switch_branch])
        places = self._layout.switch_places(grid, rows, self._offset)
        is_inside = self._drawn_at[grid.switch_node[rows]] != NONE
        outside = (0.7 * self._substation_pt + 4) / self._points_per_unit
        places[is_inside] = self._layout.switch_places(grid, rows[is_inside], outside)
        return places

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
                points[dead], self._counted(self._language.say("never supplied"), dead.sum()), max(size, 4), 5, **style
            )
        self._paint_substations(colouring)
        self._labels += [Label(text, self._place_of(element), True) for element, text in colouring.captions.items()]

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

    def mark_equipment(self) -> None:
        layout, size, language = self._layout, self._size_pt, self._language
        self._key(" ", linestyle="")
        frame = {"marker": "s", "markerfacecolor": "none", "markeredgewidth": self._substation_pt / 10}
        self._equipment(layout.points[self._substations], language.say("substation"), self._substation_pt, 7.4, **frame)
        supply = layout.points[layout.supply_points[self._nodes[layout.supply_points]]]
        star = {"marker": "*", "markerfacecolor": "white", "markeredgewidth": 0.7}
        self._equipment(supply, language.say("infeed"), 0.65 * self._substation_pt, 7.5, **star)
        self._mark_switches()
        if self._signalling.any():
            ring = {"marker": "o", "markerfacecolor": "none", "markeredgewidth": 1.3}
            label = language.say("signalling station")
            self._mark(layout.points[self._signalling], label, max(1.65 * size, 3), 4.7, **ring)

    def _mark_switches(self) -> None:
        """Of a substation, only what sets a feeder apart: that it is open there, or recloses."""
        grid, size, of_switch = self._grid, self._size_pt, switch_symbols(self._network)
        in_substation = self._drawn_at[grid.switch_node] != NONE
        stays_inside = (self._drawn_at[grid.branch_from] == self._drawn_at[grid.branch_to])[grid.switch_branch]
        is_hidden = in_substation & (stays_inside | (of_switch == BREAKER))
        for number, symbol in enumerate(SWITCH_SYMBOLS):
            places = self._switch_places((of_switch == number) & ~is_hidden)
            style: dict[str, Any] = {"marker": symbol.marker, "markerfacecolor": symbol.colour}
            style |= {"fillstyle": "right", "markerfacecoloralt": INK} if symbol.is_half_dark else {}
            least_pt = 0.0 if number == BREAKER else 2.0
            if number == OPEN_POINT:  # it does not shrink with the nodes
                least_pt, style["markeredgewidth"] = 7.5 if len(places) < 100 else 4.5, 1.5
            self._equipment(places, self._language.say(symbol.label), max(symbol.size * size, least_pt), 7, **style)
        if size >= _LEAST_NODE_PT_FOR_FUSES:
            is_fuse = (self._network.column("switches", "kind") == "fuse").to_numpy()
            self._mark_fuses(is_fuse & (of_switch == NONE) & ~in_substation & self._branches[grid.switch_branch])

    def _mark_fuses(self, fuses: Flags) -> None:
        """Each lies along its branch."""
        places, style = self._switch_places(fuses), {"markerfacecolor": "white", "markeredgewidth": 0.8}
        ways = (places - self._layout.points[self._grid.switch_node[fuses]]) * [1, self._layout.y_stretch]
        for place, (right, up) in zip(places, ways, strict=True):
            marker = MarkerStyle(_FUSE, transform=Affine2D().rotate(math.atan2(up, right)))
            self._mark(place[None], None, 1.05 * self._size_pt, 7, marker=marker, **style)
        if len(places):
            self._key(self._language.say("fuse"), marker=_FUSE, markersize=11, linestyle="", color=INK, **style)
            self._symbols.append(places)

    def _equipment(self, places: Floats, label: str, size: float, zorder: float, **style: Any) -> None:
        if len(places):
            self._mark(places, label, size, zorder, **{"markeredgewidth": 1.0, **style})
            self._symbols.append(places)

    def mark_changes(self, changes: ChangedComponents) -> None:
        network, grid = self._network, self._grid
        self._lines(changes.branches, 0.3 * self._size_pt + 7, 0.5, colors=_CHANGED, alpha=0.45, capstyle="round")
        switches = changes.switches & ~changes.branches[grid.switch_branch] & self._branches[grid.switch_branch]
        nodes, branches = changes.nodes & self._nodes, np.flatnonzero(changes.branches & self._branches)
        places = np.vstack([self._switch_places(switches), self._layout.points[nodes]])
        style = {"marker": "o", "markerfacecolor": "none", "markeredgecolor": _CHANGED, "markeredgewidth": 2.0}
        if len(places) + len(branches):
            label = self._counted(self._language.say("changed"), len(places) + len(branches))
            self._mark(places, label, self._size_pt + 11, 8, **style)
        names = [
            *network.ids("switches")[switches],
            *(self._names[node] for node in np.flatnonzero(nodes)),
            *network.ids("branches").take(branches),
        ]
        where = [*places, *(self._place_of(grid.node_count + branch) for branch in branches.tolist())]
        self._labels[:0] = [Label(name, place, True, 5) for name, place in zip(names, where, strict=True)][
            :_MOST_CHANGES_NAMED
        ]

    def name_feeders(self, values: Floats | None) -> list[str]:
        """Of many, those with the largest of these figures by node, or else with the most nodes. Gives remarks."""
        ends, language = feeder_ends(self._result, self._layout.points, self._nodes), self._language
        named, remarks = list(ends), []
        if len(ends) > _MOST_FEEDERS_NAMED:
            feeder = self._result.workings.feeders.of_element[: self._grid.node_count]
            nodes = pd.Series(0.0 if values is None else np.abs(values), range(len(feeder)))[self._nodes]
            rank = nodes.fillna(0).groupby(feeder[self._nodes]).agg("size" if values is None else "max")
            named = sorted(ends, key=lambda node: -rank[feeder[node]])[:_FEEDERS_SINGLED_OUT]
            count = language.number(len(ends), 0)
            remarks.append(
                language.say("Of the {count} feeders, only the largest are named.", count=count)
                if values is None
                else language.say("Of the {count} feeders, only those with the largest figures are named.", count=count)
            )
        for node in named:
            text = language.say("feeder {name}", name=ends[node])
            self._labels.append(Label(text, self._layout.points[node], is_tag=True))
        return remarks

    def _name_substations(self, named_elements: set[int]) -> list[Label]:
        """After the first of its busbars that has a name, and otherwise after the one at which it is drawn."""
        has_name, labels = (self._network.column("nodes", "name") != "").to_numpy(), []
        half, per_point = self._substation_pt / 2 + 1, self._ax.figure.dpi / 72
        self._ax.apply_aspect()
        for node in self._substations.tolist():
            named = node if has_name[node] else next(iter(np.flatnonzero(has_name & (self._drawn_at == node))), node)
            place = self._layout.points[node]
            if named not in named_elements:
                labels.append(Label(self._names[named], place, True, half - 0.55 * self._size_pt, most_lead_pt=12))
            centre = self._ax.transData.transform(place)
            self._reserved.append(np.append(centre - half * per_point, centre + half * per_point))
        return labels

    def finish(self, legend_title: str, named_elements: set[int]) -> None:
        ax, layout = self._ax, self._layout
        nodes = np.flatnonzero(self._nodes)
        wanted = nodes if len(nodes) <= _MOST_NODES_NAMED else np.intersect1d(layout.supply_points, nodes)
        loaded_first = wanted[np.argsort(self._grid.node_p_kw[wanted] == 0, kind="stable")].tolist()
        is_key = len(nodes) <= _MOST_NODES_NAMED / 4
        is_wide = self._signalling.copy()
        is_wide[layout.supply_points] = True
        stations = [
            Label(self._names[node], layout.points[node], False, 4 * is_wide[node])
            for node in loaded_first
            if node not in named_elements and self._drawn_at[node] == NONE
        ]
        # A tag can be led out, so it leaves the places beside a station to the station's name.
        keys, tags = ([label for label in self._labels if label.is_tag == is_tag] for is_tag in (False, True))
        labels = [*keys, *self._name_substations(named_elements), *stations, *tags]
        branches = np.flatnonzero(self._branches)
        lines = [layout.routes[branch] for branch in branches] if len(branches) <= _MOST_LINES_AVOIDED else []
        size_pt = 9 if is_key else 7.5
        place_labels(ax, labels, np.vstack(self._symbols), 0.55 * self._size_pt, size_pt, self._reserved, lines)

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
        text = f"{self._language.exact(km)} km" if km >= 1 else f"{self._language.exact(1000 * km)} m"
        self._ax.text(
            sum(ends) / 2, 0.03, text, ha="center", va="bottom", fontsize=8, color=INK, transform=self._ax.transAxes
        )
