"""Amounts of money in a picture."""

from netrel.views.language.language import ENGLISH


def amount(value: float) -> str:
    """In whole units, as a budget that is rounded down no longer buys its plan. `-` stands for unknown."""
    text = f"{value:.3g}" if 0 < abs(value) < 100 else ENGLISH.number(value, 0)
    return text.replace("-", "\N{MINUS SIGN}") if value < 0 else text
