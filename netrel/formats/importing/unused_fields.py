"""The rule of all importers: a field that is filled in and was not read gets a notice, unless it is known to be idle.

An importer records which fields it reads, and lists only those that cannot change a result. So a field that nobody
thought of, or that a later version of the other tool adds, is reported rather than lost.
"""

import re
from collections.abc import Iterable
from enum import Enum, auto
from typing import Literal, NamedTuple

from netrel.problems import Harm, Notice

_SOUNDS_LIKE_RELIABILITY = re.compile(
    "fail|repair|mttr|mtbf|mttf|outage|reliab|lambda|customer|consumer|mainten|remote|refus|spontaneous"
    "|faal|storing|reparatie|onderhoud|weiger|klant|verbruiker|afstand",
    re.IGNORECASE,
)


class Effect(Enum):
    """What a field would change if it were used."""

    NOTHING = auto()  # a label, or data for another kind of study
    LOAD_FLOW = auto()
    OUTAGES = auto()
    UNKNOWN = auto()


_NOTICES: dict[Effect, tuple[Literal["warning", "note"], Harm, str]] = {
    Effect.OUTAGES: ("warning", Harm.USUAL, "though it bears on outages"),
    Effect.LOAD_FLOW: ("note", Harm.SLIGHT, "though it bears on the capacity check"),
    Effect.UNKNOWN: ("note", Harm.SLIGHT, "as netrel does not know what it means"),
}


class UnusedField(NamedTuple):
    name: str  # with its table, as the user would look for it: `line.mttr_h`
    effect: Effect


def sounds_like_reliability(name: str) -> bool:
    return _SOUNDS_LIKE_RELIABILITY.search(name) is not None


def unused_field_notices(fields: Iterable[UnusedField]) -> list[Notice]:
    """Every name is given, as the one that matters may be the last."""
    names: dict[Effect, dict[str, None]] = {effect: {} for effect in Effect}
    for name, effect in fields:
        is_suspect = effect is Effect.UNKNOWN and sounds_like_reliability(name)
        names[Effect.OUTAGES if is_suspect else effect][f"'{name}'"] = None
    return [
        Notice(level, f"Filled in but not used, {why}: {', '.join(names[effect])}.", harm)
        for effect, (level, harm, why) in _NOTICES.items()
        if names[effect]
    ]
