"""What is connected to pandapower's buses: loads, generation and supply points."""

import math
from collections.abc import Callable
from typing import Any

from netrel.formats.pandapower.rows import Row, SourceNet, ids_of
from netrel.network.schema import INFEED, LOADS

DEMAND_TABLES = ("load", "asymmetric_load", "motor")
SUPPLY_TABLES = ("sgen", "asymmetric_sgen", "gen", "storage", "shunt")

Records = list[dict[str, Any]]
NodeOf = Callable[[Row], str | None]  # None where the row or its bus is out of service


def supply_points(source: SourceNet, node_of: NodeOf) -> tuple[Records, list[Row]]:
    """The infeeds and their rows: the external grids, or without any the slack generators."""
    placed = [(row, node) for row in source.tables["ext_grid"] if (node := node_of(row))]
    slacks = [row for row in source.tables["gen"] if row.flag("slack", False)]
    if placed:
        for row in slacks:
            source.note("Slack generators count as local generation, which never supplies an island: {}.", row.label)
    else:
        placed = [(row, node) for row in slacks if (node := node_of(row))]
    ids = ids_of([row for row, _ in placed])
    infeeds = [
        {"id": ids[row], "node": node, "voltage_pu": row.number("vm_pu", 1), **row.own_cells(INFEED.column_names)}
        for row, node in placed
    ]
    return infeeds, list(ids)


def loads_and_generators(
    source: SourceNet, node_of: NodeOf, kv_of_node: dict[str, float], infeed_rows: list[Row]
) -> tuple[Records, Records]:
    loads: dict[Row, dict[str, Any]] = {}
    generators: dict[Row, dict[str, Any]] = {}
    for row in (row for table in (*DEMAND_TABLES, *SUPPLY_TABLES) for row in source.tables[table]):
        if row in infeed_rows or not (node := node_of(row)):
            continue
        drawn, is_demand = _drawn_kva(row), row.table in DEMAND_TABLES
        if row.table == "shunt":
            kv = kv_of_node[node]  # a shunt's power is that at its own rated voltage
            drawn = complex(0, drawn.imag * (kv / max(row.number("vn_kv", kv) or kv, 1e-3)) ** 2)
        if row.table == "storage" and drawn.real > 0:
            source.note("Storage that is charging is left out, as it is no customer's load: {}.", row.label)
        elif drawn.real > 0 or (is_demand and drawn.real == 0):
            loads[row] = {"node": node, "p_kw": drawn.real, "q_kvar": drawn.imag, **row.own_cells(LOADS.column_names)}
        else:
            generators[row] = {"node": node, "p_kw": 0 - drawn.real, "q_kvar": 0 - drawn.imag}
            if is_demand and "customers" in (own := row.own_cells(LOADS.column_names)):
                loads[row] = {"node": node, "p_kw": 0.0, "q_kvar": 0.0, **own}  # who feeds in still loses supply
        if row.table != "storage" and drawn.real and (drawn.real > 0) != is_demand:
            source.note("Negative loads count as generation, and negative generation as load: {}.", row.label)
    return _with_ids(loads), _with_ids(generators)


def _with_ids(records: dict[Row, dict[str, Any]]) -> Records:
    return [{"id": name, **records[row]} for row, name in ids_of(list(records)).items()]


def _drawn_kva(row: Row) -> complex:
    if row.table.startswith("asymmetric"):
        mva = sum(complex(row.number(f"p_{phase}_mw", 0), row.number(f"q_{phase}_mvar", 0)) for phase in "abc")
    elif row.table == "motor":
        mw = (
            row.number("pn_mech_mw", None)
            * row.number("loading_percent", 100)
            / (row.number("efficiency_percent", 100) or 100)
        )
        mva = complex(mw, mw * math.tan(math.acos(min(max(row.number("cos_phi", 1), 0.01), 1))))
    else:
        mva = complex(row.number("p_mw", 0 if row.table == "shunt" else None), row.number("q_mvar", 0))
    if row.table == "gen":
        row.source.note("Generators that control their voltage deliver active power only: {}.", row.label)
    factor = row.number("step" if row.table == "shunt" else "scaling", 1)
    if factor != 1 and row.table != "shunt":
        row.source.note(f"The scaling of {row.table} is applied: {{}}.", row.label)
    return 1e3 * mva * factor * (-1 if row.table.endswith("gen") else 1)
