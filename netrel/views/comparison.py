"""A comparison for the terminal."""

from typing import Any

import pandas as pd

from netrel.planning.comparison import Comparison, worst_served_as_in
from netrel.problems import count_of
from netrel.views.study_tables import (
    Columns,
    index_cells,
    index_key,
    indices_shown,
    money_table,
    objection_to,
    ranking_name,
    worst_served_labels_of,
)
from netrel.views.summary import basis_lines, largest
from netrel.views.text import paragraphs, signed, table
from netrel.views.worst_served import HEADINGS, key_to_headings, worst_served_figure

_NODE_KEYS = {"saifi": "f_per_year", "caidi_min": "d_min", "saidi_min": "p_min_per_year", "maifi": "momentary_per_year"}
_MOVERS_SHOWN = 3


def comparison_text(comparison: Comparison) -> str:
    base, options = comparison.summary["base"], comparison.summary["options"]
    shown = indices_shown([base, *options])
    ranking = f"Ranked by {ranking_name(comparison.summary['ranked_by'])}. The base is doing nothing."
    key = [*index_key(shown), ranking, *basis_lines(base)]
    descriptions = [f"{option['name']}: {option['description']}" for option in options]
    money = money_table(base, "Option", [(option["name"], option) for option in options])
    who_gains = (_who_gains(comparison, option["name"], shown) for option in options)
    return paragraphs(
        _indices(base, options, shown), key, descriptions, _worst_served(base, options), money, *who_gains
    )


def _indices(base: dict[str, Any], options: list[dict[str, Any]], shown: Columns) -> list[str]:
    rows, objections = [["base", *index_cells(base, shown), str(base["rank"])]], {}
    for option in options:
        rows.append([option["name"], *index_cells(option, shown), str(option["rank"] or "-")])
        if option["nge_kwh_per_year_change"] is not None:
            rows.append(["  change", *(signed(option[f"{key}_change"], digits) for key, _, digits in shown), ""])
        if objection := objection_to(option):
            objections[len(rows)] = [f"  {objection.upper()}: {option['reason']}"]
    lines = table(["Option", *(label for _, label, _ in shown), "Rank"], rows, "<>" + ">" * len(shown))
    # These go between the lines, as in a cell they would widen the table.
    return [text for number, line in enumerate(lines) for text in (line, *objections.get(number, ()))]


def _worst_served(base: dict[str, Any], options: list[dict[str, Any]]) -> list[str]:
    """A column for each figure, with its long label in a key below."""
    if not base["worst_served"]:
        return []
    labels = worst_served_labels_of(base)
    rows = [
        [one["name"], *(worst_served_figure(key, worst_served_as_in(base, one).get(key)) for key in labels)]
        for one in ({"name": "base", **base}, *options)
    ]
    lines = table(["Worst served", *(HEADINGS[key] for key in labels)], rows, "<" + ">" * len(labels))
    return [*lines, *key_to_headings(labels)]


def better_and_worse(nodes: pd.DataFrame) -> str:
    """Of one option."""
    count = nodes["effect"].value_counts()
    others = "".join(
        f", {count[effect]:,} {effect}" for effect in ("cut off", "removed", "newly supplied") if effect in count
    )
    return f"{count_of(count.get('gains', 0), 'node')} better off, {count.get('loses', 0):,} worse{others}."


def _who_gains(comparison: Comparison, name: str, shown: Columns) -> list[str]:
    nodes, feeders = (frame[frame["option"] == name] for frame in (comparison.nodes, comparison.feeders))
    title = f"{name}: {better_and_worse(nodes)}"
    of_nodes = tuple((_NODE_KEYS.get(key, key), label, digits) for key, label, digits in shown)
    rows = [*_movers(feeders, "feeder", shown), *_movers(nodes, "node", of_nodes)]
    header = ["Largest changes", *(label for _, label, _ in shown)]
    return [title, *(table(header, rows, "<" + ">" * len(shown)) if rows else [])]


def _movers(frame: pd.DataFrame, what: str, shown: Columns) -> list[list[str]]:
    """By the change in P, and where there is none by that in momentary interruptions."""
    _, _, in_p, _, *in_momentary = (frame[f"{key}_change"] for key, *_ in shown)
    momentary = in_momentary[0] if in_momentary else in_p * 0
    change, sized = in_p.where(in_p != 0, momentary), frame.assign(size=in_p.abs(), then=momentary.abs())
    picked = [largest(sized[side], ["size", "then"], what)[:_MOVERS_SHOWN] for side in (change < 0, change > 0)]
    return [
        [f"{what} {row[what]}", *(signed(row[f"{key}_change"], digits) for key, _, digits in shown)]
        for part in picked
        for row in part.to_dict("records")
    ]
