"""The indices, the money and who gains or loses, in the columns and digits of `netrel compare`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from netrel.graph.array_types import Ints
from netrel.graph.arrays import look_up
from netrel.network.differences import rows_in
from netrel.planning.comparing.caveats import about_the_money
from netrel.planning.comparing.changes import change_in, noticeably_higher
from netrel.planning.comparison import side_by_side
from netrel.planning.pricing.charges import COST
from netrel.planning.suggest.search.objective import nodes_that_count
from netrel.problems import InputError, Notice
from netrel.views.study_tables import index_key, indices_shown, money_shown, money_title, objection_to, ranking_name
from netrel.views.summary import basis_lines
from netrel.workbench.shown.warnings import warnings_data
from netrel.workbench.state.assessment import Assessment
from netrel.workbench.state.option import Option
from netrel.workbench.state.options import NO_CHANGES
from netrel.workbench.state.workbench import Workbench

_MOST_NAMED = 200
_LABELS = {
    "saifi": ("F (SAIFI)", "/yr"),
    "caidi_min": ("D (CAIDI)", "min"),
    "saidi_min": ("P (SAIDI)", "min/yr"),
    "nge_kwh_per_year": ("NGE", "kWh/yr"),
    "maifi": ("M (MAIFI)", "/yr"),
}


def notices_data(notices: Iterable[Notice]) -> list[dict[str, str]]:
    return [{"level": notice.level, "text": notice.text} for notice in notices]


def problems_data(error: InputError) -> list[dict[str, Any]]:
    """The place is left out where it is a scenario that the planner never wrote."""
    return [
        {"text": f"{one.message} {one.remedy}".strip() if _is_own(one.file) else str(one), "column": one.column}
        for one in error.problems
    ]


def _is_own(file: str | None) -> bool:
    return file is None or file == "settings" or file.startswith(("scenario '", "--"))


def figures_data(option: Option, assessment: Assessment) -> dict[str, Any]:
    row, base = assessment.row(option.scenario), assessment.base.figures.summary
    costs = base["settings"]["costs"]
    currency, is_comparable = costs["currency"], row.get("comparable", True)

    def card(key: str, label: str, unit: str, decimals: int, change: float | None = None) -> dict[str, Any]:
        return {"key": key, "label": label, "unit": unit, "decimals": decimals, "value": row.get(key), "change": change}

    cards = [
        card(key, *_LABELS[key], digits, row.get(f"{key}_change")) for key, _, digits in indices_shown([base, row])
    ]
    if base[COST] is not None:
        has_change = is_comparable and not assessment.is_base and row["settings"]["costs"] == costs
        change = change_in(base[COST], row[COST]) if has_change else None
        cards.append(card(COST, "Outage cost", f"{currency}/yr", 0, change))
    if not assessment.is_base:
        cards.append(card("investment", "Investment", currency, 0))
        if base[COST] is not None:
            cards += [card("npv", "NPV", currency, 0), card("payback_years", "Payback", "yr", 1)]
        else:
            cards.append(card("cost_per_kwh_saved", "Cost/kWh saved", currency, 2))
    return {
        "cards": cards,
        "currency": currency,
        "hasExamplePrices": costs["example"],
        "hasOutagePrices": base[COST] is not None,
        "notComparable": row.get("reason", ""),
        "basis": basis_lines(row),
        "whoGains": None if assessment.is_base else _who_gains(assessment),
    }


def _who_gains(assessment: Assessment) -> dict[str, Any]:
    """By P, among the stations with load that both supply."""
    result, base = assessment.result, assessment.base.result
    was = rows_in(base.network, result.network, "nodes")
    counts = nodes_that_count(result) & look_up(base.workings.topology.live_nodes, was, False)
    before, after = look_up(base.workings.p_min_per_year, was, 0), result.workings.p_min_per_year
    change = np.where(counts, after - before, 0)

    def side(nodes: Ints) -> dict[str, Any]:
        return {
            "stations": len(nodes),
            "customers": float(result.network.grid.node_customers[nodes].sum()),
            "largest": [
                {"node": node, "before": before[node], "after": after[node]} for node in nodes[:_MOST_NAMED].tolist()
            ],
        }

    return {"gaining": side(noticeably_higher(-change)), "losing": side(noticeably_higher(change))}


def comparison_data(workbench: Workbench) -> dict[str, Any]:
    fitting, unfit = [], []
    for option in workbench.options.others:
        try:
            fitting.append((option, workbench.assessed(option)))
        except InputError:
            unfit.append(Notice("warning", f"'{option.name}' is left out, as it does not fit the network."))
    everyone = [workbench.base, *(assessment for _, assessment in fitting)]
    comparison = side_by_side(
        [assessment.priced(option.scenario) for option, assessment in fitting],
        [one.network for one in everyone],
        [one.figures for one in everyone],
    )
    base, options = comparison.summary["base"], comparison.summary["options"]
    indices, money = indices_shown([base, *options]), money_shown([base, *options])
    keys = [*(key + suffix for key, *_ in indices for suffix in ("", "_change")), *(key for key, *_ in money), "rank"]

    def column(option: Option, row: dict[str, Any], warnings: list[str]) -> dict[str, Any]:
        objection = objection_to(row)
        return {
            "id": option.id,
            "name": option.name,
            "figures": {key: row.get(key) for key in keys},
            "description": row.get("description", "Does nothing."),
            "warnings": [*[f"{objection}: it {row.get('reason')}."] * bool(objection), *warnings],
        }

    columns = [
        column(option, row, [one["text"] for one in warnings_data(option, assessment, NO_CHANGES)])
        for (option, assessment), row in zip(fitting, options, strict=True)
    ]
    ranking = f"Ranked by {ranking_name(comparison.summary['ranked_by'])}, with what is worse than doing nothing last."
    return {
        "options": [column(workbench.options.base, base, []), *columns],
        "indices": [(key, ", ".join(_LABELS[key]), digits) for key, _, digits in indices],
        "money": money,
        "moneyTitle": money_title(base),
        "key": [ranking, *index_key(indices), *basis_lines(base)],
        "notices": notices_data([*unfit, *about_the_money(options, workbench.base.network.settings.costs)]),
    }
