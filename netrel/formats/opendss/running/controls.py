"""Relays, reclosers, fuses and other controls, from what was typed."""

import re
from collections.abc import Iterator

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import NOT_IN_NORMAL_STATE, OUT_OF_SERVICE, PARTLY_OPEN
from netrel.formats.opendss.circuit import Control
from netrel.formats.opendss.running.objects import AFTER_SOLVING, Objects
from netrel.formats.opendss.running.vocabulary import CONTROLS
from netrel.problems import Harm


def controls_of(objects: Objects, log: Log) -> Iterator[Control]:
    for name, typed in objects.typed.items():
        of_class, place = name.partition(".")[0], objects.places[name]
        if of_class not in CONTROLS:
            continue
        if not objects.is_enabled(name):
            if of_class != "regcontrol":
                log.warn(OUT_OF_SERVICE, name, Harm.LARGE)
            continue
        named = (
            typed.get("switchedobj", ""),
            *(f"{one}.{typed.get('transformer')}" for one in ("transformer", "autotrans")),
        )
        element = next((one.lower() for one in named if one.lower() in objects.typed), None)
        if element is None:
            raise place.error(f"'{name}' is not on an element that is defined.", "Give it one, as in Line.L1.")
        is_open = _is_normally_open(name, typed, objects.terminals_and_phases(element)[1], log)
        if is_open and element in objects.solved and name not in objects.solved:
            log.warn(AFTER_SOLVING, f"{name} ({place})", Harm.LARGE)
            is_open = False
        terminal, shots, fast_shots = (
            int(float(typed.get(*one))) for one in (("switchedterm", "1"), ("shots", "4"), ("numfast", "1"))
        )
        yield Control(name, place, element, terminal, typed.get("type", "current").lower(), is_open, shots, fast_shots)


def _is_normally_open(name: str, typed: dict[str, str], phase_count: int, log: Log) -> bool:
    """A fuse has a state for each phase."""
    now = typed.get("state", "")
    present, normal = (
        {word[0] in "ot" for word in re.findall(r"\w+", one.lower())[:phase_count]}
        for one in (now, typed.get("normal", now))
    )
    if present and present != normal:
        log.note(NOT_IN_NORMAL_STATE, name)
    if normal == {True, False}:
        log.warn(PARTLY_OPEN, name)
    return normal == {True}
