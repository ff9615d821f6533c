"""The figures of an asset model or a fit, for the terminal."""

from typing import Any

from netrel.views.language.language import ENGLISH
from netrel.views.text import paragraphs, table

_ROWS_SHOWN = 12
# In the order shown. `{unit}` is the unit of time.
_FIGURES = {
    "distribution": "Distribution",
    "shape": "Shape",
    "scale": "Scale, {unit}s",
    "sd": "Standard deviation, {unit}s",
    "mission_time": "Mission time, {unit}s",
    "initiator_probability": "Probability of the start",
    "initiator_frequency": "Frequency of the start, per {unit}",
    "best_units": "Cheapest number of units",
    "probability": "Probability of failure",
    "rare_event_probability": "  as a rare-event sum",
    "second_order_probability": "  the same, with the pairs to second order",
    "availability": "Availability",
    "frequency": "Frequency, per {unit}",
    "mtbf": "MTBF, {unit}s up",
    "down_time": "Down time of one failure, {unit}s",
    "total_down_time": "Down in all, {unit}s",
    "mean_life": "Mean life, {unit}s",
    "given": "Known to work at, {unit}s",
    "best_test_interval": "Best test interval, {unit}s",
    "best_unavailability": "  its unavailability",
    "shortest_test_interval": "The target is met from, {unit}s",
    "longest_test_interval": "  up to, {unit}s",
    "events": "Basic events",
    "cut_set_count": "Minimal cut sets",
    "risk_cost": "Risk cost",
    "total_cost": "Total cost",
}
_TABLES = {
    "reliability": "By time, in {unit}s",
    "cut_sets": "Likeliest minimal cut sets",
    "pairs": "Pairs that are tested and repaired in turn",
    "importance": "Birnbaum importance",
    "outcomes": "Outcomes",
    "choices": "By the number of units",
    "threats": "Threats",
    "consequences": "Consequences",
    "escalations": "Escalation factors",
}
_TYPED_TIMES = ("mission_time", "given")
_SHOWN_WHOLE = ("cut_sets", "reliability", "outcomes", "threats", "consequences")


def number(value: Any, digits: int = 6) -> str:
    """A value close to 1 keeps enough digits to show how close."""
    if isinstance(value, list):
        return ", ".join(value) or "-"
    if not isinstance(value, float):
        return "-" if value is None else str(value)
    if 0.9 < value < 1:
        return f"{value:.{min(max(digits, int(f'{1 - value:e}'[-2:]) + digits - 2), 15)}g}"
    return f"{value:.0f}" if 10**digits <= value < 1e12 else f"{value:.{digits}g}"


def rounded(value: Any) -> str:
    """For a picture: three digits, and thousands set apart. A count is not rounded."""
    if isinstance(value, int):
        return f"{value:,}"
    return ENGLISH.rounded(value) if isinstance(value, float) and 999 < abs(value) < 1e12 else number(value, 3)


def labelled_figures(summary: dict[str, Any], *, is_rounded: bool = False) -> list[list[str]]:
    unit = summary["time_unit"].removesuffix("s")
    labels = dict(_FIGURES)
    if summary["kind"] in ("fault_tree", "bowtie"):
        labels |= {"probability": "Probability of the top event"}
    if summary["kind"] == "component":
        labels["probability"] = "Unavailability"
    if summary["kind"] == "fault_tree":
        del labels["availability"]
    elif summary.get("mission_time") is not None:
        labels["availability"] = "Probability of working"
    if summary["kind"] in ("event_tree", "bowtie") and any(
        summary.get(key) for key in ("frequency", "initiator_frequency")
    ):
        labels["risk_cost"] = "Risk cost, per {unit}"

    def shown(key: str) -> str:
        return (ENGLISH.exact if key in _TYPED_TIMES else rounded)(summary[key]) if is_rounded else number(summary[key])

    return [[label.format(unit=unit), shown(key)] for key, label in labels.items() if summary.get(key) is not None]


def asset_text(result: Any) -> str:
    summary = result.summary
    title, figures = f"{summary['name']} ({summary['kind'].replace('_', ' ')})", labelled_figures(summary)
    tables = (
        _table(key, heading.format(unit=summary["time_unit"][:-1]), summary[key])
        for key, heading in _TABLES.items()
        if summary.get(key)
    )
    return paragraphs([title, *(table(figures[0], figures[1:], "<>") if figures else [])], *tables)


def _table(key: str, heading: str, rows: list[dict[str, Any]]) -> list[str]:
    shown = rows if key in _SHOWN_WHOLE else rows[:_ROWS_SHOWN]
    columns = [column for column in rows[0] if any(row[column] is not None for row in rows)]
    align = "".join("<" if isinstance(rows[0][column], str | list) else ">" for column in columns)
    header = [column.replace("_", " ").capitalize() for column in columns]
    lines = table(header, ([number(row[column]) for column in columns] for row in shown), align)
    return [heading + (f" ({len(shown)} of {len(rows):,})" if len(shown) < len(rows) else ""), *lines]


def fit_text(fit: Any) -> str:
    summary = fit.summary
    head = "{units:,} units, {failures:,} failures. {truncated:,} units are older than the records.".format(**summary)
    rows = [
        [
            *([row["distribution"], f"{row['aic_above_best']:.1f}"] if estimate is row["estimates"][0] else ["", ""]),
            estimate["name"],
            *(number(estimate[key], 4) for key in ("value", "low", "high")),
        ]
        for row in summary["fits"]
        for estimate in row["estimates"]
    ]
    level = f"{summary['confidence']:.0%}"
    lines = table(["Distribution", "AIC above best", "Parameter", "Estimate", f"{level} from", "to"], rows, "<><>>>")
    key = f"Times are in years{', for one kilometre' * summary['per_km']}. An AIC within 2 of the best is as good."
    return paragraphs([head], lines, [key, f"Chosen: {summary['distribution']}."])
