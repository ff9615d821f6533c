"""New cables are like their neighbours: in failure data, joints, impedance and rating."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from netrel.graph.array_types import Flags, Floats, Ints
from netrel.network.electrical import PER_KM_COLUMNS, columns_given_by
from netrel.network.failure_data.catalogue import ComponentType, component_types
from netrel.network.network import Network
from netrel.network.voltage_levels import MAX_MV_KV
from netrel.planning.suggest.changes import RowData
from netrel.planning.suggest.parts.reading import as_new, listed, read_cables
from netrel.spelling import folded

FAILURE_CELLS = ("type", "failure_rate_km", "repair_min", "temporary_rate_km")
_CATALOGUE_CABLE = "mv_cable_with_joints"
_NO_LONGER_LAID = "mv_cable_paper"
_DIGITS = 6


@dataclass(frozen=True)
class CableModel:
    """A cable of any length."""

    cells: dict[str, Any]
    joints_per_km: float = 0
    joint_type: str = ""
    electrical: dict[str, float] = field(default_factory=dict)  # for a kilometre; only what its type does not give

    @property
    def type(self) -> str:
        return str(self.cells.get("type", ""))

    def of_length(self, length_km: float) -> dict[str, Any]:
        cells = {"length_km": length_km, **self.cells}
        if joints := round(self.joints_per_km * length_km):
            cells |= {"joints": joints} | ({"joint_type": self.joint_type} if self.joint_type else {})
        for name, value in self.electrical.items():
            cells[name] = round(value * (length_km if name in PER_KM_COLUMNS else 1), _DIGITS)
        return cells

    def in_words(self) -> str:
        joints = f", {self.joints_per_km:.1f} joints per km" if self.joints_per_km else ""
        return listed(self.cells) + joints


class NewCables:
    def __init__(self, network: Network) -> None:
        grid, self._data = network.grid, network.settings.data
        self._grid, self.types = grid, component_types(self._data)
        self.kv = np.nan_to_num(grid.node_kv[grid.branch_to])
        self.length_km: Floats = network.column("branches", "length_km").to_numpy()
        self.is_measured: Flags = grid.branch_is_line & (self.length_km > 0)
        self._spelt = {folded(name): name for name in self.types}
        code, names = pd.factorize(network.column("branches", "type"))
        self.type_of = np.array([self.type_named(name) for name in names], str)[code]
        self.paper_types = [name for name, row in self.types.items() if _NO_LONGER_LAID in (name, row.like)]
        self.chosen_type = self.type_named(network.settings.suggest.cable_type or "")
        self._joints = np.nan_to_num(network.column("branches", "joints").to_numpy())
        self._joint_type = network.column("branches", "joint_type").to_numpy()
        self._is_overhead = (network.column("branches", "kind") == "line").to_numpy()

        numbers = [network.column("branches", name).to_numpy() for name in FAILURE_CELLS[1:]]
        per_km = [name for name, row in self.types.items() if _is_rated_per_km(row)]
        own_type = np.where(np.isin(self.type_of, per_km), self.type_of, "")
        self._is_rated = self.is_measured & ((own_type != "") | ((numbers[0] > 0) & ~np.isnan(numbers[1])))
        self._failure_cells = [own_type, *(np.nan_to_num(one, nan=-1) for one in numbers)]
        self._near: dict[tuple[int, float, str], CableModel] = {}

    def type_named(self, name: str) -> str:
        """As the catalogue spells it, or blank."""
        return name if name in self.types else self._spelt.get(folded(name), "")

    def near(self, districts: Ints, district: int, kv: float, type_name: str = "") -> CableModel:
        """The most usual cable in a district, or else at that voltage. `districts` is by branch."""
        key = district, kv, type_name
        if key not in self._near:
            alike, chosen = self.is_measured & (self.kv == kv), type_name or self.chosen_type
            near = alike & (districts == district)
            if chosen:
                model = self.of_type(chosen, kv)
            else:
                model = self._most_usual(near, alike, self.is_measured & (self.kv <= MAX_MV_KV))
            self._near[key] = self._with_electrical_data(model, near, alike, chosen)
        return self._near[key]

    def soundest(self, kv: float) -> CableModel | None:
        """Of the types in use at a voltage, each with its most usual data, the one that fails least when new."""
        if self.chosen_type:
            return self.of_type(self.chosen_type, kv)
        alike = self.is_measured & (self.kv == kv)
        rated = alike & self._is_rated
        rated = _first_with_any(rated & ~self._is_overhead, rated)
        rated = _first_with_any(rated & ~np.isin(self.type_of, self.paper_types), rated)
        models = [self._most_usual(rated & (self.type_of == name)) for name in np.unique(self.type_of[rated])]
        if len(models) < 2:
            return self._most_usual(rated, alike) if self._fails(alike).any() else None
        read = self.read([model.of_length(1000) for model in models], [kv] * len(models))
        return models[int(np.argmin([one.columns["element_rate"] for one in read]))]

    def of_type(self, name: str, kv: float) -> CableModel:
        """A type without a failure rate fails as the usual cable does."""
        alike, row = self.is_measured & (self.kv == kv), self.types[name]
        if not _is_rated_per_km(row):
            usual = self._most_usual(alike)
            (read,) = self.read([usual.of_length(1000)], [kv])
            per_km = round(read.columns["element_rate"] / 1000, _DIGITS)
            repair = {"repair_min": round(read.columns["element_repair_min"], 1)} if per_km else {}
            return CableModel({"type": name, **({} if row.has_rate else {"failure_rate_km": per_km, **repair})})
        model = CableModel({"type": name, **as_new(self._data, name)})
        if _CATALOGUE_CABLE in (name, row.like):
            return model
        return self._with_joints(model, _first_with_any(alike & (self.type_of == name), alike))

    def read(self, rows: Sequence[dict[str, Any]], kv: Sequence[float]) -> list[RowData]:
        return read_cables(self._data, rows, kv)

    def _fails(self, rows: Flags) -> Flags:
        return rows & (self._grid.element_rate[self._grid.node_count :] > 0)

    def _most_usual(self, *choices: Flags) -> CableModel:
        """Among the first of these that holds a cable with failure data. Overhead lines count if there is no cable."""
        rated = [rows & self._is_rated for rows in choices]
        if (rows := _first_with_any(*(some for one in rated for some in (one & ~self._is_overhead, one)))).any():
            counts = Counter(zip(*(cells[rows].tolist() for cells in self._failure_cells), strict=True))
            usual = max(sorted(counts), key=counts.__getitem__)
            cells = {name: value for name, value in zip(FAILURE_CELLS, usual, strict=True) if value not in ("", -1)}
            model = CableModel(cells | as_new(self._data, usual[0]))
            return self._with_joints(model, rows & (self.type_of == usual[0]) if usual[0] else rows)
        if (rows := _first_with_any(*map(self._fails, choices))).any():  # their rates are for the whole cable
            elements = self._grid.node_count + np.flatnonzero(rows)
            per_km = np.median(self._grid.element_rate[elements] / self.length_km[rows])
            repair_min = np.median(self._grid.element_repair_min[elements])
            return CableModel({"failure_rate_km": round(float(per_km), _DIGITS), "repair_min": float(repair_min)})
        return CableModel({"type": _CATALOGUE_CABLE})

    def _with_joints(self, model: CableModel, like: Flags) -> CableModel:
        if not self._joints[like].any():
            return model
        counts = Counter(self._joint_type[like & (self._joints > 0)].tolist())
        per_km = float(np.median(self._joints[like] / self.length_km[like]))
        return replace(model, joints_per_km=per_km, joint_type=max(sorted(counts), key=counts.__getitem__))

    def _with_electrical_data(self, model: CableModel, near: Flags, alike: Flags, chosen: str) -> CableModel:
        """The medians. What the type has is left to it, unless it is borrowed from another voltage."""
        is_at_home = model.type == chosen or (self.type_of[alike] == model.type).any()
        given = columns_given_by(self.types[model.type]) if model.type and is_at_home else []
        electrical = {}
        for name in sorted({"r_ohm", "x_ohm", "rating_kva"} - set(given)):
            values = getattr(self._grid, f"branch_{name}")
            if (rows := _first_with_any(near & ~np.isnan(values), alike & ~np.isnan(values))).any():
                electrical[name] = float(
                    np.median(values[rows] / (self.length_km[rows] if name in PER_KM_COLUMNS else 1))
                )
        return replace(model, electrical=electrical)


def _is_rated_per_km(row: ComponentType) -> bool:
    return row.failure_rate is None and (bool(row.failure_rate_km) or bool(row.lifetime and row.ages_per_km))


def _first_with_any(*choices: Flags) -> Flags:
    return next((rows for rows in choices if rows.any()), choices[-1])
