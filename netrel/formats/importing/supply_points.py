"""Several supply points joined to one infeed, through parts that never fail."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from netrel.network.failure_data.catalogue import component_types
from netrel.network.network import Network
from netrel.network.schema import INFEED
from netrel.network.settings.layers import SettingsLayer
from netrel.network.settings.sections import Data
from netrel.network.table import RawTable, Source
from netrel.network.validation.findings import Findings
from netrel.network.validation.parsing import parse_table
from netrel.problems import InputError, Notice, some_of

_COMMON_POINT = "joined supply"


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
    """For netrel's own tables, which are otherwise refused if they have more than one infeed."""
    raw = tables.get("infeed")
    infeeds = parse_table(INFEED, raw, Findings()) if raw else None
    if raw is None or infeeds is None or infeeds.length < 2:
        return Network.from_raw(tables, layers, findings.problems, findings.notices)
    parse_table(INFEED, raw, findings)

    # Each infeed is checked on its own, so that a mistake is reported against its row.
    frame = infeeds.frame()
    networks, problems = [], list(findings.problems)
    for row in range(len(frame)):
        one = RawTable.from_frame(frame.iloc[[row]], raw.source.file)
        one = replace(one, source=Source(raw.source.file, header_row=infeeds.source.row(row) - 1))
        try:
            networks.append(Network.from_raw(tables | {"infeed": one}, layers, notices=findings.notices))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(dict.fromkeys(problems))

    network, notices = networks[0], list[Notice]()
    parts = {"nodes": network.nodes, "branches": network.branches, "switches": network.switches, "infeed": frame}
    return network.replace(**join_supply_points(parts, notices, network.settings.data)).noting(*notices)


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
