"""The measures that `suggest` chooses from, as changes to the engine's arrays and as rows of a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from netrel.network.grid import Grid
from netrel.network.network import Network
from netrel.planning.suggest.new_parts import NewParts

KINDS = ("open_point", "breaker", "remote", "tie")
Changes = dict[str, dict[str, list[dict[str, Any]]]]  # by action and table


class Measure(NamedTuple):
    """Rows keep their positions as a plan grows, so a measure means the same at every step."""

    kind: str
    switch: int = -1  # to open, to make a breaker or to automate
    closes: tuple[int, ...] = ()  # the open point that moves to `switch`
    end: tuple[int, int] | None = None  # the branch and node of a solid end that gets a breaker
    nodes: tuple[int, int] | None = None  # of a tie, which is open at the first
    length_km: float = 0


@dataclass(frozen=True, eq=False)
class Workshop:
    """Builds measures into a grid, without the checks that a network goes through."""

    grid: Grid
    parts: NewParts

    def build(self, measures: Sequence[Measure]) -> Grid:
        grid, parts = self.grid, self.parts
        names = ("open", "remote_control", "protective", "rate", "repair_min", "refusal")
        switches = {name: getattr(grid, f"switch_{name}").copy() for name in names}
        for measure in (measure for measure in measures if measure.switch >= 0):
            if measure.kind == "open_point":
                switches["open"][list(measure.closes)], switches["open"][measure.switch] = False, True
            elif measure.kind == "remote":
                switches["remote_control"][measure.switch] = True
            else:
                for name in names[2:]:
                    switches[name][measure.switch] = getattr(parts.as_breakers, f"switch_{name}")[measure.switch]
        changed: dict[str, Any] = {f"switch_{name}": values for name, values in switches.items()}

        new_switches = [(*measure.end, NewParts.BREAKER, False) for measure in measures if measure.end]
        ties = [(*measure.nodes, measure.length_km) for measure in measures if measure.nodes]
        for branch, (first, second, _) in enumerate(ties, start=len(grid.branch_from)):
            new_switches += [(branch, first, NewParts.LOAD_SWITCH, True), (branch, second, NewParts.LOAD_SWITCH, False)]
        added = (self._switch_columns(new_switches) if new_switches else {}) | (self._tie_columns(ties) if ties else {})
        changed |= {name: np.append(changed.get(name, getattr(grid, name)), values) for name, values in added.items()}
        if ties:
            changed["branch_ids"] = pa.concat_arrays(
                [grid.branch_ids, pa.array(["tie"] * len(ties), grid.branch_ids.type)]
            )
        return replace(grid, **changed)

    def _switch_columns(self, switches: list[tuple[int, int, int, bool]]) -> dict[str, Any]:
        branch, node, sample, is_open = map(np.array, zip(*switches, strict=True))
        names = ("protective", "remote_control", "remote_signal", "refusal", "rate", "repair_min")
        copied = {f"switch_{name}": getattr(self.parts.samples, f"switch_{name}")[sample] for name in names}
        return {"switch_branch": branch, "switch_node": node, "switch_open": is_open, **copied}

    def _tie_columns(self, ties: list[tuple[int, int, float]]) -> dict[str, Any]:
        first, second, length_km = map(np.array, zip(*ties, strict=True))
        samples, same = self.parts.samples, np.ones(len(ties))
        cells = [
            self.parts.electrical_cells(self.grid.node_kv[node], km) for node, km in zip(first, length_km, strict=True)
        ]
        return {
            "branch_from": first,
            "branch_to": second,
            "branch_is_line": same > 0,
            "branch_is_transformer": same < 0,
            "branch_is_link": same < 0,
            **{f"branch_{name}": [row.get(name, np.nan) for row in cells] for name in ("r_ohm", "x_ohm", "rating_kva")},
            "branch_c_uf": 0 * same,
            "branch_voltage_ratio": same,
            "element_rate": samples.element_rate[-1] * length_km,
            "element_repair_min": samples.element_repair_min[-1] * same,
            "element_area": self.grid.element_area[first],
            "element_maintenance_share": 0 * same,
            "element_abort_min": np.inf * same,
        }


def written_out(measure: Measure, network: Network, parts: NewParts) -> tuple[str, Changes]:
    """The measure in words, and as the rows of a scenario."""

    def name(table: str, row: int) -> str:
        return network.ids(table).iloc[row]

    def unused(table: str, wanted: str) -> str:
        while (network.ids(table) == wanted).any():
            wanted += "'"
        return wanted

    def new_switch(branch: str, node: str, cells: dict[str, Any]) -> dict[str, Any]:
        return {"id": unused("switches", f"{branch}@{node}"), "branch": branch, "node": node, **cells}

    if measure.nodes:
        first, second = (name("nodes", node) for node in measure.nodes)
        branch = unused("branches", f"tie {first} - {second}")
        cable = {
            "id": branch,
            "from": first,
            "to": second,
            "kind": "cable",
            "length_km": measure.length_km,
            **parts.cable,
        }
        cable |= parts.electrical_cells(network.grid.node_kv[measure.nodes[0]], measure.length_km)
        ends = [
            new_switch(branch, first, parts.load_switch | {"open": True}),
            new_switch(branch, second, parts.load_switch),
        ]
        return f"Lay a tie of {measure.length_km:g} km from '{first}' to '{second}'", {
            "add": {"branches": [cable], "switches": ends}
        }
    if measure.end:
        branch, node = name("branches", measure.end[0]), name("nodes", measure.end[1])
        return f"Put a breaker in '{branch}' at '{node}'", {
            "add": {"switches": [new_switch(branch, node, parts.breaker)]}
        }

    switch = name("switches", measure.switch)
    if measure.kind == "open_point":
        closed = [name("switches", row) for row in measure.closes]
        rows = [*({"id": one, "open": False} for one in closed), {"id": switch, "open": True}]
        return f"Move the open point from '{closed[0]}' to '{switch}'", {"change": {"switches": rows}}
    if measure.kind == "remote":
        return f"Automate '{switch}'", {"change": {"switches": [{"id": switch, "remote_control": True}]}}
    return f"Make '{switch}' a breaker", {
        "change": {"switches": [{"id": switch, **parts.cells_as_breaker(measure.switch)}]}
    }
