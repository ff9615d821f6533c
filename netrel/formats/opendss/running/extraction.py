"""Take the circuit out of the engine, without solving it."""

import math
import re
from contextlib import suppress
from typing import Any

import numpy as np

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import NEUTRAL_ONLY
from netrel.formats.opendss.circuit import (
    PHASE_NODES,
    Circuit,
    Coil,
    Element,
    FaultData,
    Power,
    Series,
    Shunt,
    Source,
    Transformer,
)
from netrel.formats.opendss.running.controls import controls_of
from netrel.formats.opendss.running.objects import Objects
from netrel.formats.opendss.running.script import Script
from netrel.formats.opendss.running.syntax import is_yes, numbers_in
from netrel.formats.opendss.running.vocabulary import ACTIVE, FAULT_DATA, IN_A_CIRCUIT
from netrel.problems import Harm, InputError, Problem

_UNITS = {"mi": "mi", "kf": "kft", "km": "km", "m": "m", "me": "m", "ft": "ft", "in": "in", "cm": "cm", "mm": "mm"}
_CONSTANT_VOLTAGE_MODEL = 3
_WHOLE_MATRIX = 2
_DEFAULT_AMPERES = 400
_SHAPES = ("yearly", "daily", "duty")


def circuit_of(engine: Any, script: Script, label: str) -> Circuit:
    from dss import DSSException

    objects = script.objects
    if "vsource.source" not in objects.typed:
        raise InputError(
            [Problem("This script defines no circuit.", "Give the master file, with 'New Circuit'.", label)]
        )
    controls = list(controls_of(objects, script.log))
    circuit = Circuit(script.log, script.files, script.voltage_bases, script.coordinates, script.in_degrees, controls)
    with suppress(DSSException):  # a line that it cannot work out then has no impedance
        engine.ActiveCircuit.Solution.BuildYMatrix(_WHOLE_MATRIX, False)
    for name, typed in objects.typed.items():
        of_class = name.partition(".")[0]
        if of_class == "linecode" and typed.keys() & FAULT_DATA:
            text = "OpenDSS does not pass the fault data of a line code on to its lines, so neither does netrel: {}."
            script.log.warn(f"{text} Give them on the lines, as with BatchEdit.", name)
        elif of_class in (*IN_A_CIRCUIT, *ACTIVE):
            engine.ActiveCircuit.SetActiveElement(name)
            _Selected(engine.ActiveCircuit.ActiveCktElement, name, objects, script.log).add_to(circuit)
    return circuit


class _Selected:
    """The element that the engine has selected."""

    def __init__(self, element: Any, name: str, objects: Objects, log: Log) -> None:
        self._element, self._objects, self._log, self._typed = element, objects, log, objects.typed[name]
        terminals = [bus.lower().split(".") for bus in element.BusNames]
        nodes = [tuple(int(node) for node in nodes if node.isdecimal()) for _, *nodes in terminals]
        state = objects.is_enabled(name), objects.open_conductors[name]
        self._common = name, [bus for bus, *_ in terminals], nodes, element.NumPhases, *state
        self._own = Element(*self._common)

    def text(self, key: str) -> str:
        return self._element.Properties(key).Val

    def number(self, key: str) -> float:
        return sum(numbers_in(self.text(key).replace("----", "nan")))

    def add_to(self, circuit: Circuit) -> None:
        own = self._own
        if own.class_name == "vsource":
            kv = self.number("basekv") * (math.sqrt(3) if own.phase_count == 1 else 1)
            circuit.sources.append(Source(*self._common, kv, self.number("pu"), self.number("angle")))
        elif own.class_name in ("load", *ACTIVE):
            circuit.powers.append(self._power())
        elif own.class_name in ("transformer", "autotrans"):
            circuit.transformers.append(self._transformer())
        elif own.class_name == "line" and own.phases(0) and own.phases(1):
            circuit.series.append(self._line())
        elif own.class_name == "line" or not any(map(own.phases, range(len(own.buses)))):
            self._log.note(NEUTRAL_ONLY, own.name)
        elif len(set(own.buses)) > 1 and own.phases(0) and own.phases(1):
            circuit.series.append(self._series(amperes=math.nan))
        else:
            circuit.shunts.append(Shunt(*self._common, self._shunt_siemens()))

    def _power(self) -> Power:
        number, power = self.number, Power(*self._common, kw=0, kvar=0)
        shapes = (self._objects.typed.get(f"loadshape.{self._typed.get(key, '').lower()}", {}) for key in _SHAPES)
        if any(is_yes(shape.get("useactual", "")) for shape in shapes):
            text = "These take their power from a load shape with useactual, which is not read: {}. Give each its kW."
            self._log.warn(text, power.name, Harm.LARGE)
        match power.class_name:
            case "load":
                power.kw, power.kvar, power.customers = number("kw"), number("kvar"), number("numcust")
            case "indmach012":
                power.kw, power.kvar = number("kw"), math.nan
            case "generator":
                power.kw, power.kvar = -number("kw"), -number("kvar")
                power.holds_voltage = number("model") == _CONSTANT_VOLTAGE_MODEL
            case "pvsystem":
                power.kw = -min(number("pmpp") * min(number("irradiance"), number("%pmpp") / 100), number("kva"))
            case "storage" if self.text("state").lower().startswith("d"):
                power.kw = -abs(number("kw"))
        return power

    def _line(self) -> Series:
        line = self._series(amperes=self.number("normamps"))
        line.length, line.unit = self.number("length"), self._length_unit()
        line.is_switch, line.line_type = is_yes(self.text("switch")), self._line_type()
        if (
            line.amperes == _DEFAULT_AMPERES
            and not line.is_switch
            and "normamps" not in self._line_code() | self._typed
        ):
            self._log.note("Lines that have only OpenDSS's default rating of 400 A: {}.", line.short_name, Harm.SLIGHT)
        return line

    def _admittances(self) -> np.ndarray:
        size = self._element.NumConductors * len(self._own.buses)
        return np.asarray(self._element.Yprim).view(complex).reshape(size, size)

    def _shunt_siemens(self) -> float:
        """From its admittances, as it may be given in kvar, ohms or microfarads, and have steps that are off."""
        from dss import DSSException

        own, count = self._own, self._element.NumConductors
        nodes = np.array([own.conductor_nodes(terminal, count) for terminal in range(len(own.buses))]).ravel()
        volts = np.where((nodes >= 1) & (nodes <= 3), np.exp(-2j * np.pi * nodes / 3), 0)
        try:
            return float((volts.conj() @ self._admittances() @ volts).imag / 3)
        except (DSSException, ValueError):
            return math.nan

    def _series(self, amperes: float) -> Series:
        return Series(*self._common, self._faults(), *self._impedance(), amperes)

    def _faults(self) -> FaultData:
        return FaultData(
            self.number("faultrate"),
            self.number("pctperm"),
            self.number("repair"),
            FAULT_DATA.intersection(self._typed),
        )

    def _line_code(self) -> dict[str, str]:
        return self._objects.typed.get(f"linecode.{self._typed.get('linecode', '').lower()}", {})

    def _length_unit(self) -> str:
        """As typed, since the engine forgets it when an impedance follows. Without one, that of its impedances."""
        of_impedances = "m" if self._typed.keys() & {"geometry", "spacing"} else self._line_code().get("units", "")
        given = (unit.strip().lower() for unit in (self._typed.get("units", ""), of_impedances))
        unit = next((unit for unit in given if unit not in ("", "none")), "")
        if unit and unit[:2] not in _UNITS:
            self._log.warn(
                "OpenDSS does not know these units, so they count as none: {}. Write ft, kft, mi, m or km.", unit
            )
        return _UNITS.get(unit[:2], "")

    def _line_type(self) -> str:
        """Blank unless it was typed, as the engine calls every line overhead."""
        typed = self._typed
        geometry = self._objects.typed.get(f"linegeometry.{typed.get('geometry', '').lower()}", {})
        described = geometry | self._line_code() | typed
        has_cables = any(key.startswith(("cncable", "tscable")) for key in described)
        return described.get("linetype", "ug" if has_cables else "").lower()

    def _impedance(self) -> tuple[complex, complex, float]:
        """From its admittances, which hold whatever way it was described."""
        from dss import DSSException

        count = self._element.NumConductors
        nodes = self._own.conductor_nodes(0, count)
        phases = [conductor for conductor, node in enumerate(nodes) if node in PHASE_NODES]
        try:
            admittances = self._admittances()
            ohms = np.linalg.inv(-admittances[:count, count:])
        except (DSSException, ValueError):
            return complex(math.nan, math.nan), 0j, math.nan
        to_earth = 2 * (admittances[:count, :count] + admittances[:count, count:])

        def own_and_mutual(matrix: np.ndarray) -> tuple[complex, complex]:
            matrix, size = matrix[np.ix_(phases, phases)], len(phases)
            return complex(matrix.trace() / size), complex((matrix.sum() - matrix.trace()) / max(size * size - size, 1))

        own, mutual = own_and_mutual(to_earth)
        return *own_and_mutual(ohms), (own - mutual).imag

    def _transformer(self) -> Transformer:
        is_delta = [word.startswith(("d", "ll")) for word in re.findall(r"\w+", self.text("conns").lower())]
        coils = list(map(Coil, *(numbers_in(self.text(key)) for key in ("kvs", "kvas", "taps", "%rs")), is_delta))
        bank = self._typed.get("bank", "").lower()
        return Transformer(*self._common, self._faults(), coils, numbers_in(self.text("xscarray")), bank)
