"""A result at a glance: the indices, and where and why supply is lost."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from netrel.network.settings.benchmark import Benchmark
from netrel.problems import count_of
from netrel.results.causes import total_of_phases
from netrel.results.result import Result
from netrel.results.worst_served import labels
from netrel.views.benchmarks import BENCHMARKED, benchmarks
from netrel.views.language.language import ENGLISH, Language
from netrel.views.text import figure, paragraphs, percent, table
from netrel.views.worst_served import has_load, worst_served_figure

ROWS_SHOWN = 5


def summary_text(result: Result) -> str:
    summary, own = result.summary, result.network.settings.benchmark
    key = [] if own.is_given else ["NL: Dutch averages for 1995-1999, by the level at which the fault arose."]
    head = ([_extent(summary)], _indices(summary, own), [*key, *basis_lines(summary)])
    if not (result.nodes["f_per_year"] > 0).any():
        how = " for more than a moment" if result.workings.momentary_per_year.any() else ""
        return paragraphs(*head, [f"No failure interrupts the supply of any node{how}."])
    return paragraphs(
        *head,
        _worst_served(result),
        _worst_nodes(result.nodes),
        _worst_parts(result.feeders, "feeder"),
        _worst_parts(result.supply_areas, "supply_area"),
        _largest_causes(result),
        _bottlenecks(result),
    )


def _extent(summary: Mapping[str, Any]) -> str:
    parts = [count_of(summary["nodes"], "node")]
    if summary["customers"]:
        parts.append(count_of(round(summary["customers"]), "customer"))
    parts.append(f"{summary['p_kw']:,.0f} kW of load" if summary["p_kw"] else "no load")
    unsupplied = summary["nodes_never_supplied"]
    left_out = f" Never supplied, and left out of the totals: {count_of(unsupplied, 'node')}." if unsupplied else ""
    return f"{', '.join(parts)}.{left_out}"


def _indices(summary: Mapping[str, Any], own: Benchmark) -> list[str]:
    others = benchmarks(own)
    other_f, other_d, other_p = (
        [f"{figures[key]:g}" if key in figures else "-" for figures in others.values()] for key in BENCHMARKED
    )
    none = [""] * len(others)
    asai = summary["asai"]
    rows = [
        ["F (SAIFI)", figure(summary["saifi"], 4), "interruptions a year", *other_f],
        ["D (CAIDI)", figure(summary["caidi_min"], 1), "minutes an interruption", *other_d],
        ["P (SAIDI)", figure(summary["saidi_min"], 2), "minutes a year", *other_p],
        ["ASAI", figure(None if asai is None else 100 * asai, 5), "% of the time supplied", *none],
        ["NGE", figure(summary["nge_kwh_per_year"], 2), "kWh a year not supplied", *none],
    ]
    if summary["maifi"]:
        rows.append(["MAIFI", figure(summary["maifi"], 4), "momentary ones a year", *none])
    return table(["Index", "This grid", "", *others], rows, "<><" + ">" * len(others))


def _worst_served(result: Result) -> list[str]:
    summary, total = result.summary, result.workings.weighting.total
    rows = [
        [label, "", worst_served_figure(name, value)]
        if name == "highest_chance"
        else [label, worst_served_figure(name, value), percent(value / total)]
        for (name, value), label in zip(
            summary["worst_served"].items(), labels(result.network.settings, summary["weighting"]).values(), strict=True
        )
    ]
    return table(["Worst served", "Number", "Share"], rows, "<>>") if rows else []


def basis_lines(summary: Mapping[str, Any], language: Language = ENGLISH) -> list[str]:
    limits, restoration = summary["settings"]["capacity"], summary["settings"]["restoration"]
    weightings = {
        "customers": language.say("Averages are per customer."),
        "loaded nodes": language.say("Averages are per node that carries load, as there are no customer counts."),
        "nodes": language.say("Averages are per supplied node, as there are no loads."),
    }
    lines = [weightings[summary["weighting"]], _capacity_line(summary, language), *assumed_lines(summary, language)]
    if summary["capacity_checked"] and (levels := len(limits["levels"])):
        lines.append(
            language.count(
                levels, "The year is taken as {count} load level.", "The year is taken as {count} load levels."
            )
        )
    if restoration["staged"]:
        lines.append(language.say("Restoration is staged: the control room acts first."))
    if restoration["narrow_search"]:
        lines.append(language.say("Stations that signal narrow the search for a fault."))
    if minutes := restoration["momentary_max_min"]:
        lines.append(
            language.say("Outages of up to {minutes} min count as momentary.", minutes=language.exact(minutes))
        )
    return lines


def _capacity_line(summary: Mapping[str, Any], language: Language) -> str:
    if not summary["capacity_checked"]:
        return language.say("Capacity was not checked: every path is taken to carry any load.")
    limits = summary["settings"]["capacity"]
    return language.say(
        "Capacity was checked: loading up to {loading}%{own}, voltage down to {voltage} pu.",
        loading=language.exact(limits["max_loading_percent"]),
        own=language.say(" or a branch's own limit") if limits["own_limits"] else "",
        voltage=language.exact(limits["min_voltage_pu"]),
    )


def assumed_lines(summary: Mapping[str, Any], language: Language = ENGLISH) -> list[str]:
    of_p, of_nge = summary["assumed_share_of_saidi"], summary["assumed_share_of_nge"]
    shares = {"of_p": f"{of_p:.0%}", "of_nge": f"{of_nge:.0%}"}
    return (
        [language.say("Assumed failure data give {of_p} of P and {of_nge} of NGE.", **shares)] if of_p or of_nge else []
    )


def _worst_nodes(nodes: pd.DataFrame) -> list[str]:
    interrupted = nodes[nodes["f_per_year"] > 0]
    loaded = interrupted[has_load(interrupted)]
    candidates, what = (loaded, "nodes with load") if len(loaded) else (interrupted, "nodes")
    worst = largest(candidates, ["p_min_per_year", "nge_kwh_per_year"], "node")
    rows = [
        [
            row.node if not _text(row.name) or row.name == row.node else f"{row.node} ({row.name})",
            _text(row.feeder) or "-",
            *_figures(row.f_per_year, row.d_min, row.p_min_per_year, row.nge_kwh_per_year),
        ]
        for row in worst.itertuples()
    ]
    header = ["Node", "Feeder", "F /yr", "D min", "P min/yr", "NGE kWh/yr"]
    lines = _with_momentary(header, rows, "<<>>>>", worst["momentary_per_year"])
    return [titled(f"Worst {what}, by P", len(worst), len(candidates)), *lines]


def _with_momentary(header: list[str], rows: list[list[str]], alignment: str, per_year: pd.Series) -> list[str]:
    """A table, with one more column if any row has momentary interruptions."""
    if not per_year.any():
        return table(header, rows, alignment)
    rows = [[*row, figure(value, 2)] for row, value in zip(rows, per_year, strict=True)]
    return table([*header, "Mom. /yr"], rows, f"{alignment}>")


def _worst_parts(parts: pd.DataFrame, column: str) -> list[str]:
    """Feeders or supply areas."""
    parts, what = parts[parts["saifi"].notna()], column.replace("_", " ")
    if len(parts) < 2:
        return []
    worst = largest(parts, ["saidi_min", "nge_kwh_per_year"], column)
    rows = [
        [
            _text(getattr(row, column)) or f"(no {what})",
            f"{row.customers:.0f}" if row.customers > 0 else "-",
            *_figures(row.saifi, row.caidi_min, row.saidi_min, row.nge_kwh_per_year),
        ]
        for row in worst.itertuples()
    ]
    header = [what.capitalize(), "Customers", "F /yr", "D min", "P min/yr", "NGE kWh/yr"]
    lines = _with_momentary(header, rows, "<>>>>>", worst["maifi"])
    return [titled(f"Worst {what}s, by P", len(worst), len(parts)), *lines]


def measure_of_causes(result: Result) -> str:
    """The column that says how large a cause is."""
    return "nge_kwh_per_year" if result.indices["nge_kwh_per_year"] else "saidi_min"


def _largest_causes(result: Result) -> list[str]:
    measure = measure_of_causes(result)
    name = "SAIDI" if measure == "saidi_min" else "NGE"
    size = total_of_phases(getattr(result.workings.shares, measure))
    if not size.any():
        return []
    top, total = largest(result.largest_causes(ROWS_SHOWN, measure), [measure], "cause"), size.sum()
    rows = [
        [
            row.cause,
            row.kind.replace("_", " "),
            figure(row.saifi, 4),
            figure(row.saidi_min, 2),
            figure(row.nge_kwh_per_year, 2),
            percent(getattr(row, measure) / total),
        ]
        for row in top.itertuples()
    ]
    header = ["Cause", "Kind", "Adds to SAIFI", "Adds to SAIDI", "NGE kWh/yr", "Share"]
    return [titled(f"Largest causes, by {name}", len(top), int((size > 0).sum())), *table(header, rows, "<<>>>>")]


def _bottlenecks(result: Result) -> list[str]:
    if not result.summary["capacity_checked"]:
        return []
    if result.bottlenecks.empty:
        return ["No branch or voltage limits restoration."]
    top = largest(result.bottlenecks, ["nge_kwh_per_year", "saidi_min"], "bottleneck")
    rows = [
        [row.bottleneck, row.kind, figure(row.saidi_min, 2), figure(row.nge_kwh_per_year, 2)]
        for row in top.itertuples()
    ]
    title = titled("Bottlenecks, by the NGE that they add", len(top), len(result.bottlenecks))
    return [title, *table(["Bottleneck", "Limit", "Adds to SAIDI", "NGE kWh/yr"], rows, "<<>>")]


def largest(frame: pd.DataFrame, measures: list[str], id_column: str) -> pd.DataFrame:
    """Ties go by id, so that neither the order of rows nor the last bit of a sum decides what is shown."""
    keys = frame[measures].astype("float32").assign(id=frame[id_column]).reset_index(drop=True)
    contenders = keys.nlargest(ROWS_SHOWN, measures[0], keep="all")
    order = contenders.sort_values([*measures, "id"], ascending=[False] * len(measures) + [True])
    return frame.iloc[order.index[:ROWS_SHOWN]]


def _figures(f_per_year: float, d_min: float, p_min_per_year: float, nge_kwh_per_year: float) -> list[str]:
    return [figure(f_per_year, 4), figure(d_min, 1), figure(p_min_per_year, 2), figure(nge_kwh_per_year, 2)]


def titled(title: str, shown: int, count: int) -> str:
    return f"{title} ({shown} of {count:,})" if shown < count else title


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
