"""The unit of each file's values: as the user gives it, or by the evidence. In doubt the work stops."""

from collections.abc import Callable

import numpy as np

from netrel.formats.cim.reading.model import Model
from netrel.formats.cim.units import evidence
from netrel.formats.cim.units.evidence import Doubt, Habits, Verdict
from netrel.formats.importing.options import UNITS
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.problems import Harm, InputError, Notice, Problem

_PLURALS = {"length": "lengths", "voltage": "voltages", "power": "powers", "rating": "transformer ratings"}
_MILLIOHMS_FROM_PER_KM = 2 * evidence.TYPICAL_OHM_PER_KM[1]


class Units:
    """Ask for voltages first and powers last. `files` says which file gives each value, as files may differ."""

    def __init__(self, model: Model, given: dict[str, str]) -> None:
        self._model, self._given = model, given
        self._inferred: dict[str, str] = {}  # with the evidence
        self._has_voltages = False
        profiles = model.texts("Model.profile", model.of_class("FullModel"))
        self._habits = Habits(is_cgmes=any("entsoe.eu/CIM" in one or "/ns/CIM/" in one for one in profiles))

    def voltages_in_kv(self, values: Floats, files: Ints, x_over_r: float) -> Floats:
        def infer(rows: Flags) -> Verdict | Doubt:
            return evidence.voltage_unit(values[rows], bool(rows.sum() == (values > 0).sum()), x_over_r, self._habits)

        kv = values * self._factors("voltage", values, files, infer)
        if not self._has_voltages:  # a writer in kV may still give the voltages of windings in V
            self._has_voltages = bool((kv > 0).any())
            self._habits = self._habits._replace(in_volts=bool((kv < values).any()))
        return kv

    def lengths_in_km(
        self, values: Floats, files: Ints, kv: Floats, map_km: Floats, ohms: Floats, per_metre: Flags
    ) -> Floats:
        ohms = ohms * UNITS["impedance"][self._given.get("impedance", "ohm")]

        def infer(rows: Flags) -> Verdict | Doubt:
            return evidence.length_unit(values[rows], kv[rows], map_km[rows], ohms[rows], per_metre[rows], self._habits)

        factors = self._factors("length", values, files, infer)
        self._habits = self._habits._replace(in_km=bool((factors == 1).all()))
        return values * factors

    def ohm_factor(self, ohms: Floats, files: Ints, km: Floats) -> Floats:
        """Some writers give milliohms. Ohms are the rule, and get no notice."""
        if "impedance" in self._given:
            return np.full(len(ohms), UNITS["impedance"][self._given["impedance"]])
        factor, per_km = np.ones(len(ohms)), ohms / np.where(km > 0, km, np.nan)
        for file in np.unique(files[per_km > 0]):
            if evidence.median(per_km[files == file]) > _MILLIOHMS_FROM_PER_KM:
                factor[files == file] = UNITS["impedance"]["mohm"]
                text = "The impedances of lines in {} are too high for ohms, and are taken as milliohms."
                self._model.log.warn(f"{text} --units overrules that.", self._model.files[file], Harm.SLIGHT)
        return factor

    def ratings_in_kva(self, values: Floats, files: Ints, low_kv: Floats) -> Floats:
        def infer(rows: Flags) -> Verdict | Doubt:
            return evidence.rating_unit(values[rows], low_kv[rows], self._habits)

        return values * self._factors("rating", values, files, infer)

    def kw_per_unit(self, sizes: Floats, files: Ints, kv: Floats, supply_kva: Floats, customers: Floats) -> Floats:
        def infer(rows: Flags) -> Verdict | Doubt:
            return evidence.power_unit(sizes[rows], kv[rows], supply_kva[rows], customers[rows], self._habits)

        usual = self._habits.usual("W", "MW")  # for reactive powers, where there are no others
        return self._factors("power", sizes, files, infer, usual.unit if usual else "")

    def notices(self) -> list[Notice]:
        inferred = "; ".join(f"{what} (by {evidence})" for what, evidence in self._inferred.items())
        return [Notice("note", f"Units inferred: {inferred}. --units overrules them.")] if inferred else []

    def _factors(
        self, quantity: str, values: Floats, files: Ints, infer: Callable[[Flags], Verdict | Doubt], otherwise: str = ""
    ) -> Floats:
        """A file with too little to go by follows the others, if those agree. So does a value of 0."""
        is_known, unit = values > 0, self._given.get(quantity)
        if not is_known.any():
            return np.full(len(values), UNITS[quantity].get(unit or otherwise, 1.0))
        verdicts = {file: infer(is_known & (files == file)) for file in np.unique(files[is_known]).tolist()}
        told = [verdict for verdict in verdicts.values() if isinstance(verdict, Verdict)]
        if unit:
            if told and unit not in {verdict.unit for verdict in told}:
                text = f"The {_PLURALS[quantity]} are taken in {unit}, as --units says, though by {told[0].evidence}"
                self._model.log.warn(f"{text} they are in {told[0].unit}.", harm=Harm.LARGE)
            return np.full(len(values), UNITS[quantity][unit])
        agree = len({verdict.unit for verdict in told}) <= 1
        common = (told[0] if told else infer(is_known)) if agree else Doubt()
        factor = np.full(len(values), np.nan)
        for file, own in verdicts.items():
            verdict = common if own == Doubt() else own
            if isinstance(verdict, Doubt):
                raise self._ambiguous(quantity, values[is_known & (files == file)], file, verdict)
            factor[files == file] = UNITS[quantity][verdict.unit]
            whose = "" if agree else f" of '{self._model.files[file]}'"
            self._inferred.setdefault(f"{_PLURALS[quantity]}{whose} in {verdict.unit}", verdict.evidence)
        return np.where(np.isnan(factor), factor[is_known][0], factor)

    def _ambiguous(self, quantity: str, values: Floats, file: int, doubt: Doubt) -> InputError:
        span = f"from {values.min():g} to {values.max():g}"
        message = f"The file does not show the unit of its {_PLURALS[quantity]}, which run {span}. {doubt.reason}"
        remedy = f"Give it with --units, as one of {', '.join(UNITS[quantity])}."
        return InputError([Problem(message.strip(), remedy, self._model.files[file])])
