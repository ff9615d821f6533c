"""Take the circuit out of the engine, without solving it."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from netrel.formats.opendss.circuit import Circuit, Coil, Control, FaultData, Power, Series, Source, Transformer
from netrel.formats.opendss.running.objects import CONTROLS, Objects
from netrel.formats.opendss.running.script import Script
from netrel.formats.opendss.running.syntax import is_yes, numbers_in
from netrel.problems import InputError, Problem

_UNITS = {"mi": "mi", "kf": "kft", "km": "km", "m": "m", "me": "m", "ft": "ft", "in": "in", "cm": "cm", "mm": "mm"}
_CONSTANT_VOLTAGE_MODEL = 3
_WHOLE_MATRIX = 2


def circuit_of(engine: Any, script: Script, label: str) -> Circuit:
    from dss import DSSException

    objects = script.objects
    if "vsource.source" not in objects.typed:
        raise InputError(
            [Problem("This script defines no circuit.", "Give the master file, with 'New Circuit'.", label)]
        )
    controls = list(_controls(objects, label))
    circuit = Circuit(script.log, script.files, script.voltage_bases, script.coordinates, script.in_degrees, controls)
    with suppress(DSSException):  # a line that it cannot work out then has no impedance
        engine.ActiveCircuit.Solution.BuildYMatrix(_WHOLE_MATRIX, False)
    for name, typed in objects.typed.items():
        of_class = name.partition(".")[0]
        if of_class == "linecode" and typed.keys() & {"faultrate", "pctperm", "repair"}:
            text = "OpenDSS does not pass the fault data of a line code on to its lines, so neither does netrel: {}."
            script.log.warn(f"{text} Give them on the lines, as with BatchEdit.", name)
        elif of_class in ("vsource", "line", "reactor", "capacitor", "transformer", "autotrans", *_POWERS):
            engine.ActiveCircuit.SetActiveElement(name)
            _Active(engine.ActiveCircuit.ActiveCktElement, name, objects).add_to(circuit)
    return circuit


class _Active:
    """The element that the engine has selected."""

    def __init__(self, element: Any, name: str, objects: Objects) -> None:
        self._element, self._name, self._objects = element, name, objects
        terminals = [bus.lower().split(".") for bus in element.BusNames]
        self._buses = [bus for bus, *_ in terminals]
        self._nodes = [tuple(int(node) for node in nodes if node.isdecimal()) for _, *nodes in terminals]
        self._common = (
            name,
            self._buses,
            self._nodes,
            element.NumPhases,
            objects.is_enabled(name),
            objects.open_conductors[name],
        )

    def text(self, key: str) -> str:
        return self._element.Properties(key).Val

    def number(self, key: str) -> float:
        return sum(numbers_in(self.text(key).replace("----", "nan")))

    def add_to(self, circuit: Circuit) -> None:
        of_class = self._name.partition(".")[0]
        if of_class == "vsource":
            circuit.sources.append(
                Source(*self._common, self.number("basekv"), self.number("pu"), self.number("angle"))
            )
        elif of_class in _POWERS:
            circuit.powers.append(Power(*self._common, *_POWERS[of_class](self)))
        elif of_class in ("transformer", "autotrans"):
            circuit.transformers.append(self._transformer())
        elif of_class == "line":
            line = self._series(amperes=self.number("normamps"))
            line.length, line.unit = self.number("length"), self._length_unit()
            line.is_switch, line.line_type = is_yes(self.text("switch")), self._line_type()
            circuit.series.append(line)
        elif len(set(self._buses)) > 1:
            circuit.series.append(self._series(amperes=math.nan))
        else:
            circuit.powers.append(Power(*self._common, 0, self.number("kvar") * (1 if of_class == "reactor" else -1)))

    def _series(self, amperes: float) -> Series:
        return Series(*self._common, self._faults(), *self._impedance(), amperes)

    def _faults(self) -> FaultData:
        return FaultData(*map(self.number, ("faultrate", "pctperm", "repair")))

    def _line_code(self) -> dict[str, str]:
        return self._objects.typed.get(f"linecode.{self._objects.typed[self._name].get('linecode', '').lower()}", {})

    def _length_unit(self) -> str:
        """As typed, since the engine forgets it when an impedance follows. Without one, that of its impedances."""
        typed = self._objects.typed[self._name]
        of_impedances = "m" if typed.keys() & {"geometry", "spacing"} else self._line_code().get("units", "")
        return next(
            filter(None, (_UNITS.get(unit.strip().lower()[:2]) for unit in (typed.get("units", ""), of_impedances))), ""
        )

    def _line_type(self) -> str:
        """Blank unless it was typed, as the engine calls every line overhead."""
        typed = self._objects.typed[self._name]
        geometry = self._objects.typed.get(f"linegeometry.{typed.get('geometry', '').lower()}", {})
        described = geometry | self._line_code() | typed
        has_cables = any(key.startswith(("cncable", "tscable")) for key in described)
        return described.get("linetype", "ug" if has_cables else "").lower()

    def _impedance(self) -> tuple[complex, complex, float]:
        """From its admittances, which hold whatever way it was described."""
        from dss import DSSException

        count = self._element.NumConductors
        nodes = (*self._nodes[0], *range(len(self._nodes[0]) + 1, count + 1))[:count]
        phases = [conductor for conductor, node in enumerate(nodes) if 1 <= node <= 3] or list(range(count))
        try:
            admittances = np.asarray(self._element.Yprim).view(complex).reshape(2 * count, 2 * count)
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
        bank = self._objects.typed[self._name].get("bank", "").lower()
        return Transformer(*self._common, self._faults(), coils, numbers_in(self.text("xscarray")), bank)


def _solar(element: _Active) -> tuple[float, float]:
    kw = element.number("pmpp") * min(element.number("irradiance"), element.number("%pmpp") / 100)
    return -min(kw, element.number("kva")), 0


_POWERS: dict[str, Any] = {
    "load": lambda one: (one.number("kw"), one.number("kvar"), one.number("numcust")),
    "indmach012": lambda one: (one.number("kw"), math.nan),
    "generator": lambda one: (
        -one.number("kw"),
        -one.number("kvar"),
        math.nan,
        one.number("model") == _CONSTANT_VOLTAGE_MODEL,
    ),
    "pvsystem": _solar,
    "storage": lambda one: (-abs(one.number("kw")) if one.text("state").lower().startswith("d") else 0, 0),
}


def _controls(objects: Objects, label: str) -> Iterator[Control]:
    for name, typed in objects.typed.items():
        of_class = name.partition(".")[0]
        if of_class not in CONTROLS or not objects.is_enabled(name):
            continue
        element = typed.get("switchedobj") or typed.get("monitoredobj") or f"transformer.{typed.get('transformer', '')}"
        if of_class == "regcontrol" and element.lower() not in objects.typed:
            element = f"autotrans.{typed.get('transformer', '')}"
        if element.lower() not in objects.typed:
            message = f"'{name}' is not on an element that is defined."
            raise InputError([Problem(message, "Give it the class and name of one, as in Line.L1.", label)])
        counts = (
            typed.get("switchedterm") or typed.get("monitoredterm", "1"),
            typed.get("shots", "4"),
            typed.get("numfast", "1"),
        )
        if not all(count.strip().isdecimal() for count in counts):
            raise InputError(
                [Problem(f"The terminal or the shots of '{name}' are no whole number.", "Mend that.", label)]
            )
        terminal, shots, fast_shots = map(int, counts)
        # A fuse has a state for each phase.
        states = re.findall(r"\w+", (typed.get("normal") or typed.get("state") or typed.get("action", "")).lower())
        is_open = bool(states) and all(state.startswith(("o", "t")) for state in states)
        yield Control(name, element.lower(), terminal, typed.get("type", "current").lower(), is_open, shots, fast_shots)
