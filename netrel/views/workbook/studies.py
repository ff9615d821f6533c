"""What the first sheet says of a comparison, a simulation, a sensitivity and a forecast."""

import pandas as pd

from netrel.formats.excel.presentation import Cell
from netrel.planning.comparison import Comparison
from netrel.planning.forecasts import Forecast
from netrel.planning.pricing.charges import COST, DAMAGE, PAYMENTS
from netrel.planning.sensitivities import Sensitivity
from netrel.planning.simulation import Simulation
from netrel.problems import count_of
from netrel.views.comparison import better_and_worse
from netrel.views.forecast import back_feed_key, back_feed_shown, figures_shown
from netrel.views.study_tables import cost_per_kwh_key, money_title, objection_to, ranking_name, worst_served_labels_of
from netrel.views.summary import largest, titled
from netrel.views.workbook.analysis import (
    AVERAGES,
    MAIFI,
    NGE,
    OF_A_NODE,
    by_name,
    headline,
    if_any,
    size_of,
    with_load,
    worst_served,
)
from netrel.views.workbook.columns import meaning_of
from netrel.views.workbook.page import TEXT, PageWriter, number_cell
from netrel.views.worst_served import HEADINGS, key_to_headings

_MOST_ROWS = 15
_NGE_CHANGE = {"nge_kwh_per_year_change": "Change in NGE\nkWh a year"}
_MONEY = {
    COST: "Outage cost\na year",
    DAMAGE: "Of which damage",
    PAYMENTS: "Of which payments",
    "investment": "Investment",
    "yearly_cost": "Yearly cost",
    "npv": "Net present value",
    "payback_years": "Payback\nyears",
    "cost_per_kwh_saved": "Cost per kWh saved",
}
_BACK_FEED_NUMBERS = {"Waiting kW": "waiting_kw", "Without fault": "normal_state_year"}
_SIMULATED = {
    "saifi": "F (SAIFI), per year",
    "saidi_min": "P (SAIDI), min a year",
    "nge_kwh_per_year": "NGE, kWh a year",
    "maifi": "MAIFI, per year",
    COST: "Outage cost a year",
    DAMAGE: "Of which damage",
    PAYMENTS: "Of which payments",
}
_STATISTICS = {
    "expected": "Expected",
    "mean": "Simulated\nmean",
    "std": "Standard deviation",
    "p50": "Median",
    "p90": "1 year in 10",
    "p99": "1 year in 100",
}


def ranked_options(page: PageWriter, comparison: Comparison) -> None:
    base, options = comparison.summary["base"], comparison.options.sort_values("rank", kind="stable")
    page.heading(f"Options, ranked by {ranking_name(comparison.summary['ranked_by'])}")
    headers = {"name": "Option", "rank": "Rank", **AVERAGES, **NGE, "saidi_min_change": "Change in P\nmin a year"}
    labels = worst_served_labels_of(base)
    headers |= _NGE_CHANGE | if_any(options, MAIFI) | {key: HEADINGS[key] for key in labels}
    page.table("options", options, headers)
    page.paragraph(*key_to_headings(labels))
    page.paragraph("The base is doing nothing. A good measure can raise D, by taking away the short outages.")
    for option in comparison.summary["options"]:
        if objection := objection_to(option):
            page.paragraph(f"{objection}: '{option['name']}' {option['reason'].rstrip('.')}.")
    if money := {column: header for column, header in _MONEY.items() if options[column].notna().any()}:
        page.heading(money_title(base))
        page.table("options", options, {"name": "Option", **money})
        page.paragraph(*cost_per_kwh_key(base, comparison.summary["options"]))
    headline(page, base, "The base")


def each_option(page: PageWriter, comparison: Comparison) -> None:
    for option in sorted(comparison.summary["options"], key=lambda option: option["rank"] or float("inf")):
        nodes = comparison.nodes[comparison.nodes["option"] == option["name"]]
        page.heading(option["name"])
        page.paragraph(f"{option['description']} {better_and_worse(nodes)}")
        stations = with_load(nodes).assign(size=lambda rows: rows["p_min_per_year_change"].abs())
        if len(moved := largest(stations[stations["size"] > 0], ["size"], "node")):
            headers = {"node": "Stations whose P changes most", "feeder": "Feeder"}
            headers |= {"p_min_per_year_base": "P in the base\nmin a year", "p_min_per_year": "P with it\nmin a year"}
            headers |= {"p_min_per_year_change": "Change in P\nmin a year", **_NGE_CHANGE}
            page.table("node_changes", by_name(moved, comparison.network), headers)


def spread_of_years(page: PageWriter, simulation: Simulation) -> None:
    summary = simulation.summary
    page.heading(f"The whole grid in {count_of(summary['years'], 'simulated year')}, seed {summary['seed']}")
    rows = [
        [Cell(label, TEXT), *(number_cell(summary[key][one], meaning_of(key).number_format) for one in _STATISTICS)]
        for key, label in _SIMULATED.items()
        if summary.get(key) and (key != "maifi" or summary[key]["expected"])
    ]
    page.grid(["Index", *_STATISTICS.values()], rows)
    if summary[COST]:
        page.paragraph(f"{money_title(summary)}.")
    worst_served(page, summary)
    page.paragraph(f"Capacity was {'' if summary['capacity_checked'] else 'not '}checked.")


def long_outages(page: PageWriter, simulation: Simulation) -> None:
    what = f"an outage longer than {simulation.summary['threshold_min']:g} minutes"
    at_risk = with_load(simulation.nodes[simulation.nodes["chance_per_year"] > 0])
    if at_risk.empty:
        page.heading(f"No node risks {what}")
        return
    worst = largest(at_risk, ["chance_per_year"], "node")
    page.heading(titled(f"Highest chance of {what}", len(worst), len(at_risk)))
    headers = {"node": "Station", "feeder": "Feeder", **size_of(at_risk), "chance_per_year": "Chance\nin a year"}
    headers |= {column: OF_A_NODE[column] for column in ("f_per_year", "d_min")}
    page.table("long_outages", by_name(worst, simulation.network), headers)


def strongest_inputs(page: PageWriter, sensitivity: Sensitivity) -> None:
    inputs, top = sensitivity.inputs, sensitivity.inputs[:_MOST_ROWS]
    change, percent = inputs.columns[2:]
    name, unit = ("NGE", "kWh a year") if change.startswith("nge") else ("SAIDI", "min a year")
    if inputs.empty:
        page.heading(f"No input moves {name}")
        return
    page.heading(titled(f"With one input at {sensitivity.summary['change_percent']:+g}%", len(top), len(inputs)))
    headers = {"input": "Input", change: f"Change in {name}\n{unit}", percent: f"Change in {name}\n%"}
    page.table("sensitivity", top.assign(input=top["input"] + ": " + top["of"]), headers)


def through_the_years(page: PageWriter, forecast: Forecast) -> None:
    labels, known = forecast.summary["worst_served"], {"p_kw": "Load\nkW", **AVERAGES, **MAIFI, **NGE, **_MONEY}
    figures = {"year": "Year"} | {column: known[column] for column, _, _ in figures_shown(forecast.years)}
    for at, (name, years) in enumerate(forecast.years.groupby("option", sort=False)):
        page.heading(str(name) if at else "The base, which is doing nothing")
        marked = years.assign(year=[f"{year}{'*' * beyond}" for year, beyond in years[["year", "beyond_limit"]].values])
        page.table("forecast", marked, figures | (_NGE_CHANGE if at else {}) | {key: HEADINGS[key] for key in labels})
        if years["beyond_limit"].any():
            page.paragraph("* Beyond a limit without any fault, so these figures flatter the grid.")
        if at and not (years["comparable"] | years["nge_kwh_per_year_change"].notna()).all():
            page.paragraph("Not comparable: it does not supply the same as the base.")
    page.paragraph(*key_to_headings(labels))


def short_of_back_feed(page: PageWriter, forecast: Forecast) -> None:
    for name, feeders in forecast.back_feed.groupby("option", sort=False):
        shown = back_feed_shown(feeders, forecast.years["year"].max())
        page.heading(titled(f"Back-feed by feeder: {name}", len(shown), len(feeders)))
        headers = {_BACK_FEED_NUMBERS.get(header, header): header for header in shown.columns}
        numbers = {column: pd.to_numeric(shown[header]) for column, header in headers.items() if column != header}
        page.table("back_feed", shown.assign(**numbers), headers)
    page.paragraph(*back_feed_key(forecast.back_feed))
