"""Values that are refused at their line. Later that line is no longer known, and the engine may crash on them."""

import math
import re

from netrel.formats.opendss.running.syntax import Place, Word

MOST_CONDUCTORS = 100
_WHOLE = dict.fromkeys(("phases", "nphases", "nconds", "windings", "numsteps", "monitoredterm", "switchedterm"), 1)
_WHOLE |= {"shots": 0, "numfast": 0}  # the least of each
_RANGES = dict.fromkeys(("length", "faultrate", "repair", "numcust"), (0.0, math.inf, "0 or more"))
_RANGES |= {"pctperm": (0, 100, "0 to 100"), "basekv": (1e-9, math.inf, "more than 0")}
_FROM_A_FILE = re.compile(r"\s*(sng|dbl)?file\s*=", re.IGNORECASE)


def check_value(key: str, word: Word, place: Place) -> None:
    if _FROM_A_FILE.match(word.value):
        raise place.error(f"The values of {key} are in another file, which netrel does not read.", "Write them here.")
    try:
        number = float(word.value)
    except ValueError:  # a sum such as (2 3 *), which the engine works out
        number = math.nan
    if key in _WHOLE and not (number.is_integer() and _WHOLE[key] <= number <= MOST_CONDUCTORS):
        raise place.error(
            f"{key} is '{word.value[:40]}'.", f"Give a whole number from {_WHOLE[key]} to {MOST_CONDUCTORS}."
        )
    least, most, wanted = _RANGES.get(key, (-math.inf, math.inf, ""))
    if number < least or number > most:
        raise place.error(f"{key} is '{word.value[:40]}'.", f"Give {wanted}.")
