"""The AC load flow of the whole grid, per unit on 1 MVA and each node's own kV."""

import math
from typing import NamedTuple

from power_grid_model import LoadGenType, PowerGridModel, initialize_array
from power_grid_model.errors import IterationDiverge, SparseMatrixError

# With every node at 1 kV, an ohm in the solver is one per unit.
BASE_VOLT = 1000
BASE_AMPERE = 1e6 / (math.sqrt(3) * BASE_VOLT)
IDEAL_SOURCE_VA = 1e30


class Flow(NamedTuple):
    currents: dict  # closed branch -> the larger of the currents at its ends
    voltages: dict  # supplied node -> voltage


def average_kva(row):
    return complex(row["p_kw"], row.get("q_kvar", 0))


def peak_kva(load):
    if "peak_kw" not in load:
        return average_kva(load)
    q_kvar = load.get("q_kvar", 0)
    return complex(load["peak_kw"], q_kvar * load["peak_kw"] / load["p_kw"] if load["p_kw"] else q_kvar)


class LoadFlow:
    def __init__(self, tables, infeed_voltage_pu):
        self.tables = tables
        self.generators = tables.get("generators", [])
        self.number = {row["id"]: number for number, row in enumerate(tables["nodes"])}
        self.solved = {}
        self.input = {}
        self.add("node", tables["nodes"], lambda _: {"u_rated": BASE_VOLT})
        self.add("generic_branch", tables["branches"], self.branch_cells)
        source = {"u_ref": infeed_voltage_pu, "sk": IDEAL_SOURCE_VA}
        self.add("source", tables["infeed"], lambda row: {"node": self.number[row["node"]], **source})
        self.add("sym_load", tables.get("loads", []), lambda row: self.power_cells(row, peak_kva(row)))
        self.add("sym_gen", self.generators, lambda row: self.power_cells(row, average_kva(row)))

    def add(self, component, rows, cells_of):
        first_id = sum(map(len, self.input.values()))
        self.input[component] = array = initialize_array("input", component, len(rows))
        for position, row in enumerate(rows):
            for column, value in {"id": first_id + position, **cells_of(row)}.items():
                array[column][position] = value

    def branch_cells(self, row):
        base_ohm = self.tables["nodes"][self.number[row["to"]]]["kv"] ** 2
        return {
            "from_node": self.number[row["from"]],
            "to_node": self.number[row["to"]],
            "r1": row["r_ohm"] / base_ohm,
            "x1": row["x_ohm"] / base_ohm,
            "g1": 0,
            "b1": 2 * math.pi * 50 * row.get("c_uf", 0) * 1e-6 * base_ohm,
            "k": 1 / row.get("voltage_ratio", 1),
            "theta": 0,
            "sn": 0,
        }

    def power_cells(self, row, kva):
        power = {"p_specified": kva.real * 1000, "q_specified": kva.imag * 1000}
        return {"node": self.number[row["node"]], "status": 1, "type": LoadGenType.const_power, **power}

    def flow(self, state, generating):
        """The flow in a `Switching`, with local generation on at these nodes. None if there is no solution."""
        key = state, tuple(row["node"] in generating for row in self.generators)
        if key not in self.solved:
            self.solved[key] = self.solve(*key)
        return self.solved[key]

    def solve(self, state, generators_on):
        closed = [row["id"] in state.closed for row in self.tables["branches"]]
        self.input["generic_branch"]["from_status"] = self.input["generic_branch"]["to_status"] = closed
        self.input["source"]["status"] = [row["id"] in state.infeeds for row in self.tables["infeed"]]
        self.input["sym_gen"]["status"] = generators_on
        model = PowerGridModel({name: array for name, array in self.input.items() if len(array)})
        try:
            output = model.calculate_power_flow(
                error_tolerance=1e-10, max_iterations=30, output_component_types=["node", "generic_branch"]
            )
        except (IterationDiverge, SparseMatrixError):
            return None
        ends = zip(self.tables["branches"], output["generic_branch"][["i_from", "i_to"]].tolist(), strict=True)
        voltages = output["node"]["u_pu"].tolist()
        return Flow(
            {row["id"]: max(amperes) / BASE_AMPERE for row, amperes in ends if row["id"] in state.closed},
            {node: voltages[self.number[node]] for node in state.nodes},
        )
