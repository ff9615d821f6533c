"""A grid that is modelled phase by phase, as the balanced one that netrel studies."""

from typing import Any

import numpy as np
import pandas as pd

from netrel.formats.importing.log import Log
from netrel.graph.array_types import Ints
from netrel.network.schema import SWITCH_KINDS
from netrel.problems import Harm

ALL_PHASES = 0b111  # a bit for each phase
PHASE_COUNT = np.array([3, 1, 1, 2, 1, 2, 2, 3])  # by those bits. None given is all three
PHASES_ARE_MERGED = (
    "Phases are merged: a fault on one phase takes out all three, and the capacity check takes the load as balanced."
)
NARROW_TIES = (
    "Open points of one or two phases are taken to restore all three, so D, P and NGE may be too low: {}. "
    "To see how much, remove them in a scenario."
)
_LEADS = {kind: rank for rank, kind in enumerate(("transformer", *SWITCH_KINDS))}
_ADDED_UP = ("c_uf", "rating_kva", "failure_rate", "temporary_rate")
_ADDED_UP_PER_KM = ("failure_rate_km", "temporary_rate_km")


def balanced_ohms(own: Any, mutual: Any, phase_count: Any) -> Any:
    """Of the three-phase line with the same voltage drop for the same power. `own` and `mutual` are of one phase."""
    return (own - mutual * (phase_count - 1) / 2) * 3 / phase_count


def bank_leaders(parts: pd.DataFrame) -> Ints:
    """By row: the first row of its bank, which is what joins the same two points on other `phases`.

    Parts on the same phases are parallel paths, and stay apart. A transformer leads the jumper of an open delta, and
    the most protective switch the others.
    """
    leaders = np.arange(len(parts))
    phases, start, end = (parts[name].to_numpy() for name in ("phases", "from", "to"))
    kind = parts["kind"].to_numpy()
    banks: dict[frozenset[object], list[list[int]]] = {}
    for row in sorted(
        np.flatnonzero(PHASE_COUNT[phases] < 3).tolist(), key=lambda row: _LEADS.get(kind[row], len(_LEADS))
    ):
        side_by_side = banks.setdefault(frozenset((start[row], end[row])), [])
        bank = next((bank for bank in side_by_side if phases[row] not in phases[bank]), None)
        if bank is None:
            side_by_side.append(bank := [])
        bank.append(row)
        leaders[row] = bank[0]
    return leaders


def merge_banks(parts: pd.DataFrame, leaders: Ints, log: Log) -> pd.DataFrame:
    """The leaders' rows, each with the length, rating, admittance and failures of its whole bank."""
    is_leader = leaders == np.arange(len(parts))
    if is_leader.all():
        return parts
    in_bank = np.isin(leaders, leaders[~is_leader])
    members, bank, merged = parts[in_bank], leaders[in_bank], parts.reset_index(drop=True)
    first = np.unique(bank)

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(bank).sum(min_count=1)

    def given(name: str) -> pd.Series:
        return members[name].fillna(0) if name in members else pd.Series(0.0, index=members.index)

    merged.loc[first, "phases"] = members["phases"].groupby(bank).agg(np.bitwise_or.reduce)
    if "repair_min" in parts:
        rate = given("failure_rate") + given("failure_rate_km") * given("length_km")
        mean_min = total(rate * members["repair_min"]) / total(rate)
        merged.loc[first, "repair_min"] = mean_min.fillna(merged.loc[first, "repair_min"])
    if "length_km" in parts:
        merged.loc[first, "length_km"] = km = total(members["length_km"])
        for name in parts.columns.intersection(_ADDED_UP_PER_KM):
            merged.loc[first, name] = total(members[name] * members["length_km"]) / km
    for name in parts.columns.intersection(_ADDED_UP):
        merged.loc[first, name] = total(members[name])
    if "r_ohm" in parts:
        with np.errstate(all="ignore"):
            ohms = 1 / total(1 / (members["r_ohm"] + 1j * members["x_ohm"])).to_numpy(dtype=complex)
        known = np.isfinite(ohms)
        merged.loc[first[known], "r_ohm"], merged.loc[first[known], "x_ohm"] = ohms.real[known], ohms.imag[known]
    if "voltage_ratio" in parts:
        merged.loc[first, "voltage_ratio"] = members["voltage_ratio"].groupby(bank).mean()
    log.note(PHASES_ARE_MERGED)
    text = "Single-phase parts between the same two nodes are one component, with the length and failures of all: {}."
    log.note_each(text, merged.loc[first, "id"], Harm.SLIGHT)
    return merged[is_leader].reset_index(drop=True)
