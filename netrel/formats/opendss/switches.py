"""The switch on each end: from switch lines, protection, switch controls, and ends that are open."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import PARTLY_OPEN, SEVERAL_SWITCHES
from netrel.formats.opendss.circuit import Control, Element, Series
from netrel.graph.array_types import Ints
from netrel.network.schema import SWITCH_KINDS
from netrel.problems import Harm

_KINDS = {"relay": "breaker", "recloser": "breaker", "fuse": "fuse", "swtcontrol": "load_switch"}
_RELAYS_THAT_CLEAR_FAULTS = ("c", "di", "td", "do")  # current, distance, td21 and doc, by their first letters


class _Switch(NamedTuple):
    name: str
    element: str
    bus: str
    kind: str
    is_open: bool
    is_real: bool = True  # False for what only stands for an open end
    reclosing: bool = False
    fuse_saving: bool = False


def switch_rows(
    elements: Mapping[str, Element], controls: list[Control], branches: pd.DataFrame, leaders: Ints, log: Log
) -> pd.DataFrame:
    """`branches` are not yet merged, and `branch` is the number of the row that leads each one's bank."""
    branch_at, members = {}, defaultdict(set)
    for element, start, end, leader in zip(
        branches["element"], branches["from"], branches["to"], leaders.tolist(), strict=True
    ):
        branch_at[element, start] = branch_at[element, end] = leader
        members[leader].add(element)
    on_element = defaultdict(list)
    for switch in _of_controls(elements, controls, log):
        on_element[switch.element].append(switch)
    on_end = defaultdict(list)
    for name, element in elements.items():
        for switch in _with_own_state(element, on_element[name], log):
            if (name, switch.bus) in branch_at:
                on_end[branch_at[name, switch.bus], switch.bus].append(switch)
    return pd.DataFrame(
        [_as_one(switches, members[branch], log) | {"branch": branch} for (branch, _), switches in on_end.items()]
    )


def _of_controls(elements: Mapping[str, Element], controls: list[Control], log: Log) -> Iterator[_Switch]:
    for control in controls:
        of_class, _, name = control.name.partition(".")
        if of_class not in _KINDS:
            continue
        if (element := elements.get(control.element)) is None:
            log.note(
                "Protection and switches that are on no line or transformer in service are left out: {}.", control.name
            )
            continue
        if not 1 <= control.terminal <= len(element.buses):
            message = f"'{control.name}' is on terminal {control.terminal}, which '{element.name}' lacks."
            raise control.place.error(message, f"Give one from 1 to {len(element.buses)}.")
        kind = _KINDS[of_class]
        if of_class == "relay" and not control.kind.startswith(_RELAYS_THAT_CLEAR_FAULTS):
            kind = "load_switch"
            log.note("Relays of a type that clears no short circuit are taken as load switches: {}.", name)
        reclosing = kind == "breaker" and control.shots > 1
        fuse_saving = reclosing and of_class == "recloser" and control.fast_shots > 0
        if reclosing:
            log.note("Taken to reclose, as they have more than one shot, which is OpenDSS's default: {}.", name)
        if fuse_saving:
            log.note(
                "Taken to save the fuses behind them, as they have a fast shot, which is OpenDSS's default: {}.", name
            )
        yield _Switch(
            name, element.name, element.buses[control.terminal - 1], kind, control.is_open, True, reclosing, fuse_saving
        )


def _with_own_state(element: Element, switches: list[_Switch], log: Log) -> list[_Switch]:
    """A switch line is one switch, however many controls it has and at whichever end it is open."""
    name, open_buses = element.short_name, []
    for terminal, bus in enumerate(element.buses, start=1):
        if element.open_phases(terminal) == element.phase_count:
            open_buses.append(bus)
        elif element.open_phases(terminal):
            log.warn(PARTLY_OPEN, name)
    if isinstance(element, Series) and element.is_switch:
        bus = next((switch.bus for switch in switches), element.buses[0])
        own = _Switch(name, element.name, bus, "load_switch", bool(open_buses) or not element.is_enabled)
        return [own, *(switch._replace(bus=bus) for switch in switches)]
    if not element.is_enabled and not open_buses and not any(switch.is_open for switch in switches):
        open_buses = [switches[-1].bus if switches else element.buses[-1]]
    return [
        *switches,
        *(_Switch(f"open point of {name}", element.name, bus, "load_switch", True, False) for bus in open_buses),
    ]


def _as_one(switches: list[_Switch], bank: set[str], log: Log) -> dict[str, Any]:
    chosen = min(switches, key=lambda switch: (SWITCH_KINDS.index(switch.kind), not switch.is_real))
    opened = {switch.element for switch in switches if switch.is_open}
    if opened and opened != bank:
        log.warn(PARTLY_OPEN, chosen.name)
    for other in switches:
        if other.kind in ("breaker", "fuse") and other.element == chosen.element and other is not chosen:
            log.note(SEVERAL_SWITCHES, other.name, Harm.SLIGHT)
    return {
        "id": chosen.name,
        "element": chosen.element,
        "node": chosen.bus,
        "kind": chosen.kind,
        "open": opened == bank,
        "reclosing": chosen.reclosing,
        "fuse_saving": chosen.fuse_saving,
        "never_fails": not chosen.is_real,
    }
