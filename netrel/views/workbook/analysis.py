"""What the first sheet says of one grid: its indices, and where and why supply is lost."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from netrel.network.network import Network
from netrel.network.settings.benchmark import Benchmark
from netrel.problems import count_of
from netrel.results.result import Result
from netrel.views.benchmarks import benchmarks
from netrel.views.cause_kinds import kinds_of
from netrel.views.node_names import node_names
from netrel.views.study_tables import worst_served_labels_of
from netrel.views.summary import basis_lines, largest, measure_of_causes, titled
from netrel.views.workbook.page import PageWriter
from netrel.views.worst_served import has_load

AVERAGES = {"saifi": "F (SAIFI)\nper year", "caidi_min": "D (CAIDI)\nmin", "saidi_min": "P (SAIDI)\nmin a year"}
NGE = {"nge_kwh_per_year": "NGE\nkWh a year"}
OF_A_NODE = {"f_per_year": "F\nper year", "d_min": "D\nmin", "p_min_per_year": "P\nmin a year", **NGE}
MAIFI = {"maifi": "MAIFI\nper year"}
_HEADLINES = (
    ("F (SAIFI)", "saifi", "interruptions a year"),
    ("D (CAIDI)", "caidi_min", "minutes an interruption"),
    ("P (SAIDI)", "saidi_min", "minutes a year without supply"),
    ("ASAI", "asai", "of the time supplied"),
    ("NGE", "nge_kwh_per_year", "kWh a year not supplied"),
    ("MAIFI", "maifi", "momentary interruptions a year, which are in none of the above"),
)
_CONTRIBUTIONS = {
    "saifi": "Contribution to SAIFI\nper year",
    "saidi_min": "Contribution to SAIDI\nmin a year",
    "nge_kwh_per_year": "Contribution to NGE\nkWh a year",
}


def headline(page: PageWriter, summary: Mapping[str, Any], heading: str = "The whole grid") -> None:
    page.heading(heading)
    page.figure("Nodes", "nodes", summary["nodes"], _never_supplied(summary))
    if summary["customers"]:
        page.figure("Customers", "customers", summary["customers"], "")
    page.figure("Load", "p_kw", summary["p_kw"], "kW on average")
    own = Benchmark.model_validate(summary["settings"].get("benchmark", {}))
    for label, key, unit in _HEADLINES:
        if key != "maifi" or summary[key]:
            others = ", ".join(
                f"{name}: {figures[key]:g}" for name, figures in benchmarks(own).items() if key in figures
            )
            page.figure(label, key, summary[key], f"{unit} ({others})" if others else unit)
    worst_served(page, summary)
    if not own.is_given:
        page.paragraph("NL: Dutch averages for 1995 to 1999, by the level at which the fault arose.")
    year = summary["settings"]["data"].get("year")
    page.paragraph(" ".join([*([f"The year is {year}."] if year else []), *basis_lines(summary)]))


def _never_supplied(summary: Mapping[str, Any]) -> str:
    count = summary["nodes_never_supplied"]
    return f"with {count_of(count, 'node')} never supplied, and left out of the totals" if count else ""


def worst_served(page: PageWriter, summary: Mapping[str, Any]) -> None:
    for key, label in worst_served_labels_of(dict(summary)).items():
        page.figure("Worst served", key, summary["worst_served"][key], label[0].lower() + label[1:])


def where_and_why(page: PageWriter, result: Result) -> None:
    nodes = result.nodes[result.nodes["f_per_year"] > 0]
    if nodes.empty:
        page.heading("No failure gives any node a sustained interruption")
        return
    stations = with_load(nodes)
    worst = largest(stations, ["p_min_per_year", "nge_kwh_per_year"], "node")
    page.heading(titled("Worst stations, by P", len(worst), len(stations)))
    headers = {"node": "Station", "feeder": "Feeder", **size_of(stations), **OF_A_NODE}
    headers |= if_any(worst, {"momentary_per_year": "Momentary\nper year"})
    page.table("node_results", by_name(worst, result.network), headers)
    _worst_parts(page, result.feeders, "feeder")
    if len(result.supply_areas) > 1:
        _worst_parts(page, result.supply_areas, "supply_area")
    _largest_causes(page, result)
    if len(result.bottlenecks):
        top = largest(result.bottlenecks, ["nge_kwh_per_year", "saidi_min"], "bottleneck")
        page.heading(titled("Bottlenecks, by the NGE that they add", len(top), len(result.bottlenecks)))
        added = {key: _CONTRIBUTIONS[key] for key in ("saidi_min", "nge_kwh_per_year")}
        page.table("bottlenecks", top, {"bottleneck": "Bottleneck", "kind": "Limit", **added})
    elif result.summary["capacity_checked"]:
        page.heading("No branch or voltage limits restoration")


def if_any(frame: pd.DataFrame, headers: dict[str, str]) -> dict[str, str]:
    """Those whose column has a figure other than 0."""
    return {column: header for column, header in headers.items() if frame[column].any()}


def with_load(nodes: pd.DataFrame) -> pd.DataFrame:
    """Or all of them, if none has any."""
    is_loaded = has_load(nodes)
    return nodes[is_loaded] if is_loaded.any() else nodes


def size_of(frame: pd.DataFrame) -> dict[str, str]:
    """The column that says how large a station or feeder is, with its header."""
    return {"customers": "Customers"} if frame["customers"].any() else {"p_kw": "Load\nkW"}


def by_name(frame: pd.DataFrame, network: Network | None, column: str = "node") -> pd.DataFrame:
    """With each node's id replaced by what it is called. One that an option adds keeps its id."""
    if network is None:
        return frame
    names = dict(zip(network.ids("nodes").tolist(), node_names(network), strict=True))
    is_node = frame["kind"] == "node" if "kind" in frame else [True] * len(frame)
    ids = zip(frame[column].tolist(), is_node, strict=True)
    return frame.assign(**{column: [names.get(one, one) if named else one for one, named in ids]})


def _worst_parts(page: PageWriter, parts: pd.DataFrame, column: str) -> None:
    parts, what = parts[parts["saifi"].notna()], column.replace("_", " ")
    if len(parts):
        worst = largest(parts, ["saidi_min", "nge_kwh_per_year"], column)
        worst = worst.assign(**{column: [name or f"(no {what})" for name in worst[column].fillna("")]})
        page.heading(titled(f"Worst {what}s, by P", len(worst), len(parts)))
        headers = {column: what.capitalize(), **size_of(parts), **AVERAGES, **NGE, **if_any(worst, MAIFI)}
        page.table(f"{column}_results", worst, headers)


def _largest_causes(page: PageWriter, result: Result) -> None:
    measure = measure_of_causes(result)
    name = "SAIDI" if measure == "saidi_min" else "NGE"
    causes = result.causes[result.causes[measure] > 0]
    if causes.empty:
        return
    top = largest(causes, [measure], "cause")
    top = by_name(top, result.network, "cause").assign(
        kind=kinds_of(top, result.network), nge_share=top[measure] / causes[measure].sum()
    )
    page.heading(titled(f"Largest causes, by {name}", len(top), len(causes)))
    headers = {"cause": "Cause", "kind": "Kind", "failure_rate": "Failures\nper year", **_CONTRIBUTIONS}
    page.table("causes", top, headers | {"nge_share": f"Share of {name}"})
