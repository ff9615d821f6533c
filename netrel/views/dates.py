"""The day on which a report or a workbook is made."""

import os
from datetime import UTC, date, datetime

from netrel.problems import InputError, Problem
from netrel.views.language.language import Language

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_EPOCH = "SOURCE_DATE_EPOCH"


def today() -> date:
    """Or the day in SOURCE_DATE_EPOCH, with which the same input gives the same bytes."""
    if not (seconds := os.environ.get(_EPOCH)):
        return date.today()
    try:
        return datetime.fromtimestamp(int(seconds), UTC).date()
    except (ValueError, OverflowError, OSError):
        remedy = "Set it to whole seconds since 1970, or unset it."
        raise InputError([Problem(f"'{seconds}' is no time.", remedy, _EPOCH)]) from None


def date_text(day: date, language: Language) -> str:
    return f"{day.day} {language.say(MONTHS[day.month - 1])} {day.year}"
