"""The ways of putting things that several parts of the page share."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from netrel.views.language.language import ENGLISH, Language
from netrel.views.text import printable

_DIGITS = 3
_MOST_DECIMALS = 6


class Retold(NamedTuple):
    text: str
    is_untranslated: bool = False


def retold(english: str, language: Language) -> Retold:
    text = language.retell(english)
    return Retold(printable(text), language != ENGLISH and bool(english) and text == english)


def listed(items: Sequence[str], language: Language, most: int = 3) -> str:
    if len(items) > most + 1:
        items = [*items[:most], language.say("{count} more", count=language.number(len(items) - most, 0))]
    return language.say("{some} and {last}", some=", ".join(items[:-1]), last=items[-1]) if items[1:] else items[0]


def quoted(name: str) -> str:
    return f"\N{LEFT SINGLE QUOTATION MARK}{printable(name)}\N{RIGHT SINGLE QUOTATION MARK}"


def figure(value: float, language: Language) -> str:
    """With the digits that a card or a table gives it."""
    return language.number(value, decimals_for([value]))


def money(amount: float, currency: str, language: Language) -> str:
    return f"{currency}\N{NO-BREAK SPACE}{language.number(amount, 0)}"


def share(part: float, language: Language) -> str:
    """Only the whole shows as 100%."""
    return f">{language.percent(0.99)}" if 0.995 <= part < 1 - 1e-6 else language.percent(part)


def decimals_for(values: Iterable[float | None]) -> int:
    """For a column: enough to give its largest figure three digits. `decimalsFor` does so for those of the scripts."""
    largest = max((abs(value) for value in values if value and math.isfinite(value)), default=0)
    return min(max(_DIGITS - 1 - math.floor(math.log10(largest * (1 + 1e-6))), 0), _MOST_DECIMALS) if largest else 0
