"""Switches, each between two points, in their normal state."""

import numpy as np
import pandas as pd

from netrel.formats.cim.context import Context
from netrel.formats.cim.inventory import KIND_OF_SWITCH
from netrel.formats.cim.terminals import TAKEN_AS_CONNECTED
from netrel.formats.importing.phases import NARROW_TIES, PHASE_COUNT, bank_leaders, merge_banks
from netrel.formats.importing.remarks import NOT_IN_NORMAL_STATE, PARTLY_OPEN
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, any_by
from netrel.problems import Harm


def switch_rows(cim: Context) -> pd.DataFrame:
    model, switches = cim.model, cim.inventory["switch"]
    classes = pd.Series(model.classes(switches), dtype=object)
    kind = classes.map(KIND_OF_SWITCH)
    rows = cim.rows_between_points(switches, kind=kind.fillna("load_switch").to_numpy(), open=_are_open(cim, switches))
    text = "Switches whose class does not tell their kind are taken as load switches, which clear no fault: {}."
    model.log.warn_each(text, rows["id"][kind.isna()])

    recloses = (classes == "Recloser") | np.isin(switches, model.links("RecloseSequence.ProtectedSwitch")[1])
    is_commanded = np.isin(switches, model.links("Control.PowerSystemResource", "PowerSystemResource.Controls")[1])
    model.log.note_each("Switches with a Control are taken as remote-controlled: {}.", rows["id"][is_commanded])
    if len(switches) and not is_commanded.any():
        text = "The source does not say which switches have remote control, so all are taken as manual."
        model.log.note(text, harm=Harm.ROUTINE)
    rows = rows.assign(
        reclosing=recloses & (rows["kind"] == "breaker"),
        remote_control=is_commanded,
        never_fails=(classes == "Jumper") | (rows["phases"] == 0),
    )
    leaders = bank_leaders(rows)
    any_closed = any_by(leaders, ~rows["open"].to_numpy(), len(rows))[leaders]
    model.log.warn_each(PARTLY_OPEN, rows["id"][rows["open"] & any_closed])
    rows = merge_banks(rows.assign(open=~any_closed), leaders, model.log)
    model.log.warn_each(NARROW_TIES, rows["id"][rows["open"] & (PHASE_COUNT[rows["phases"]] < 3)])
    return rows


def _are_open(cim: Context, switches: Ints) -> Flags:
    model, terminals, log = cim.model, cim.terminals, cim.model.log
    is_parted = ~terminals.is_connected[terminals.rows(switches)] | ~terminals.is_connected[terminals.rows(switches, 1)]
    now = model.flags("Switch.open", switches, False) | is_parted
    phases, owners = model.links("SwitchPhase.Switch")
    has_phases = model.has("SwitchPhase.normalOpen", phases)
    closed_phase = np.isin(switches, owners[has_phases & ~model.flags("SwitchPhase.normalOpen", phases, False)])
    by_phase = np.isin(switches, owners[has_phases])
    normally = model.flags("Switch.normalOpen", switches, np.where(by_phase, ~closed_phase, now))
    has_normal, has_now = (
        model.has("Switch.normalOpen", switches) | by_phase,
        model.has("Switch.open", switches) | is_parted,
    )

    def labels(rows: Flags) -> np.ndarray:
        return model.labels(switches[rows])

    log.warn_each("Switches without any state are taken as closed: {}.", labels(~has_normal & ~has_now))
    log.note_each("Switches without a normal state are taken as they stand now: {}.", labels(~has_normal & has_now))
    if (now & ~normally).any() and not (normally & has_now & ~now).any():  # so no open point was merely moved
        text = (
            "Open now but not normally, and taken as closed: {}. If they are open points, give them Switch.normalOpen."
        )
        log.warn_each(text, labels(now & ~normally), Harm.LARGE)
    else:
        log.note_each(NOT_IN_NORMAL_STATE, labels(has_now & (now != normally)))
    return normally | np.isin(switches, cim.inventory.opened)


def open_ends(cim: Context, branches: pd.DataFrame, switches: pd.DataFrame) -> pd.DataFrame:
    """Switches for the ends that are open without one, each with the `branch` and the `side` that it sits on.

    A disconnected terminal is all that a bus-branch model has to show an open point. On a branch with a switch of its
    own it is only the state of the moment.
    """
    model, terminals = cim.model, cim.terminals
    objects, ends = branches["object"].to_numpy(), branches[["from", "to"]].to_numpy()
    point_count = max(cim.points.count, ends.max(initial=0) + 1)
    has_switch = np.bincount(switches[["from", "to"]].to_numpy().ravel(), minlength=point_count) == 1
    is_in_bay = has_switch & (np.bincount(ends.ravel(), minlength=point_count) == 1)
    is_in_bay[: cim.points.count] &= ~model.is_a(cim.points.objects, "TopologicalNode") & (cim.points.busbar == NONE)
    has_own_switch = np.isin(objects, objects[is_in_bay[ends].any(axis=1)])

    off = ~terminals.is_connected
    parted = set(zip(terminals.equipment[off].tolist(), terminals.point[off].tolist(), strict=True))
    is_open = np.zeros(ends.shape, dtype=np.bool_)
    for row in np.flatnonzero(np.isin(objects, terminals.equipment[off])):
        is_open[row] = [(objects[row], point) in parted for point in ends[row]]
    model.log.note_each(TAKEN_AS_CONNECTED, branches["id"][is_open.any(axis=1) & has_own_switch])
    is_open[has_own_switch] = False
    text = "Disconnected ends of branches without switches are taken as open points, with a manual load switch: {}."
    model.log.note_each(text, branches["id"][is_open.any(axis=1)])

    has_open_switch = (
        np.bincount(switches.loc[switches["open"], ["from", "to"]].to_numpy().ravel(), minlength=point_count) > 0
    )
    is_open_already = is_open.any(axis=1) | (is_in_bay & has_open_switch)[ends].any(axis=1)
    is_open[np.isin(objects, cim.inventory.opened) & ~is_open_already, 1] = True
    branch, side = np.nonzero(is_open)
    ids = [f"open point of {name}" for name in branches["id"].to_numpy()[branch]]
    cells = {"object": NONE, "id": ids, "kind": "load_switch", "open": True, "never_fails": True}
    return pd.DataFrame({"branch": branch, "side": side} | cells)
