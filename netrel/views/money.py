"""Amounts of money in a picture."""

import math


def amount(value: float) -> str:
    """In groups of three with a space, which no reader takes for a decimal sign. `-` stands for unknown."""
    if math.isnan(value):
        return "-"
    text = f"{value:.3g}" if 0 < abs(value) < 100 else f"{round(value):,}"
    return text.replace(",", "\N{NO-BREAK SPACE}").replace("-", "\N{MINUS SIGN}")
