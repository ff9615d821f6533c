"""The data of parts that a suggestion adds: those that are most usual in the grid, or else the catalogue's."""

from typing import Any

import numpy as np
import pandas as pd

from netrel.engine.feeder_shape import MAX_MV_KV
from netrel.network.failure_data.catalogue import component_types
from netrel.network.network import Network
from netrel.problems import Notice

_DIGITS = 6


class NewParts:
    """`samples` is a small grid that holds each new part once, with 1 km of cable as its last element."""

    BREAKER, LOAD_SWITCH = 0, 1

    def __init__(self, network: Network, like: "NewParts | None" = None) -> None:
        """`like` gives the parts of an earlier step, so that a plan's own additions do not change what is usual."""
        switches, grid = network.switches, network.grid
        if like is None:
            self._find_usual(network, switches)
        else:
            self.__dict__.update(like.__dict__)
        types = switches["type"]
        breaker_types = np.where(types.str.startswith("hv_"), "hv_breaker", self.breaker.get("type", "mv_breaker"))
        self._types = types.where((types == "") | grid.switch_protective, breaker_types).tolist()
        self.as_breakers = network.replace(switches=switches.assign(kind="breaker", type=self._types)).grid

    def _find_usual(self, network: Network, switches: pd.DataFrame) -> None:
        grid, branches = network.grid, network.branches
        switches = switches[~(grid.node_kv[grid.switch_node] > MAX_MV_KV) & ~grid.switch_open]
        failure = ["type", "failure_rate", "repair_min"]
        breakers, others = (
            switches[switches["kind"] == "breaker"],
            switches[~switches["kind"].isin(["breaker", "fuse"])],
        )
        self.breaker = {"kind": "breaker", **_most_usual(breakers[[*failure, "refusal"]], "mv_breaker")}
        self.load_switch = {"kind": "load_switch", **_most_usual(others[failure], "mv_load_switch")}

        lines = branches.assign(kv=np.nan_to_num(grid.node_kv[grid.branch_to]))[
            grid.branch_is_line & (branches["length_km"] > 0)
        ]
        per_km = [
            name
            for name, row in component_types(network.settings.data).items()
            if row.failure_rate_km and row.failure_rate is None
        ]
        rated = lines[(lines["kv"] <= MAX_MV_KV) & ((lines["failure_rate_km"] > 0) | lines["type"].isin(per_km))]
        rated = rated.assign(type=rated["type"].where(rated["type"].isin(per_km), ""))
        rated = rated[(rated["type"] != "") | rated["repair_min"].notna()]
        self.cable = _most_usual(rated[["type", "failure_rate_km", "repair_min"]], "mv_cable_with_joints")
        electrical = lines.assign(r_ohm=lines["r_ohm"] / lines["length_km"], x_ohm=lines["x_ohm"] / lines["length_km"])
        self._electrical = electrical.groupby("kv")[["r_ohm", "x_ohm", "rating_kva"]].median().to_dict("index")

        ends = [
            {"id": node, "branch": "cable", "node": node, **cells}
            for node, cells in (("a", self.breaker), ("b", self.load_switch))
        ]
        self.samples = Network(
            nodes=pd.DataFrame({"id": ["a", "b"]}),
            branches=pd.DataFrame([{"id": "cable", "from": "a", "to": "b", "length_km": 1, **self.cable}]),
            switches=pd.DataFrame(ends),
            infeed=pd.DataFrame([{"id": "grid", "node": "a"}]),
            settings={"data": network.settings.as_dict()["data"]},
        ).grid

    def cells_as_breaker(self, switch: int) -> dict[str, Any]:
        """A switch with a type gets a breaker's. Failure data that were typed stay."""
        return {"kind": "breaker"} | ({"type": self._types[switch]} if self._types[switch] else {})

    def electrical_cells(self, kv: float, length_km: float) -> dict[str, float]:
        usual = self._electrical.get(np.nan_to_num(kv), {})
        cells = {name: value * (1 if name == "rating_kva" else length_km) for name, value in usual.items()}
        return {name: round(float(value), _DIGITS) for name, value in cells.items() if not np.isnan(value)}

    def notices(self, kinds: set[str]) -> list[Notice]:
        def listed(cells: dict[str, Any]) -> str:
            return ", ".join(f"{name} {value}" for name, value in cells.items() if name != "kind") or "never failing"

        texts = {
            "breaker": "A switch that becomes a breaker gets a breaker's type if it had a type, and keeps typed "
            f"failure data. A breaker on a solid end is like the grid's others ({listed(self.breaker)}).",
            "tie": f"A new tie is like the grid's usual cable ({listed(self.cable)}), between two load switches.",
            "remote": "Automating a switch gives it remote_control, and no remote_signal.",
        }
        return [Notice("note", text) for kind, text in texts.items() if kind in kinds]


def _most_usual(rows: pd.DataFrame, fallback_type: str) -> dict[str, Any]:
    if rows.empty:
        return {"type": fallback_type}
    counts = rows.fillna(-1).groupby(list(rows.columns)).size()
    return {
        name: value if isinstance(value, str) else float(value)
        for name, value in zip(rows.columns, counts.idxmax(), strict=True)
        if value not in ("", -1)
    }
