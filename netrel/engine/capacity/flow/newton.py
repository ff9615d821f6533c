"""The normal state of a heavily loaded mesh, by power-grid-model's Newton-Raphson method.

A transmission grid with fixed reactive power has several solutions close together. Plain iteration may miss the one
near nominal voltage, or all of them.
"""

import numpy as np
from numpy.typing import NDArray
from power_grid_model import ComponentType, DatasetType, LoadGenType, PowerGridModel, initialize_array
from power_grid_model.errors import IterationDiverge, SparseMatrixError

from netrel.engine.capacity.flow.circuit import Circuit
from netrel.graph.array_types import Complexes, Ints

# At 1 kV and 1 MVA an ohm is one per unit.
_VOLTS, _VOLT_AMPERES = 1e3, 1e6
_IDEAL_SOURCE_VA = 1e30


def newton_voltages(circuit: Circuit, nodes: Ints, infeed_node: int, infeed_voltage_pu: float) -> Complexes | None:
    """For the nodes of one supply area, which must be in order. None if there is no solution."""
    branch, node = circuit.branch, circuit.node
    branches = np.flatnonzero(branch.conducts & np.isin(branch.from_node, nodes))
    power, ids = (node.load - node.generation)[nodes] * _VOLT_AMPERES, np.arange(len(nodes))
    lines = {end: np.searchsorted(nodes, getattr(branch, end)[branches]) for end in ("from_node", "to_node")}
    lines |= {"r1": branch.impedance.real[branches], "x1": branch.impedance.imag[branches]}
    lines |= {"b1": branch.charging[branches], "k": 1 / branch.ratio[branches]}
    loads = {"node": ids, "p_specified": power.real, "q_specified": power.imag, "type": LoadGenType.const_power}
    source = {"node": np.searchsorted(nodes, infeed_node), "u_ref": infeed_voltage_pu, "sk": _IDEAL_SOURCE_VA}
    tables = {
        ComponentType.node: (len(nodes), {"u_rated": _VOLTS}),
        ComponentType.generic_branch: (len(branches), {**lines, "from_status": 1, "to_status": 1, "g1": 0, "theta": 0}),
        ComponentType.sym_load: (len(nodes), {**loads, "status": 1}),
        ComponentType.source: (1, {**source, "status": 1}),
    }
    rows: dict[ComponentType, NDArray[np.void]] = {}
    for component, (count, columns) in tables.items():
        first_id, rows[component] = sum(map(len, rows.values())), initialize_array(DatasetType.input, component, count)
        for name, values in {"id": first_id + np.arange(count), **columns}.items():
            rows[component][name] = values
    try:
        output = PowerGridModel(rows).calculate_power_flow(error_tolerance=1e-6)[ComponentType.node]
    except (IterationDiverge, SparseMatrixError):
        return None
    voltage = output["u_pu"] * np.exp(1j * output["u_angle"])
    return voltage if np.isfinite(voltage).all() else None
