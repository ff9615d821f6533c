"""Where things are drawn, in the form that the report's map and diagram take."""

from functools import cached_property
from typing import Any, Literal

import numpy as np

from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags
from netrel.graph.arrays import NONE
from netrel.network.grid import end_switches
from netrel.network.network import Network
from netrel.problems import InputError, Notice
from netrel.results.feeders import SUBSTATION
from netrel.results.result import Result
from netrel.views.diagram.single_line import SingleLine
from netrel.views.language.language import ENGLISH
from netrel.views.maps.layout import Layout, lay_out, lies_alike, shows_as_diagram
from netrel.views.maps.symbols import switch_symbols
from netrel.views.node_names import node_names
from netrel.views.report.data.diagram_data import drawing_data, sheet_data
from netrel.views.report.data.map_places import MapFrame, places_in
from netrel.workbench.shown.ends import end_of

LayoutName = Literal["map", "diagram"]


class Drawings:
    """Of one base and its options. The page holds that of the base, and is sent what differs in an option."""

    def __init__(self, base: Result) -> None:
        self._base, self.notices = base, list[Notice]()
        self.opens_as_diagram = shows_as_diagram(base.network, base.workings.topology, "auto", self.notices)
        self._of_base: dict[LayoutName, dict[str, Any]] = {}
        self._last_diagram: SingleLine | None = None
        self._last_layout: tuple[tuple[Network, Topology], Layout] | None = None

    @cached_property
    def _layout(self) -> Layout | None:
        try:
            layout = lay_out(self._base.network, self._base.workings.topology)
        except InputError:
            return None
        self.notices += layout.notices
        self._last_layout = (self._base.network, self._base.workings.topology), layout
        return layout

    @property
    def has_map(self) -> bool:
        return not self.opens_as_diagram and self._layout is not None

    @property
    def has_scale(self) -> bool:
        return self._layout is not None and self._layout.km_per_unit is not None

    @property
    def has_sheets(self) -> bool:
        return len(self._diagram.nodes_by_sheet) > 1

    @cached_property
    def frame(self) -> MapFrame:
        assert self._layout
        return MapFrame.around([self._layout])

    def of_base(self, layout: LayoutName) -> dict[str, Any]:
        if layout not in self._of_base:
            self._of_base[layout] = self._whole(self._base, layout)
        return self._of_base[layout]

    def differences(self, result: Result, layout: LayoutName) -> dict[str, Any]:
        if result.network is self._base.network:
            return {}
        base = self.of_base(layout)
        return {key: value for key, value in self._whole(result, layout).items() if value != base[key]}

    def shown(self, result: Result, layout: LayoutName, differences: dict[str, Any]) -> Flags:
        """By element: a map hides an infeed that is nowhere."""
        shown = np.ones(result.network.grid.element_count, dtype=np.bool_)
        shown[(self.of_base(layout) | differences).get("node.hidden", [])] = False
        return shown

    def sheet(self, result: Result, name: str | None, node: int | None) -> dict[str, Any]:
        """That of the node, or else the one with this name, or else that of the station that is out longest."""
        diagram, grid = self._diagram_of(result), result.network.grid
        if node is not None or name not in diagram.nodes_by_sheet:
            on_feeder = result.workings.feeders.of_element[: grid.node_count] > 0
            name = diagram.sheet_name_of(
                int(np.argmax(result.workings.p_min_per_year * on_feeder)) if node is None else node
            )
        sheet = diagram.sheet(name)
        data = sheet_data(sheet, range(grid.node_count), range(len(grid.branch_from)))
        ends = [[end_of(grid, symbol.switch), *symbol.place] for symbol in sheet.symbols if symbol.switch != NONE]
        return {"sheets": list(diagram.nodes_by_sheet), "sheetName": name, f"sheet.{name}": data | {"ends": ends}}

    @cached_property
    def _diagram(self) -> SingleLine:
        return SingleLine(self._base.network, ENGLISH)

    def _diagram_of(self, result: Result) -> SingleLine:
        if result.network is self._base.network:
            return self._diagram
        if not self._last_diagram or self._last_diagram.parts.network is not result.network:
            self._last_diagram = SingleLine(result.network, ENGLISH, like=self._diagram)
        return self._last_diagram

    def _names(self, network: Network) -> dict[str, list[str]]:
        """Only the base has those of a table that an option shares with it."""
        base, names = self._base.network, dict[str, list[str]]()
        if network is base or network.table("nodes") is not base.table("nodes"):
            names |= {"node.node": network.ids("nodes").tolist(), "node.name": node_names(network)}
        if network is base or network.table("branches") is not base.table("branches"):
            names["branch.id"] = network.ids("branches").tolist()
        return names

    def _layout_of(self, result: Result) -> Layout:
        grid = result.network, result.workings.topology
        if not (self._last_layout and lies_alike(*self._last_layout[0], *grid)):
            self._last_layout = grid, lay_out(*grid)
        return self._last_layout[1]

    def _whole(self, result: Result, layout: LayoutName) -> dict[str, Any]:
        if layout == "diagram":
            return self._names(result.network) | _grid_data(result) | drawing_data(ENGLISH)
        marked = end_of(result.network.grid, np.flatnonzero(switch_symbols(result.network) != NONE))
        places = places_in(self.frame, result, self._layout_of(result), ENGLISH, with_all_ends=True)
        return self._names(result.network) | _grid_data(result) | places | {"end.symbols": marked.tolist()}


def _grid_data(result: Result) -> dict[str, Any]:
    grid, topology = result.network.grid, result.workings.topology
    return {
        "node.feeder": result.nodes["feeder"].tolist(),
        "node.rank": topology.node_rank.tolist(),
        "node.supplied": topology.live_nodes.tolist(),
        "noFeeder": SUBSTATION,
        "branch.from": grid.branch_from.tolist(),
        "branch.to": grid.branch_to.tolist(),
        "branch.open": np.flatnonzero(~topology.conducts).tolist(),
        "end.solid": np.flatnonzero(end_switches(grid).ravel() == NONE).tolist(),
        "end.open": np.sort(end_of(grid, np.flatnonzero(grid.switch_open))).tolist(),
    }
