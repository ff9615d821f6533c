"""Simulations and sensitivities for the terminal."""

import math

from netrel.planning.pricing.charges import COST
from netrel.planning.sensitivities import Sensitivity
from netrel.planning.simulation import Simulation
from netrel.problems import count_of
from netrel.views.study_tables import (
    INDEX_COLUMNS,
    MAIFI_COLUMN,
    OUTAGE_COST_COLUMNS,
    money_title,
    worst_served_labels_of,
)
from netrel.views.summary import ROWS_SHOWN, largest, titled
from netrel.views.text import figure, paragraphs, percent, signed, table
from netrel.views.worst_served import worst_served_figure

_INPUTS_SHOWN = 15


def simulation_text(simulation: Simulation) -> str:
    summary = simulation.summary
    keys = ("expected", "mean", "std", "p50", "p90", "p99")
    labels = [
        ("saifi", "F (SAIFI) /yr", 4),
        ("saidi_min", "P (SAIDI) min/yr", 2),
        ("nge_kwh_per_year", "NGE kWh/yr", 1),
        *([MAIFI_COLUMN] if summary["maifi"]["expected"] else []),
        *(column for column in OUTAGE_COST_COLUMNS if summary.get(column[0])),
    ]
    rows = [[label, *(figure(summary[index][key], digits) for key in keys)] for index, label, digits in labels]
    head = f"{count_of(summary['years'], 'simulated year')}, seed {summary['seed']}."
    lines = table(["Index", "Analysis", "Mean", "Std", "Median", "1 yr in 10", "1 yr in 100"], rows, "<>>>>>>")
    lines += [f"{money_title(summary)}."] if summary[COST] else []
    at_risk = simulation.nodes[simulation.nodes["chance_per_year"] > 0]
    at_risk = at_risk[at_risk["p_kw"] > 0] if (at_risk["p_kw"] > 0).any() else at_risk
    worst = largest(at_risk, ["chance_per_year"], "node")
    long = [
        [row.node, row.feeder, percent(row.chance_per_year), _once_in(row.chance_per_year)]
        for row in worst.itertuples()
    ]
    what = f"an outage longer than {summary['threshold_min']:g} minutes"
    title = titled(f"Highest chance of {what}", min(len(at_risk), ROWS_SHOWN), len(at_risk))
    risks = (
        [title, *table(["Node", "Feeder", "In a year", "Once in"], long, "<<>>")]
        if long
        else [f"No node risks {what}."]
    )
    worst_served = [
        f"{label}: {worst_served_figure(key, summary['worst_served'][key])}"
        for key, label in worst_served_labels_of(summary).items()
    ]
    return paragraphs([head], lines, worst_served, risks)


def _once_in(chance: float) -> str:
    return f"{1 / chance:.0f} yr" if chance > 1e-6 and math.isfinite(chance) else "-"


def sensitivity_text(sensitivity: Sensitivity) -> str:
    summary, inputs = sensitivity.summary, sensitivity.inputs
    key, label, digits = INDEX_COLUMNS[3] if summary["p_kw"] else ("saidi_min", "P min/yr", 3)
    name, unit = ("NGE", "kWh") if summary["p_kw"] else ("The grid has no load. P", "minutes")
    head = f"{name} is {figure(summary[key], digits)} {unit} a year"
    if inputs.empty:
        return f"{head}, and no input moves it."
    rows = [
        [what, of, signed(change, digits), signed(share, 2) + "%"]
        for what, of, change, share in inputs[:_INPUTS_SHOWN].itertuples(index=False)
    ]
    title = f"{head}. With one input at {summary['change_percent']:+g}%"
    return paragraphs([titled(title, len(rows), len(inputs)), *table(["Input", "Of", label, "Change"], rows, "<<>>")])
