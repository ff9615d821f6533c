"""What there is to know of a station, a cable or a switch that is clicked."""

from typing import Any

import numpy as np
import pandas as pd

from netrel.engine.timing import LASTING, NATURE_NAMES
from netrel.graph.arrays import NONE
from netrel.network.grid import end_switches
from netrel.network.network import Network
from netrel.planning.comparing.changes import change_in
from netrel.planning.editing.choices import cable_types, sectors
from netrel.planning.editing.rings import open_points_for, ring_of
from netrel.problems import count_of
from netrel.results.explanation import explain
from netrel.views.cause_kinds import branch_kinds, kinds_of
from netrel.views.colours.bands import indices_of
from netrel.workbench.shown.ends import end_of
from netrel.workbench.state.assessment import Assessment

_LOAD_CELLS = ("id", "p_kw", "peak_kw", "q_kvar", "customers", "sector")
_MOST_CAUSES = 500


def station_data(assessment: Assessment, node: int) -> dict[str, Any]:
    network, grid, result = assessment.network, assessment.network.grid, assessment.result
    row, base_nodes = result.nodes.iloc[node], assessment.base.result.nodes
    before = base_nodes[base_nodes["node"] == row["node"]]

    def figure(column: str) -> dict[str, float | None]:
        now, was = _plain(row[column]), _plain(before[column].iloc[0]) if len(before) else None
        return {"value": now, "change": None if assessment.is_base else change_in(was, now)}

    loads = np.flatnonzero((network.column("loads", "node") == row["node"]).to_numpy())
    ends = np.flatnonzero(np.column_stack([grid.branch_from, grid.branch_to]).ravel() == node)
    return {
        "kv": _plain(grid.node_kv[node]),
        "pKw": float(grid.node_p_kw[node]),
        "customers": float(grid.node_customers[node]),
        "indices": [{"name": one.name, "unit": one.unit, **figure(one.column)} for one in indices_of([result])],
        "ends": _ends(network, ends.tolist()),
        "loads": [{name: _plain(network.typed_column("loads", name).iloc[at]) for name in _LOAD_CELLS} for at in loads],
        "sectors": sectors(network),
    }


def causes_data(assessment: Assessment, node: int) -> dict[str, Any]:
    """A row for each component and nature of fault, with its refusals, maintenance and load levels added in."""
    network = assessment.network
    explanation = explain(assessment.result, network.ids("nodes").iloc[node])
    events = explanation.causes.sort_values("f_per_year", ascending=False, kind="stable")
    sums = {"f": ("f_per_year", "sum"), "p": ("p_min_per_year", "sum"), "way": ("way", "first")}
    causes = events.groupby(["cause", "kind", "nature"], sort=False, observed=True).agg(**sums).reset_index()
    causes = causes.sort_values("p", ascending=False, kind="stable")
    listed = causes[:_MOST_CAUSES]
    branch = pd.Index(network.ids("branches")).get_indexer(listed["cause"])
    listed = listed.assign(
        branch=np.where(listed["kind"] == "branch", branch, NONE),
        isTemporary=listed["nature"] != NATURE_NAMES[LASTING],
        kind=np.where(listed["nature"] == NATURE_NAMES[LASTING], kinds_of(listed, network), listed["nature"]),
    )
    rows = listed.to_dict("records")
    if len(rest := causes[_MOST_CAUSES:]):
        rows.append({"cause": count_of(len(rest), "smaller cause"), "branch": NONE, **rest[["f", "p"]].sum()})
    return {"causes": rows}


def cable_data(assessment: Assessment, branch: int) -> dict[str, Any]:
    network, grid, loading = assessment.network, assessment.network.grid, assessment.loading
    return {
        "kind": branch_kinds(network)[branch],
        "type": network.column("branches", "type").iloc[branch],
        "types": cable_types(network) if grid.branch_is_line[branch] else [],
        "lengthKm": _plain(network.column("branches", "length_km").iloc[branch]),
        "ratingKva": _plain(grid.branch_rating_kva[branch]),
        "loadingPercent": _plain(loading.percent[branch]),
        "ratePerYear": float(grid.element_rate[grid.node_count + branch]),
        "temporaryRatePerYear": float(grid.branch_temporary_rate[branch]),
        "ends": _ends(network, [2 * branch, 2 * branch + 1]),
    }


def switch_data(assessment: Assessment, end: int) -> dict[str, Any]:
    """An open point has the ring that it can move along, and a closed switch the open points that can move to it."""
    network, result = assessment.network, assessment.result
    switch, (found,) = int(end_switches(network.grid).ravel()[end]), _ends(network, [end])
    if switch == NONE:
        return found
    key, switches = (
        ("ring", ring_of(result, switch)) if found["isOpen"] else ("openPoints", open_points_for(result, switch))
    )
    return found | {key: _ends(network, end_of(network.grid, np.array(switches, dtype=np.int64)).tolist())}


def _ends(network: Network, ends: list[int]) -> list[dict[str, Any]]:
    """A solid end has no id."""
    grid, at_end = network.grid, end_switches(network.grid).ravel()
    ids, kinds = network.ids("switches").array, network.column("switches", "kind").array

    def at(end: int, switch: int) -> dict[str, Any]:
        place = {"end": end}
        if switch == NONE:
            return place
        flags = {"isOpen": grid.switch_open, "hasRemoteControl": grid.switch_remote_control}
        return (
            place | {"id": ids[switch], "kind": kinds[switch]} | {key: bool(one[switch]) for key, one in flags.items()}
        )

    return [at(end, int(at_end[end])) for end in ends]


def _plain(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell
    return float(cell) if np.isfinite(cell) else None
