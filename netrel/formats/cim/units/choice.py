"""Writers differ in their units, and do not name them. Each is inferred from the sizes in the file, or asked for."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from netrel.formats.cim.reading.model import Model
from netrel.formats.importing.options import UNITS
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.network.voltage_levels import LV_BELOW_KV, MAX_MV_KV
from netrel.problems import Harm, InputError, Notice, Problem

# A typical value for each level: LV, MV and HV.
_LONGEST_LINE_KM = np.array([5, 150, 2000])
_LOAD_KW = np.array([[0.05, 3e3], [5, 1e5], [50, 5e6]])
_TRANSFORMER_KVA = np.array([[4.5, 4.5e3], [300, 3e5], [3e3, 3e6]])  # by its low side
_OHM_PER_KM = (0.025, 25)
_TRANSFORMER_LOADING = (0.004, 4)
# What a length in each unit is over the distance on the map, in km: routes wind, and coordinates are rough.
_LENGTH_OVER_MAP = {"km": (0.5, 3), "m": (500, 3000)}
_MAY_BE_FEET_OVER_MAP = 3000, 8000
_LEAST_USUAL_METRES = 5
_SMALL_LOADS = 5  # times below the typical, which is believed of the usual unit
_BELIEVABLE_LOADING = (0.002, 20)
_SURELY_KV_BELOW, _SURELY_VOLTS_FROM = 100, 1300
_LV_VOLTS = (120, 208, 220, 230, 240, 277, 380, 400, 410, 415, 416, 420, 433, 480, 500, 600, 690, 1000)
_PLURALS = {
    "length": "lengths",
    "voltage": "voltages",
    "power": "powers",
    "rating": "transformer ratings",
}


class Verdict(NamedTuple):
    unit: str
    evidence: str


class Units:
    """Each method gives its values in netrel's unit. `files` says which file gives each, as files may differ."""

    def __init__(self, model: Model, given: dict[str, str]) -> None:
        self._model, self._given = model, given
        self._in_volts: bool | None = None
        self._inferred: dict[str, str] = {}  # with the evidence
        profiles = model.texts("Model.profile", model.of_class("FullModel"))
        self._is_cgmes = any("entsoe.eu/CIM" in one or "/ns/CIM/" in one for one in profiles)

    def voltages_in_kv(self, values: Floats, files: Ints, x_over_r: float) -> Floats:
        """`x_over_r` is that of the typical line, which tells a grid of 400 V from one of 400 kV."""

        def infer(rows: Flags) -> Verdict | None:
            has_kv, has_volts = (values[rows] < _SURELY_KV_BELOW).any(), (values[rows] >= _SURELY_VOLTS_FROM).any()
            if has_kv != has_volts:
                return Verdict("V" if has_volts else "kV", "their size")
            if has_kv or rows.sum() < (values > 0).sum():
                return None
            if not np.isin(values[rows], _LV_VOLTS).any():
                return Verdict("kV", "their size")
            if x_over_r > 3:
                return Verdict("kV", "the impedances")
            if x_over_r < 1.5 and np.isin(values[rows], _LV_VOLTS).all():
                return None if self._is_cgmes else Verdict("V", "the impedances")
            return Verdict("kV", "the rules of CGMES") if self._is_cgmes else None

        kv = self._converted("voltage", values, files, infer)
        if self._in_volts is None and (values > 0).any():
            self._in_volts = bool((kv < values).any())
        return kv

    def lengths_in_km(
        self, values: Floats, files: Ints, kv: Floats, map_km: Floats, ohms: Floats, per_metre: Flags
    ) -> Floats:
        """`ohms` is the size of each line's own impedance, and `per_metre` that it has one per length, in ohm per m."""

        def infer(rows: Flags) -> Verdict | None:
            can_be_km = (values[rows] > _LONGEST_LINE_KM[_level(kv[rows])]).mean() <= 0.1 and values[rows].max() < 3000
            over_map = _median(values[rows] / np.where(map_km[rows] > 0, map_km[rows], np.nan))
            if _within(over_map, _MAY_BE_FEET_OVER_MAP):
                return None
            for unit, (least, most) in _LENGTH_OVER_MAP.items():
                if least <= over_map <= most:
                    return Verdict(unit, "the coordinates") if can_be_km or unit != "km" else None
            if not can_be_km:
                return Verdict("m", "their size")
            ohms_per_unit = _median(ohms[rows] / values[rows]) * UNITS["impedance"][self._given.get("impedance", "ohm")]
            if fitting := [unit for unit in ("m", "km") if _within(ohms_per_unit / UNITS["length"][unit], _OHM_PER_KM)]:
                return Verdict(fitting[0], "the impedances")
            if _median(values[rows]) < _LEAST_USUAL_METRES:
                return None
            if per_metre[rows].any():
                return Verdict("m", "the impedances")
            return Verdict("m", "the voltages in V") if self._in_volts else None

        return self._converted("length", values, files, infer)

    def ohm_factor(self, ohms: Floats, files: Ints, km: Floats) -> Floats:
        """Some writers give milliohms. Ohms are the rule, and get no notice."""
        if "impedance" in self._given:
            return np.full(len(ohms), UNITS["impedance"][self._given["impedance"]])
        factor, per_km = np.ones(len(ohms)), ohms / np.where(km > 0, km, np.nan)
        for file in np.unique(files[per_km > 0]):
            if _median(per_km[files == file]) > 2 * _OHM_PER_KM[1]:
                factor[files == file] = UNITS["impedance"]["mohm"]
                text = "The impedances of lines in {} are too high for ohms, and are taken as milliohms."
                self._model.log.warn(f"{text} --units overrules that.", self._model.files[file], Harm.SLIGHT)
        return factor

    def ratings_in_kva(self, values: Floats, files: Ints, low_kv: Floats) -> Floats:
        def infer(rows: Flags) -> Verdict | None:
            fitting = _most_fitting("rating", values[rows], _TRANSFORMER_KVA[_level(low_kv[rows])])
            if len(fitting) == 1 and self._usual("VA", "MVA") in (None, fitting[0]):
                return Verdict(fitting[0], "their size")
            if (usual := self._usual("VA", "MVA")) and _could_be(
                "rating", usual, values[rows], (_TRANSFORMER_KVA.min(), 5e6)
            ):
                return Verdict(usual, "their size")
            return Verdict(fitting[0], "their size") if len(fitting) == 1 else None

        return self._converted("rating", values, files, infer)

    def kw_per_unit(self, values: Floats, files: Ints, kv: Floats, supply_kva: Floats) -> Floats:
        """`supply_kva` is each one's share of the transformers that feed it, or NaN."""
        size = np.abs(values)

        def infer(rows: Flags) -> Verdict | None:
            bounds, fed = _LOAD_KW[_level(kv[rows])], rows & (supply_kva > 0)
            fitting, usual = _most_fitting("power", size[rows], bounds), self._usual("W", "MW")
            in_units = size[fed].sum() / supply_kva[fed].sum() if fed.any() else np.nan
            loading = {unit: in_units * factor for unit, factor in UNITS["power"].items()}
            loaded = [unit for unit in fitting if _within(loading[unit], _TRANSFORMER_LOADING)]
            if usual and (not fitting or _share_within("power", usual, size[rows], bounds / [_SMALL_LOADS, 1]) >= 0.5):
                evidence = "the voltages in V" if self._in_volts else "the rules of CGMES"
                is_belied = loaded and not _within(loading[usual], _BELIEVABLE_LOADING)
                return None if is_belied else Verdict(usual, evidence)
            if loaded:
                return Verdict(loaded[0], "the transformers")
            # Loads can be smaller than is typical, but not larger.
            may_be_usual = usual and _share_within("power", usual, size[rows], bounds * [0, 1]) >= 0.5
            if len(fitting) == 1 and not may_be_usual and not loading[fitting[0]] > _BELIEVABLE_LOADING[1]:
                return Verdict(fitting[0], "their size")
            return None

        return self._factor("power", size, files, infer)

    def notices(self) -> list[Notice]:
        inferred = "; ".join(f"{what} (by {evidence})" for what, evidence in self._inferred.items())
        return [Notice("note", f"Units inferred: {inferred}. --units overrules them.")] if inferred else []

    def _usual(self, with_volts: str, in_cgmes: str) -> str | None:
        return with_volts if self._in_volts else in_cgmes if self._is_cgmes else None

    def _converted(
        self, quantity: str, values: Floats, files: Ints, infer: Callable[[Flags], Verdict | None]
    ) -> Floats:
        return values * self._factor(quantity, values, files, infer)

    def _factor(self, quantity: str, values: Floats, files: Ints, infer: Callable[[Flags], Verdict | None]) -> Floats:
        """A file that does not tell follows the others, if those agree. So does a value of 0."""
        is_known, log = values > 0, self._model.log
        if not is_known.any():
            return np.full(len(values), UNITS[quantity].get(self._given.get(quantity, ""), 1.0))
        verdicts = {file: infer(is_known & (files == file)) for file in np.unique(files[is_known]).tolist()}
        told = [verdict for verdict in verdicts.values() if verdict]
        if unit := self._given.get(quantity):
            if told and unit not in {verdict.unit for verdict in told}:
                text = f"The {_PLURALS[quantity]} are taken in {unit}, as --units says, though by {told[0].evidence}"
                log.warn(f"{text} they are in {told[0].unit}.", harm=Harm.LARGE)
            return np.full(len(values), UNITS[quantity][unit])
        agree = len({verdict.unit for verdict in told}) <= 1
        common = (told[0] if told else infer(is_known)) if agree else None
        factor = np.full(len(values), np.nan)
        for file, own in verdicts.items():
            if (verdict := own or common) is None:
                raise self._ambiguous(quantity, values[is_known & (files == file)], file)
            factor[files == file] = UNITS[quantity][verdict.unit]
            whose = "" if agree else f" of '{self._model.files[file]}'"
            self._inferred.setdefault(f"{_PLURALS[quantity]}{whose} in {verdict.unit}", verdict.evidence)
        return np.where(np.isnan(factor), factor[is_known][0], factor)

    def _ambiguous(self, quantity: str, values: Floats, file: int) -> InputError:
        span = f"from {values.min():g} to {values.max():g}"
        message = f"The file does not show the unit of its {_PLURALS[quantity]}, which run {span}."
        remedy = f"Give it with --units, as one of {', '.join(UNITS[quantity])}."
        return InputError([Problem(message, remedy, self._model.files[file])])


def is_per_metre(ohms_per_length: Floats) -> bool:
    """Of impedances per length, which need not be in the unit of the lengths."""
    return _median(ohms_per_length) < _OHM_PER_KM[0]


def _level(kv: Floats) -> Ints:
    """MV where the voltage is not known."""
    return np.where(kv < LV_BELOW_KV, 0, np.where(kv > MAX_MV_KV, 2, 1))


def _median(values: Floats) -> float:
    known = values[values > 0]
    return float(np.median(known)) if len(known) else np.nan


def _within(value: float, bounds: Iterable[float]) -> bool:
    least, most = bounds
    return least <= value < most


def _could_be(quantity: str, unit: str, values: Floats, bounds: tuple[float, float]) -> bool:
    return _within(_median(values) * UNITS[quantity][unit], bounds)


def _share_within(quantity: str, unit: str, values: Floats, bounds: Floats) -> float:
    converted = values * UNITS[quantity][unit]
    return float(((converted >= bounds[:, 0]) & (converted < bounds[:, 1])).mean())


def _most_fitting(quantity: str, values: Floats, bounds: Floats) -> list[str]:
    """The units in which most values are within their bounds, and nearly as many as in the best unit."""
    share = {unit: _share_within(quantity, unit, values, bounds) for unit in UNITS[quantity]}
    return [unit for unit in share if share[unit] >= max(0.5, max(share.values()) - 0.25)]
