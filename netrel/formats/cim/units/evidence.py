"""The unit that some values are in, by their sizes and by what else the model gives. All values are above 0."""

from typing import NamedTuple

import numpy as np

from netrel.formats.importing.options import UNITS
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.network.voltage_levels import LV_BELOW_KV, MAX_MV_KV

Range = tuple[float, float]

# By level: LV, MV and HV.
_LONGEST_LINE_KM = np.array([5, 150, 2000])
_SHORTEST_USUAL_LINE_M = np.array([5, 30, 30])
_TYPICAL_LOAD_KW = np.array([[0.05, 3e3], [5, 1e5], [50, 5e6]])
_POSSIBLE_LOAD_KW = np.array([[0.05, 3e3], [1, 1e5], [10, 5e6]])
_TYPICAL_TRANSFORMER_KVA = np.array([[4.5, 4.5e3], [300, 3e5], [3e3, 3e6]])  # by its low side
_POSSIBLE_TRANSFORMER_KVA = 4.5, 5e6
# Each spans a factor 1,000 at most, so that only one unit can fit.
TYPICAL_OHM_PER_KM = 0.025, 25
_TYPICAL_LOADING = 0.004, 4
_TYPICAL_KW_PER_CUSTOMER = 0.3, 30
_POSSIBLE_LOADING = 0.002, 20  # some writers give every transformer 100 MVA
# What a length in each unit is over the distance on the map in km: routes wind, and coordinates are rough.
_LENGTH_OVER_MAP = {"km": (0.5, 3), "m": (500, 3000), "ft": (3000, 8000)}
_LONGEST_OF_ALL_KM, _SHORTEST_POSSIBLE_LINES_M = 3000, 5
_SURELY_KV_BELOW, _SURELY_VOLTS_FROM = 100, 1300
_LV_VOLTS = (120, 208, 220, 230, 240, 277, 380, 400, 410, 415, 416, 420, 433, 480, 500, 600, 690, 1000)
_LV_X_OVER_R_BELOW, _HV_X_OVER_R_FROM = 1.5, 3


class Verdict(NamedTuple):
    unit: str
    evidence: str


class Doubt(NamedTuple):
    reason: str = ""


class Habits(NamedTuple):
    """What is known of the writer so far."""

    is_cgmes: bool
    in_volts: bool = False
    in_km: bool = False

    def usual(self, with_volts: str, in_cgmes: str) -> Verdict | None:
        if self.in_volts:
            return Verdict(with_volts, "the voltages in V")
        return Verdict(in_cgmes, "the rules of CGMES") if self.is_cgmes else None


def voltage_unit(values: Floats, are_all: bool, x_over_r: float, habits: Habits) -> Verdict | Doubt:
    """`x_over_r` is that of the model's typical line, so it only tells of `values` that `are_all` its voltages."""
    has_kv, has_volts = (values < _SURELY_KV_BELOW).any(), (values >= _SURELY_VOLTS_FROM).any()
    if has_kv != has_volts:
        return Verdict("V" if has_volts else "kV", "their size")
    if has_kv or not are_all:
        return Doubt()
    may_be_lv = np.isin(values, _LV_VOLTS)
    if not may_be_lv.any():
        return Verdict("kV", "their size")
    if x_over_r > _HV_X_OVER_R_FROM:
        return Verdict("kV", "the impedances")
    if x_over_r < _LV_X_OVER_R_BELOW and may_be_lv.all():
        return Doubt() if habits.is_cgmes else Verdict("V", "the impedances")
    return Verdict("kV", "the rules of CGMES") if habits.is_cgmes else Doubt()


def length_unit(
    values: Floats, kv: Floats, map_km: Floats, ohms: Floats, per_metre: Flags, habits: Habits
) -> Verdict | Doubt:
    """`ohms` is the size of each line's own impedance, and `per_metre` that it has one per length, in ohm per m."""
    level = _level(kv)
    can_be_km = (values > _LONGEST_LINE_KM[level]).mean() <= 0.1 and values.max() < _LONGEST_OF_ALL_KM
    over_map = median(values / np.where(map_km > 0, map_km, np.nan))
    by_map = next((unit for unit, span in _LENGTH_OVER_MAP.items() if _within(over_map, span)), None)
    ohms_per_km = {unit: median(ohms / values) / UNITS["length"][unit] for unit in ("m", "km")}
    by_ohms = next((unit for unit, size in ohms_per_km.items() if _within(size, TYPICAL_OHM_PER_KM)), None)
    if by_map == "ft":
        return Doubt(f"In metres they are {over_map / 1e3:.1f} times the distances on the map, so they may be feet.")
    if not can_be_km:
        return Doubt() if by_map == "km" else Verdict("m", "the coordinates" if by_map else "their size")
    if by_map and by_ohms and by_map != by_ohms:
        return Doubt(f"By the coordinates it is {by_map}, and by the impedances {by_ohms}.")
    if by_map:
        return Verdict(by_map, "the coordinates")
    if by_ohms:
        return Verdict(by_ohms, "the impedances")
    if median(values) < _SHORTEST_POSSIBLE_LINES_M:
        return Verdict("km", "their size")
    if median(values / _SHORTEST_USUAL_LINE_M[level]) >= 1 and (per_metre.any() or habits.in_volts):
        return Verdict("m", "the impedances" if per_metre.any() else "the voltages in V")
    return Doubt()  # a header is not enough, as some CGMES is in metres


def rating_unit(values: Floats, low_kv: Floats, habits: Habits) -> Verdict | Doubt:
    usual = habits.usual("VA", "MVA")
    if usual and _within(median(values) * UNITS["rating"][usual.unit], _POSSIBLE_TRANSFORMER_KVA):
        return usual
    typical = _fitting("rating", values, _TYPICAL_TRANSFORMER_KVA[_level(low_kv)])
    return Verdict(typical[0], "their size") if len(typical) == 1 else Doubt()


def power_unit(values: Floats, kv: Floats, supply_kva: Floats, customers: Floats, habits: Habits) -> Verdict | Doubt:
    """`supply_kva` is each load's share of the transformers that feed it, or NaN."""
    level, fed, usual, factors = _level(kv), supply_kva > 0, habits.usual("W", "MW"), UNITS["power"]
    typical, possible = (_fitting("power", values, kw[level]) for kw in (_TYPICAL_LOAD_KW, _POSSIBLE_LOAD_KW))
    loading = values[fed].sum() / supply_kva[fed].sum() if fed.any() else np.nan
    per_customer = median(values / np.where(customers > 1, customers, np.nan))  # one alone may be a factory
    witnesses = [
        Verdict(unit, evidence)
        for evidence, size, span in (
            ("the transformers", loading, _TYPICAL_LOADING),
            ("the customers", per_customer, _TYPICAL_KW_PER_CUSTOMER),
        )
        for unit in possible
        if _within(size * factors[unit], span)
    ]
    if usual and (usual.unit in possible or not possible):
        is_belied = fed.any() and not _within(loading * factors[usual.unit], _POSSIBLE_LOADING)
        against = [one for one in witnesses if one.unit != usual.unit and one.evidence == "the transformers"]
        return Doubt(f"By the transformers it is {against[0].unit}.") if is_belied and against else usual
    if witnesses:
        return witnesses[0] if len({one.unit for one in witnesses}) == 1 else Doubt()
    if usual and median(values * factors[usual.unit] / _POSSIBLE_LOAD_KW[level, 0]) < 1:
        return Doubt()  # loads can be smaller than seems possible, though not larger
    if len(possible) == 1 or (typical == ["MW"] and habits.in_km):  # km, kV and MW go together
        return Verdict(possible[-1], "their size")
    return Doubt()


def is_per_metre(ohms_per_length: Floats) -> bool:
    """Of impedances per length, which need not be in the unit of the lengths."""
    return median(ohms_per_length) < TYPICAL_OHM_PER_KM[0]


def median(values: Floats) -> float:
    """Of those above 0."""
    known = values[values > 0]
    return float(np.median(known)) if len(known) else np.nan


def _level(kv: Floats) -> Ints:
    """MV where the voltage is not known."""
    return np.where(kv < LV_BELOW_KV, 0, np.where(kv > MAX_MV_KV, 2, 1))


def _within(value: float, span: Range) -> bool:
    return span[0] <= value < span[1]


def _fitting(quantity: str, values: Floats, bounds: Floats) -> list[str]:
    """The units in which most values are within their bounds, and nearly as many as in the best unit."""
    share = {
        unit: ((values * factor >= bounds[:, 0]) & (values * factor < bounds[:, 1])).mean()
        for unit, factor in UNITS[quantity].items()
    }
    return [unit for unit in share if share[unit] >= max(0.5, max(share.values()) - 0.25)]
