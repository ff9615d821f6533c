"""A suggested plan for the terminal: the work order, the figures after each step, and the curve."""

from typing import Any

from netrel.planning.pricing.charges import COST
from netrel.planning.suggest.suggestion import Suggestion
from netrel.problems import count_of
from netrel.views.study_tables import index_cells, index_key, indices_shown, money_table, money_title, ranking_name
from netrel.views.summary import basis_lines
from netrel.views.text import figure, paragraphs, printable, table

_STEPS_SHOWN = 30
_CHOICES = {"investment": "the lowest investment", "measures": "the fewest measures"}
_CURVE = (
    *(("investment", "Investment", 0), ("measures", "Measures", 0), ("nge_kwh_per_year", "NGE kWh/yr", 1)),
    *(("saidi_min", "P min/yr", 2), (COST, "Outage cost/yr", 0), ("npv", "NPV", 0)),
    ("extra_cost_per_kwh_saved", "Per extra kWh saved", 2),
)

Figures = dict[str, Any]


def suggestion_text(suggestion: Suggestion) -> str:
    summary = suggestion.summary
    base, steps = summary["base"], summary["steps"]
    shown = steps if len(steps) <= _STEPS_SHOWN else [*steps[: _STEPS_SHOWN - 1], steps[-1]]
    left_out = [f"Steps {_STEPS_SHOWN} to {len(steps) - 1} are not shown. --out writes them all."]
    order = [line for step in shown for line in _order_lines(base, step)]
    indices = indices_shown([base, *steps])
    rows = [[str(one.get("step", "base")), *index_cells(one, indices)] for one in (base, *shown)]
    return paragraphs(
        ["Work order", *order] if steps else ["There is nothing to suggest."],
        left_out if len(shown) < len(steps) else [],
        [*_whole_plan(base, steps), *_target(summary), *_how_chosen(summary)],
        table(["After step", *(label for _, label, _ in indices)], rows, "<" + ">" * len(indices)),
        [*index_key(indices), *basis_lines(base)],
        money_table(base, "Step", [(str(step["step"]), step) for step in shown]),
        _curve(base, summary["curve"]),
    )


def _order_lines(base: Figures, step: Figures) -> list[str]:
    cost = "" if step["investment"] is None else f" Costs {_money(base, step['investment'])}."
    saves = _saving(base, step["nge_gain_kwh_per_year"], step["saidi_gain_min"])
    lines = f"Feeder {step['feeder']}.{cost} {saves}", f"{step['who_gains']}."
    return [printable(f"{step['step']:>3}. {step['name']}"), *(printable(f"     {line}") for line in lines)]


def _saving(base: Figures, kwh: float, saidi_min: float) -> str:
    gain, text = (
        (kwh, f"{figure(abs(kwh), 1)} kWh") if base["p_kw"] else (saidi_min, f"{figure(abs(saidi_min), 3)} min")
    )
    return f"{'Adds' if gain < -1e-9 else 'Saves'} {text} a year."


def _money(base: Figures, amount: float) -> str:
    return f"{base['settings']['costs']['currency']} {figure(amount, 0)}"


def _whole_plan(base: Figures, steps: list[Figures]) -> list[str]:
    if not steps:
        return []
    text = f"In all {count_of(len(steps), 'measure')}"
    for key, words in (("investment", " for"), ("npv", ", with a net present value of")):
        if all(step[key] is not None for step in steps):
            text += f"{words} {_money(base, sum(step[key] for step in steps))}"
    saves = _saving(base, *(base[key] - steps[-1][key] for key in ("nge_kwh_per_year", "saidi_min")))
    return [printable(f"{text}. {saves}"), "Each step builds on those before it, so one may pay only through the next."]


def _target(summary: Figures) -> list[str]:
    if not (target := summary["target"]):
        return []
    what = "SAIDI" if target["index"] == "saidi_min" else "The highest P"
    verdict = "meets" if target["met"] else "DOES NOT MEET"
    return [f"{what} comes to {target['reached']:.2f} min a year, which {verdict} the target of {target['at_most']:g}."]


def _how_chosen(summary: Figures) -> list[str]:
    by = _CHOICES.get(summary["ranked_by"]) or ranking_name(summary["ranked_by"])
    if summary["target"] and not summary["target"]["met"]:
        by = "nearness to the target, whatever that costs"
    if summary["proven_best"]:
        return [f"Chosen by {by}. It is proven best for these candidates: {summary['proof']}."]
    text = f"Chosen by {by}. It is the best that was found, and not proven best. A higher suggest.effort looks further."
    return [text] if summary["steps"] else []


def _curve(base: Figures, points: list[Figures]) -> list[str]:
    if not points:
        return []
    columns = [column for column in _CURVE if any(point[column[0]] is not None for point in points)]
    marks = ("is_the_plan", "this plan"), ("stops_paying", "more money stops paying")
    rows = [
        [*(figure(one[key], digits) for key, _, digits in columns), "; ".join(text for key, text in marks if one[key])]
        for one in points
    ]
    lines = table([*(label for _, label, _ in columns), ""], rows, ">" * len(columns) + "<")
    does = "gains" if points[0]["npv"] is None else "pays"
    still = [] if any(one["stops_paying"] for one in points) else [f"More money still {does} at the end of the curve."]
    return [f"The best plan found for each budget. {money_title(base)}", *lines, *still]
