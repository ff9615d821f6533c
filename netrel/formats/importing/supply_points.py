"""Several supply points joined to one infeed, through parts that never fail."""

from collections.abc import Collection

import pandas as pd

from netrel.network.failure_data.catalogue import component_types
from netrel.network.network import Network
from netrel.network.settings.layers import SettingsLayer
from netrel.network.settings.sections import Data
from netrel.network.table import RawTable
from netrel.network.validation.findings import Findings
from netrel.network.validation.supply_areas import infeeds_are_apart
from netrel.problems import Notice, some_of

_COMMON_POINT = "joined supply"
_MAY_STAY_APART = (
    "Each has a supply area to itself, so they can be left apart: without --join-infeeds each fails on its own."
)


def join_supply_points(
    tables: dict[str, pd.DataFrame], notices: list[Notice], data: Data | None = None
) -> dict[str, pd.DataFrame]:
    """Each supply point gets a link from a new node, behind a breaker so that a fault at one spares the others.

    The new node takes the least reliable of the infeeds: two would otherwise have to fail at the same moment.
    """
    infeeds, nodes = tables["infeed"].reset_index(drop=True), tables["nodes"]
    rates = _rates(infeeds, data or Data())
    worst = max(range(len(infeeds)), key=lambda row: (rates[row][0] * rates[row][1], rates[row][0]))
    voltage = infeeds.get("voltage_pu", pd.Series(1.0, index=infeeds.index)).fillna(1.0)
    points = infeeds.assign(ratio=voltage / voltage.iloc[0]).drop_duplicates("node")
    branches, switches = (tables.get(name, pd.DataFrame({"id": []})) for name in ("branches", "switches"))

    top = _unused(_COMMON_POINT, set(nodes["id"]))
    taken = {*branches["id"], *switches["id"]}
    links = [_unused(f"supply to {node}", taken) for node in points["node"]]
    new_branches = pd.DataFrame({"id": links, "from": top, "to": points["node"].tolist(), "kind": "link"})
    if (points["ratio"] != 1).any():
        new_branches["voltage_ratio"] = points["ratio"].tolist()
    new_node = {"id": top}
    if "kv" in nodes:
        new_node["kv"] = nodes.loc[nodes["id"].isin(points["node"]), "kv"].max()

    text = (
        f"{len(infeeds)} supply points ({some_of(infeeds['id'].tolist())}) are joined to one infeed at the new node "
        f"'{top}', through links that never fail. Its failure takes out all of them at once."
    )
    if len(set(rates)) > 1:
        text += f" Their failure data differ; those of the least reliable, '{infeeds['id'][worst]}', now hold for all."
    notices.append(Notice("note" if len(set(rates)) == 1 else "warning", text))
    return tables | {
        "nodes": _appended(nodes, pd.DataFrame([new_node])),
        "branches": _appended(branches, new_branches),
        "switches": _appended(switches, pd.DataFrame({"id": links, "branch": links, "node": top, "kind": "breaker"})),
        "infeed": infeeds.iloc[[worst]].assign(node=top),
    }


def network_with_joined_infeeds(
    tables: dict[str, RawTable], layers: list[SettingsLayer], findings: Findings
) -> Network:
    """For netrel's own tables. All infeeds are joined, whether or not they share a supply area."""
    # Checked before they are joined, so that a mistake is reported against its own row.
    network = Network.from_raw(tables, layers, findings.problems, findings.notices, joining_infeeds=True)
    if len(network.grid.infeed_nodes) == 1:
        return network
    parts = {name: getattr(network, name) for name in ("nodes", "branches", "switches", "infeed")}
    notices: list[Notice] = []
    joined = network.replace(**join_supply_points(parts, notices, network.settings.data))
    (notice,) = notices
    if infeeds_are_apart(network.grid):
        notice = Notice(notice.level, f"{notice.text} {_MAY_STAY_APART}")
    return joined.noting(notice)


def _rates(infeeds: pd.DataFrame, data: Data) -> list[tuple[float, float]]:
    types, rates = component_types(data), []
    for row in infeeds.to_dict("records"):
        kind = types.get(row.get("type", ""))
        given = (
            row.get(name) if pd.notna(row.get(name)) else getattr(kind, name, 0)
            for name in ("failure_rate", "repair_min")
        )
        rate, repair_min = (value or 0.0 for value in given)
        rates.append((rate, repair_min if rate else 0.0))
    return rates


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "'"
    return name


def _appended(frame: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([frame, rows], ignore_index=True) if len(frame) else rows
