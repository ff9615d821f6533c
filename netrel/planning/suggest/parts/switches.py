"""New switches are like those that are most usual in the grid, or else like the catalogue's."""

from collections.abc import Mapping, Sequence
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
CELLS_OF_A_KIND = (  # those that say what kind of switch it is, rather than where it is and how it is run
    *("kind", *_FAILURE_DATA, "refusal", "hidden_failure_rate", "test_interval_years", "installed_year"),
    *_HABITS,
)
_BREAKER_COLUMNS = (
    *("switch_protective", "switch_is_fuse", "switch_rate", "switch_repair_min", "switch_refusal"),
    *(f"switch_{name}" for name in _HABITS),
)


class NewSwitches:
    """Cells are quick to get. What they mean to the engine takes a network of its own, so that waits until asked."""

    def __init__(self, network: Network) -> None:
        self._network, self._data, grid = network, network.settings.data, network.grid
        closed = ~(grid.node_kv[grid.switch_node] > MAX_MV_KV) & ~grid.switch_open
        self._breakers = closed & grid.switch_protective & ~grid.switch_is_fuse
        self._others, self._grid_has_breakers = closed & ~grid.switch_protective, bool(self._breakers.any())

    @cached_property
    def breaker_cells(self) -> dict[str, Any]:
        return self._usual_breaker | self._habits

    @cached_property
    def load_switch_cells(self) -> dict[str, Any]:
        return self._usual("load_switch", self._others, _FAILURE_DATA)

    @property
    def breaker(self) -> RowData:
        return self._read[0]

    @property
    def load_switch(self) -> RowData:
        return self._read[1]

    def as_breaker(self, switch: int) -> RowData:
        cells, grid = self._as_breakers
        return RowData(cells[switch], {name: getattr(grid, name)[switch] for name in _BREAKER_COLUMNS})

    def cells_as_breaker(self, switch: int) -> dict[str, Any]:
        return {name: cell for rows, cells in self._layers([switch]) if rows[0] for name, cell in cells.items()}

    def _layers(self, switches: list[int] | slice) -> list[tuple[Flags, dict[str, Any]]]:
        """Cells, and which of these switches get them to become a breaker.

        A switch with a type gets a breaker's, and a typed rate stays. With neither it is like the grid's others.
        It always recloses and trips by itself as the others do.
        """

        def column(name: str) -> pd.Series:
            return self._network.column("switches", name).iloc[switches]

        types, usual = column("type"), self._usual_breaker
        has_type, is_hv = (types != "").to_numpy(), types.str.startswith("hv_").to_numpy()
        is_bare = ~has_type & column("failure_rate").isna().to_numpy() & self._grid_has_breakers
        of_type: dict[str, Any] = {name: usual[name] for name in ("type", "installed_year") if name in usual}
        return [
            (np.ones(len(types), np.bool_), {"kind": "breaker"}),
            (has_type & ~is_hv, {"type": "mv_breaker"} | of_type),
            (is_hv, {"type": "hv_breaker"}),
            (is_bare, usual),
            *((~_is_filled(column(name)), {name: value}) for name, value in self._habits.items()),
        ]

    @cached_property
    def _as_breakers(self) -> tuple[list[dict[str, Any]], Grid]:
        switches, is_new = self._network.every_switch, ~self._network.grid.switch_protective
        cells: list[dict[str, Any]] = [{} for _ in range(len(switches))]
        for rows, values in self._layers(slice(None)):
            for name, value in values.items():
                switches.loc[rows & is_new, name] = value
            for switch in np.flatnonzero(rows & is_new).tolist():
                cells[switch] |= values
        return cells, self._network.replace(switches=switches).grid

    @cached_property
    def _read(self) -> list[RowData]:
        return read_switches(self._data, [self.breaker_cells, self.load_switch_cells])

    @cached_property
    def _usual_breaker(self) -> dict[str, Any]:
        return self._usual("breaker", self._breakers, [*_FAILURE_DATA, "refusal"])

    @cached_property
    def _habits(self) -> dict[str, Any]:
        return _usual_habits(self._columns(self._breakers, _HABITS))

    def _usual(self, kind: str, rows: Flags, names: Sequence[str]) -> dict[str, Any]:
        cells = most_usual(self._columns(rows, names)) if rows.any() else {"type": f"mv_{kind}"}
        return {"kind": kind, **cells, **as_new(self._data, cells.get("type", ""))}

    def _columns(self, rows: Flags, names: Sequence[str]) -> dict[str, pd.Series]:
        return {name: self._network.column("switches", name)[rows] for name in names}

    def note_on_breakers(self) -> str:
        with_neither = "With neither it never fails. One on a solid end is"
        if self._grid_has_breakers:
            with_neither = "With neither, or on a solid end, it is"
        text = (
            "A switch that becomes a breaker gets a breaker's type if it had a type, and keeps typed failure data. "
            f"{with_neither} like the grid's others ({listed(self.breaker_cells)}). Whether breakers in series can be "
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


def _usual_habits(breakers: Mapping[str, pd.Series]) -> dict[str, Any]:
    """What is typed for more than half of the breakers."""
    saves_fuses = _is_filled(breakers["fuse_saving"])
    flags = {"reclosing": saves_fuses | _is_filled(breakers["reclosing"]), "fuse_saving": saves_fuses}
    habits: dict[str, Any] = {name: True for name, flag in flags.items() if 2 * flag.sum() > len(flag)}
    if 2 * len(rates := breakers["spontaneous_rate"].dropna()) > len(saves_fuses):
        habits["spontaneous_rate"] = float(rates.mode().iloc[0])
    return habits


def _is_filled(column: pd.Series) -> Flags:
    return (column if column.dtype == bool else column.notna()).to_numpy()
