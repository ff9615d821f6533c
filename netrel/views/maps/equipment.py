"""The symbols of substations, infeeds and switches on a map."""

import math
from typing import Any

import numpy as np
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from netrel.graph.array_types import Flags, Floats
from netrel.graph.arrays import NONE
from netrel.views.maps.surface import Surface
from netrel.views.maps.symbols import BREAKER, INK, OPEN_POINT, SWITCH_SYMBOLS, signalling_stations, switch_symbols

_LEAST_NODE_PT_FOR_FUSES = 5
_FUSE = Path.make_compound_path(
    Path([(-1, -0.42), (1, -0.42), (1, 0.42), (-1, 0.42), (-1, -0.42)], closed=True), Path([(-1, 0), (1, 0)])
)


class EquippedSurface(Surface):
    def mark_equipment(self) -> None:
        layout, size, language = self._layout, self._size_pt, self._language
        self._key(" ", linestyle="")
        frame = {"marker": "s", "markerfacecolor": "none", "markeredgewidth": self._substation_pt / 10}
        self._equipment(layout.points[self._substations], language.say("substation"), self._substation_pt, 7.4, **frame)
        supply = layout.points[layout.supply_points[self._nodes[layout.supply_points]]]
        star = {"marker": "*", "markerfacecolor": "white", "markeredgewidth": 0.7}
        self._equipment(supply, language.say("infeed"), 0.65 * self._substation_pt, 7.5, **star)
        self._mark_switches()
        if (signalling := signalling_stations(self._result) & self._nodes).any():
            ring = {"marker": "o", "markerfacecolor": "none", "markeredgewidth": 1.3}
            label = language.say("signalling station")
            self._mark(layout.points[signalling], label, max(1.65 * size, 3), 4.7, **ring)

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
        """Each lies along its branch, and below the stations."""
        places, style = self._switch_places(fuses), {"markerfacecolor": "white", "markeredgewidth": 0.8}
        ways = self._on_paper(places - self._layout.points[self._grid.switch_node[fuses]])
        for place, (right, up) in zip(places, ways, strict=True):
            marker = MarkerStyle(_FUSE, transform=Affine2D().rotate(math.atan2(up, right)))
            self._mark(place[None], None, 1.05 * self._size_pt, 4.4, marker=marker, **style)
        if len(places):
            self._key(self._language.say("fuse"), marker=_FUSE, markersize=11, linestyle="", color=INK, **style)
            self._symbols.append(places)

    def _equipment(self, places: Floats, label: str, size: float, zorder: float, **style: Any) -> None:
        if len(places):
            self._mark(places, label, size, zorder, **{"markeredgewidth": 1.0, **style})
            self._symbols.append(places)

    def _switch_places(self, switches: Flags) -> Floats:
        """Those of a substation are set outside its symbol, and none hides the colour of its station."""
        grid = self._grid
        rows = np.flatnonzero(switches & self._branches[grid.switch_branch])
        places = self._layout.switch_places(grid, rows, self._offset)
        is_inside = self._drawn_at[grid.switch_node[rows]] != NONE
        outside = (0.7 * self._substation_pt + 4) / self._points_per_unit
        places[is_inside] = self._layout.switch_places(grid, rows[is_inside], outside)
        if self._size_pt >= _LEAST_NODE_PT_FOR_FUSES:
            nodes = grid.switch_node[rows]
            is_on_node = np.hypot(*self._on_paper(places - self._layout.points[nodes]).T) < 0.35 * self._size_pt
            for row in np.flatnonzero(is_on_node & ~is_inside):
                places[row] = self._beside(nodes[row])
        return places

    def _on_paper(self, steps: Floats) -> Floats:
        return steps * [1, self._layout.y_stretch] * self._points_per_unit

    def _beside(self, node: int) -> Floats:
        """In the widest gap between its branches: for a switch whose own branch is too short to be seen."""
        grid, place = self._grid, self._layout.points[node]
        bends = [self._layout.routes[branch][1] for branch in np.flatnonzero(grid.branch_from == node)]
        bends += [self._layout.routes[branch][-2] for branch in np.flatnonzero(grid.branch_to == node)]
        ways = self._on_paper(np.array(bends) - place)
        angles = np.sort([math.atan2(up, right) for right, up in ways if right or up] or [0.0])
        gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
        angle = (angles + gaps / 2)[gaps.argmax()]
        return place + 1.1 * self._size_pt * np.array([np.cos(angle), np.sin(angle)]) / self._on_paper(np.ones(2))
