"""The AC load flow, by power-grid-model. Everything is per unit, on 1 MVA and each node's own voltage."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from power_grid_model import (
    CalculationMethod,
    ComponentType,
    DatasetType,
    LoadGenType,
    PowerGridModel,
    initialize_array,
)
from power_grid_model.errors import IterationDiverge, SparseMatrixError

from netrel.graph.array_types import Floats, Ints
from netrel.network.grid import Grid

Complexes = NDArray[np.complex128]

KVA_PER_UNIT = 1000.0
_FREQUENCY_HZ = 50
_LEAST_IMPEDANCE = 1e-8 + 1e-8j  # a link's; a load flow cannot take 0
# At 1 kV and 1 MVA an ohm is one per unit.
_VOLTS, _VOLT_AMPERES = 1e3, 1e6
_AMPERES = _VOLT_AMPERES / _VOLTS / math.sqrt(3)
_IDEAL_SOURCE_VA = 1e30


@dataclass(frozen=True, eq=False)
class Flow:
    voltage: Floats  # by node; 0 where there is no supply
    current: Floats  # by branch, at the end where it is highest
    from_power: Complexes  # into the branch
    to_power: Complexes


class Circuit:
    def __init__(self, grid: Grid, infeed_voltage_pu: float) -> None:
        self.grid = grid
        base_ohm = np.nan_to_num(grid.node_kv[grid.branch_to], nan=1.0) ** 2
        impedance = (np.nan_to_num(grid.branch_r_ohm) + 1j * np.nan_to_num(grid.branch_x_ohm)) / base_ohm
        self.impedance = np.where(np.abs(impedance) < abs(_LEAST_IMPEDANCE), _LEAST_IMPEDANCE, impedance)
        self.charging = 2e-6 * math.pi * _FREQUENCY_HZ * grid.branch_c_uf * base_ohm
        self.load = np.asarray(grid.node_peak_kw + 1j * grid.node_peak_kvar, np.complex128) / KVA_PER_UNIT
        self.generation = (
            np.asarray(grid.node_generation_kw + 1j * grid.node_generation_kvar, np.complex128) / KVA_PER_UNIT
        )

        self._branches = _rows(ComponentType.generic_branch, len(base_ohm), from_status=1, to_status=1, g1=0, theta=0)
        for name, values in (("r1", self.impedance.real), ("x1", self.impedance.imag), ("b1", self.charging)):
            self._branches[name] = values
        self._branches["k"] = 1 / grid.branch_voltage_ratio
        self._source = _rows(
            ComponentType.source, 1, id=0, node=1, status=1, u_ref=infeed_voltage_pu, sk=_IDEAL_SOURCE_VA
        )
        self._node = _rows(ComponentType.node, 1, u_rated=_VOLTS)
        self._load = _rows(ComponentType.sym_load, 1, status=1, type=LoadGenType.const_power)
        self._id_of_node = np.zeros(grid.node_count, dtype=np.int32)

    def solve(
        self,
        nodes: Ints,
        branches: Ints,
        power: Complexes,
        power_per_volt: Complexes | None = None,
        *,
        charging: bool = True,
        linear: bool = False,
    ) -> Flow | None:
        """Solve the part with these nodes, the infeed's first, and these branches. None if it does not converge.

        A node draws `power + power_per_volt * voltage`. `linear` takes loads as impedances, and always converges.
        """
        node_rows = self._node.repeat(len(nodes))
        self._id_of_node[nodes] = node_rows["id"] = np.arange(1, len(nodes) + 1)
        branch_rows = self._branches[branches]
        branch_rows["id"] = np.arange(len(nodes) + 1, len(nodes) + len(branches) + 1)
        branch_rows["from_node"] = self._id_of_node[self.grid.branch_from[branches]]
        branch_rows["to_node"] = self._id_of_node[self.grid.branch_to[branches]]
        if not charging:
            branch_rows["b1"] = 0

        demand = power if power_per_volt is None else np.concatenate([power, power_per_volt])
        drawing = np.flatnonzero(demand)
        load_rows = self._load.repeat(len(drawing))
        load_rows["id"] = drawing + (len(nodes) + len(branches) + 1)
        load_rows["node"] = drawing % len(nodes) + 1
        load_rows["type"][drawing >= len(nodes)] = LoadGenType.const_current
        demand = demand[drawing] * _VOLT_AMPERES
        load_rows["p_specified"], load_rows["q_specified"] = demand.real, demand.imag

        rows = {
            ComponentType.node: node_rows,
            ComponentType.generic_branch: branch_rows,
            ComponentType.sym_load: load_rows,
            ComponentType.source: self._source,
        }
        try:
            output = PowerGridModel(rows).calculate_power_flow(
                calculation_method=CalculationMethod.linear if linear else CalculationMethod.newton_raphson,
                error_tolerance=1e-6,
                output_component_types=[ComponentType.node, ComponentType.generic_branch],
            )
        except (IterationDiverge, SparseMatrixError):
            return None
        voltage = output[ComponentType.node]["u_pu"]
        if not np.isfinite(voltage).all():
            return None
        if not len(branches):
            return Flow(voltage, np.zeros(0), np.zeros(0, dtype=np.complex128), np.zeros(0, dtype=np.complex128))
        ends = output[ComponentType.generic_branch]
        from_power, to_power = ((ends[f"p_{end}"] + 1j * ends[f"q_{end}"]) / _VOLT_AMPERES for end in ("from", "to"))
        return Flow(voltage, np.maximum(ends["i_from"], ends["i_to"]) / _AMPERES, from_power, to_power)


def _rows(component: ComponentType, count: int, **values: float) -> NDArray[np.void]:
    rows = initialize_array(DatasetType.input, component, count)
    for name, value in values.items():
        rows[name] = value
    return rows
