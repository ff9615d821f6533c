"""New switches are like those that are most usual in the grid, or else like the catalogue's."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from netrel.graph.array_types import Flags
from netrel.network.grid import Grid
from netrel.network.network import Network
from netrel.network.voltage_levels import MAX_MV_KV
from netrel.planning.suggest.changes import RowData
from netrel.planning.suggest.parts.reading import as_new, listed, most_usual, read_switches

_FAILURE_DATA = ["type", "failure_rate", "repair_min"]
_HABITS = ("reclosing", "fuse_saving", "spontaneous_rate")
_BREAKER_COLUMNS = (
    *("switch_protective", "switch_is_fuse", "switch_rate", "switch_repair_min", "switch_refusal"),
    *(f"switch_{name}" for name in _HABITS),
)


class NewSwitches:
    def __init__(self, network: Network) -> None:
        self._network, grid, data = network, network.grid, network.settings.data
        self._switches = switches = network.every_switch
        closed = switches[~(grid.node_kv[grid.switch_node] > MAX_MV_KV) & ~grid.switch_open]
        breakers, others = closed[closed["kind"] == "breaker"], closed[~closed["kind"].isin(["breaker", "fuse"])]
        self._grid_has_breakers, self._habits = not breakers.empty, _usual_habits(breakers)

        def usual(kind: str, rows: pd.DataFrame) -> dict[str, Any]:
            cells = {"type": f"mv_{kind}"} if rows.empty else most_usual(rows)
            return {"kind": kind, **cells, **as_new(data, cells.get("type", ""))}

        self._usual_breaker = usual("breaker", breakers[[*_FAILURE_DATA, "refusal"]])
        new = [self._usual_breaker | self._habits, usual("load_switch", others[_FAILURE_DATA])]
        self.breaker, self.load_switch = read_switches(data, new)

    def as_breaker(self, switch: int) -> RowData:
        cells, grid = self._as_breakers
        return RowData(cells[switch], {name: getattr(grid, name)[switch] for name in _BREAKER_COLUMNS})

    @cached_property
    def _as_breakers(self) -> tuple[list[dict[str, Any]], Grid]:
        """A switch with a type gets a breaker's, and a typed rate stays. With neither it is like the grid's others.

        It always recloses and trips by itself as the others do.
        """
        switches, usual = self._switches.copy(), self._usual_breaker
        types, is_new = switches["type"], ~self._network.grid.switch_protective
        has_type, is_hv = (types != "").to_numpy(), types.str.startswith("hv_").to_numpy()
        is_bare = ~has_type & switches["failure_rate"].isna().to_numpy() & self._grid_has_breakers
        of_type: dict[str, Any] = {name: usual[name] for name in ("type", "installed_year") if name in usual}
        layers: list[tuple[Flags, dict[str, Any]]] = [
            (is_new, {"kind": "breaker"}),
            (has_type & ~is_hv, {"type": "mv_breaker"} | of_type),
            (is_hv, {"type": "hv_breaker"}),
            (is_bare, usual),
            *((~_is_filled(switches[name]), {name: value}) for name, value in self._habits.items()),
        ]
        cells: list[dict[str, Any]] = [{} for _ in range(len(switches))]
        for rows, values in layers:
            for name, value in values.items():
                switches.loc[rows & is_new, name] = value
            for switch in np.flatnonzero(rows & is_new).tolist():
                cells[switch] |= values
        return cells, self._network.replace(switches=switches).grid

    def note_on_breakers(self) -> str:
        with_neither = "With neither it never fails. One on a solid end is"
        if self._grid_has_breakers:
            with_neither = "With neither, or on a solid end, it is"
        text = (
            "A switch that becomes a breaker gets a breaker's type if it had a type, and keeps typed failure data. "
            f"{with_neither} like the grid's others ({listed(self.breaker.cells)}). Whether breakers in series can be "
            "graded is not checked."
        )
        if self._habits.keys() & {"reclosing", "fuse_saving"}:
            return f"{text} Every new breaker recloses, as most of the grid's do."
        if self._network.grid.branch_temporary_rate.any():
            return (
                f"{text} A new breaker does not reclose, as most of the grid's do not. Behind one that does, it turns"
                " momentary interruptions into sustained ones, and the figures include that."
            )
        return text


def _usual_habits(breakers: pd.DataFrame) -> dict[str, Any]:
    """What is typed for more than half of the breakers."""
    saves_fuses = _is_filled(breakers["fuse_saving"])
    flags = {"reclosing": saves_fuses | _is_filled(breakers["reclosing"]), "fuse_saving": saves_fuses}
    habits: dict[str, Any] = {name: True for name, flag in flags.items() if 2 * flag.sum() > len(breakers)}
    if 2 * len(rates := breakers["spontaneous_rate"].dropna()) > len(breakers):
        habits["spontaneous_rate"] = float(rates.mode().iloc[0])
    return habits


def _is_filled(column: pd.Series) -> Flags:
    return (column if column.dtype == bool else column.notna()).to_numpy()
