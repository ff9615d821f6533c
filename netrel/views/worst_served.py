"""The figures of the worst-served customers, as text."""

from collections.abc import Mapping

import pandas as pd

from netrel.views.text import figure, percent

HEADINGS = {
    "customers_above_f": "High F",
    "customers_above_p": "High P",
    "customers_with_more_interruptions": "Bad year",
    "highest_chance": "Chance",
}


def has_load(nodes: pd.DataFrame) -> pd.Series:
    """By row of a table of nodes: someone is there to notice an outage."""
    return (nodes["p_kw"] > 0) | (nodes["customers"] > 0)


def worst_served_figure(key: str, value: float | None) -> str:
    return percent(value) if key == "highest_chance" else figure(value, 0 if "above" in key else 1)


def key_to_headings(labels: Mapping[str, str]) -> list[str]:
    return [f"{HEADINGS[key]}: {label[0].lower()}{label[1:]}." for key, label in labels.items()]
