"""Fault trees in the Open-PSA Model Exchange Format. What is not supported is refused by name, never skipped."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from netrel.assets.sections import HOURS_IN, Reading
from netrel.assets.systems.figures import System
from netrel.assets.systems.logic import Gate, Logic, mistakes, unused_gates, unused_notice
from netrel.assets.units import Unit
from netrel.formats.limits import MOST_NESTING, too_deep
from netrel.problems import InputError, Problem, some_of

_CONTAINERS = ("opsa-mef", "define-fault-tree", "model-data")
_REMARKS = ("label", "attributes")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_GATES = {"and": "and", "or": "or", "not": "not", "xor": "xor", "atleast": "at_least", "nand": "and", "nor": "or"}
_SUPPORTED = (
    "netrel reads and, or, atleast, not, xor, nand and nor over events with a float, a parameter or an exponential."
)
_MOST_PROBLEMS = 200


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["_Element"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.attributes.get("name", "")

    @property
    def content(self) -> list["_Element"]:
        return [child for child in self.children if child.tag not in _REMARKS]


def read_open_psa(data: bytes, reading: Reading, top: str | None, mission_hours: float | None) -> System:
    root = _parse(data, reading.label)
    if root.tag != "opsa-mef":
        raise InputError(
            [
                Problem(
                    f"This is not Open-PSA: it starts with <{root.tag}>.",
                    "Give a file that starts with <opsa-mef>.",
                    reading.label,
                )
            ]
        )
    tree = _Tree(reading, mission_hours)
    tree.read(root)
    roots = unused_gates(tree.gates)
    roots = [name for name in roots if name not in tree.house_events]
    if not reading.problems:
        for name, complaint, remedy in mistakes(tree.gates, tree.units):
            reading.problems.append(Problem(f"Gate '{name}' {complaint}", remedy, reading.label, tree.lines.get(name)))
    top = top or (roots[0] if len(roots) == 1 else None)
    if top not in tree.gates and not reading.problems:
        message = f"There is no gate '{top}'." if top else f"There are {len(roots)} top gates."
        reading.problems.append(
            Problem(message, f"Choose from {some_of(roots)} with --top." if roots else "Define a gate.", reading.label)
        )
    del reading.problems[_MOST_PROBLEMS:]
    reading.finish()
    logic = Logic(tree.gates, top or "")
    if unused := unused_notice(logic, [*roots, *tree.units]):
        reading.say(unused)
    return System(logic, tree.units)


def _parse(data: bytes, label: str) -> _Element:
    parser, path = expat.ParserCreate(), [_Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(path) > MOST_NESTING:
            raise too_deep(label)
        path[-1].children.append(element := _Element(tag, attributes, parser.CurrentLineNumber))
        path.append(element)

    def refuse_entity(name: str, *_: object) -> NoReturn:
        message = f"The file uses the XML entity '{name}', and entities are never expanded."
        raise InputError([Problem(message, "Write its text out in full.", label, parser.CurrentLineNumber)])

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            [Problem(f"This is not complete XML: {error}.", "Export it again.", label, getattr(error, "lineno", None))]
        ) from None
    return path[0].children[0]


class _Tree:
    def __init__(self, reading: Reading, mission_hours: float | None) -> None:
        self._reading, self._mission_hours = reading, mission_hours
        self.gates: dict[str, Gate] = {}
        self.units: dict[str, Unit] = {}
        self.house_events: set[str] = set()
        self.lines: dict[str, int] = {}
        self._parameters: dict[str, _Element] = {}

    def _reject(self, element: _Element, message: str, remedy: str) -> None:
        self._reading.problems.append(Problem(message, remedy, self._reading.label, element.line))

    def _unsupported(self, element: _Element) -> None:
        self._reject(element, f"<{element.tag}> is not supported here.", _SUPPORTED)

    def _definitions(self, container: _Element) -> Iterator[_Element]:
        for element in container.content:
            yield from self._definitions(element) if element.tag in _CONTAINERS else [element]

    def read(self, root: _Element) -> None:
        definitions = list(self._definitions(root))
        self._parameters = {element.name: element for element in definitions if element.tag == "define-parameter"}
        for element in definitions:
            kind, name = element.tag.removeprefix("define-"), element.name
            if kind not in ("gate", "basic-event", "house-event", "parameter"):
                self._unsupported(element)
            elif (self._parameters[name] is not element) if kind == "parameter" else name in self.lines:
                self._reject(
                    element, f"'{name}' is defined twice.", "Give each its own name; private names are not kept apart."
                )
            elif len(element.content) != 1 and (kind != "house-event" or element.content):
                self._reject(element, f"'{name}' needs exactly one formula or value.", "Give it one.")
            elif kind != "parameter":
                self.lines[name] = element.line
                self._define(kind, name, element)

    def _define(self, kind: str, name: str, element: _Element) -> None:
        if kind == "basic-event":
            chance = self._value(element.content[0], ())[0]
            if not 0 <= chance <= 1:
                self._reject(element, f"The probability of '{name}' is {chance:g}.", "Give one from 0 to 1.")
            self.units[name] = Unit("fixed", chance)
            return
        if kind == "house-event":
            self.house_events.add(name)
        # A house event without a value is false.
        self.gates[name] = self._formula(name, element.content[0]) if element.content else Gate("or", ())

    def _formula(self, owner: str, element: _Element) -> Gate:
        if element.tag in _REFERENCES:
            return Gate("or", (element.name,))
        if element.tag == "constant" and element.attributes.get("value") in ("true", "false"):
            return Gate("and" if element.attributes["value"] == "true" else "or", ())
        if element.tag not in _GATES:
            self._unsupported(element)
            return Gate("or", ())
        least = element.attributes.get("min", "").strip() if element.tag == "atleast" else "1"
        if not (least.isascii() and least.isdigit() and 0 < len(least) < 9 and element.content):
            self._reject(
                element, f"<{element.tag}> in '{owner}' lacks its inputs, or a whole number as min.", "Complete it."
            )
            return Gate("or", ())
        inputs = (
            part.name if part.tag in _REFERENCES else self._unnamed(owner, self._formula(owner, part))
            for part in element.content
        )
        gate = Gate(_GATES[element.tag], tuple(inputs), int(least))
        return Gate("not", (self._unnamed(owner, gate),)) if element.tag in ("nand", "nor") else gate

    def _unnamed(self, owner: str, gate: Gate) -> str:
        name = f"{owner} /{len(self.gates)}"
        self.gates[name], self.lines[name] = gate, self.lines[owner]
        return name

    def _value(self, element: _Element, within: tuple[str, ...]) -> tuple[float, str]:
        """The number and its unit, if it has one."""
        if element.tag in ("float", "int"):
            try:
                return float(element.attributes.get("value", "")), ""
            except ValueError:
                self._reject(
                    element,
                    f"'{element.attributes.get('value', '')}' is not a number.",
                    "Write one, with a decimal point.",
                )
        elif element.tag == "parameter":
            defined = self._parameters.get(element.name)
            if defined and len(defined.content) == 1 and element.name not in within and len(within) < MOST_NESTING:
                value, unit = self._value(defined.content[0], (*within, element.name))
                units = {unit, defined.attributes.get("unit", ""), element.attributes.get("unit", "")} - {""}
                if len(units) > 1:
                    message = f"The parameter '{element.name}' is in both {' and '.join(sorted(units))}."
                    self._reject(element, message, "Give it one unit.")
                return value, min(units, default="")
            self._reject(
                element, f"The parameter '{element.name}' is not defined, or depends on itself.", "Give it a value."
            )
        elif element.tag == "system-mission-time":
            if self._mission_hours is not None:
                if element.attributes.get("unit") == "years":
                    return self._mission_hours / HOURS_IN["years"], "years"
                return self._mission_hours, "hours"
            self._reject(element, "<system-mission-time> has no value in the file.", "Give it with --mission-hours.")
        elif (
            element.tag == "exponential"
            and len(element.content) == 2
            and not self._reading.problems[_MOST_PROBLEMS:]
            and "/" not in within
        ):
            (rate, rate_unit), (time, time_unit) = (self._value(part, (*within, "/")) for part in element.content)
            # Without a unit the format counts in hours.
            if (rate_unit or "hours-1") != f"{time_unit or 'hours'}-1" or min(rate, time) < 0:
                given = f"a rate of {rate:g} {rate_unit or 'hours-1'} and a time of {time:g} {time_unit or 'hours'}"
                message = f"<exponential> has {given}."
                self._reject(element, message, "Give both in the same unit of time, and 0 or more.")
            else:
                return -math.expm1(-rate * time), ""
        else:
            self._unsupported(element)
        return 0.0, ""
