"""The columns of indices and money that the studies show alike."""

from typing import Any

from netrel.network.settings.sections import Settings
from netrel.planning.pricing.charges import COST, DAMAGE, PAYMENTS
from netrel.results.worst_served import labels as worst_served_labels
from netrel.views.text import figure, table

INDEX_COLUMNS = (
    ("saifi", "F /yr", 4),
    ("caidi_min", "D min", 1),
    ("saidi_min", "P min/yr", 2),
    ("nge_kwh_per_year", "NGE kWh/yr", 1),
)
MAIFI_COLUMN = ("maifi", "MAIFI /yr", 4)
OUTAGE_COST_COLUMNS = ((COST, "Outage cost/yr", 0), (DAMAGE, "of it damage", 0), (PAYMENTS, "of it payments", 0))
_MONEY = (*OUTAGE_COST_COLUMNS, ("investment", "Investment", 0), ("npv", "NPV", 0))
_RETURNS = (("payback_years", "Payback yr", 1), ("cost_per_kwh_saved", "Cost/kWh saved", 2))
_YEARLY_COST = ("yearly_cost", "Yearly cost", 0)
_INDEX_KEY = "F is SAIFI, D is CAIDI and P is SAIDI. A good measure can raise D, by taking away the short outages."
_MAIFI_KEY = "MAIFI counts the momentary interruptions, which are in none of the others."
_RANKINGS = {
    "npv": "net present value",
    "outage_cost_per_year": "outage cost",
    "nge_kwh_per_year": "NGE",
    "saidi_min": "P",
}

Columns = tuple[tuple[str, str, int], ...]  # the key, label and decimals of each


def ranking_name(key: str) -> str:
    first, _, rest = key.partition(" ")
    return f"{_RANKINGS[first]} {rest}".strip()


def worst_served_labels_of(summary: dict[str, Any]) -> dict[str, str]:
    settings = Settings.model_validate({"worst_served": summary["settings"]["worst_served"]})
    return worst_served_labels(settings, summary["weighting"])


def indices_shown(summaries: list[dict[str, Any]]) -> Columns:
    return (*INDEX_COLUMNS, MAIFI_COLUMN) if any(summary["maifi"] for summary in summaries) else INDEX_COLUMNS


def index_cells(summary: dict[str, Any], shown: Columns) -> list[str]:
    return [figure(summary[key], digits) for key, _, digits in shown]


def index_key(shown: Columns) -> list[str]:
    return [_INDEX_KEY, _MAIFI_KEY] if MAIFI_COLUMN in shown else [_INDEX_KEY]


def money_shown(rows: list[dict[str, Any]]) -> Columns:
    columns = (*_MONEY, *_RETURNS, _YEARLY_COST)
    return tuple(column for column in columns if any(row.get(column[0]) is not None for row in rows))


def money_table(base: dict[str, Any], what: str, named: list[tuple[str, dict[str, Any]]]) -> list[str]:
    columns = money_shown([row for _, row in named])
    if not columns:
        return []
    rows = [
        [name, *(figure(row.get(key), digits) for key, _, digits in columns)] for name, row in [("base", base), *named]
    ]
    lines = table([what, *(label for _, label, _ in columns)], rows, "<" + ">" * len(columns))
    return [money_title(base), *lines, *cost_per_kwh_key(base, [row for _, row in named])]


def cost_per_kwh_key(base: dict[str, Any], rows: list[dict[str, Any]]) -> list[str]:
    """The terms count here even without prices, when no notice gives them."""
    costs = base["settings"]["costs"]
    key = (
        f"The cost per kWh has any yearly cost, and the investment spread at {100 * costs['discount_rate']:g}% over "
        f"its lifetime or else {costs['horizon_years']:g} years."
    )
    return [key] if any(row.get("cost_per_kwh_saved") is not None for row in rows) else []


def objection_to(option: dict[str, Any]) -> str:
    """What its `reason` is the reason for. Nothing for the base, and for an option that is no worse."""
    if not option.get("comparable", True):
        return "Not comparable"
    return "Worse than doing nothing" if option.get("worse_than_doing_nothing") else ""


def money_title(summary: dict[str, Any]) -> str:
    costs = summary["settings"]["costs"]
    return f"Money, in {costs['currency']}" + (", at EXAMPLE prices" if costs["example"] else "")
