"""A circuit as plain data, in OpenDSS's terms. Names are in lower case, and start with their class: `line.l1`."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from netrel.formats.importing.log import Log
from netrel.formats.opendss.running.syntax import Place

PHASE_NODES = (1, 2, 3)  # 0 is earth, and a higher one a neutral


class FaultData(NamedTuple):
    rate: float  # a year, and for a line per unit of its length
    percent_lasting: float
    repair_hours: float
    typed: frozenset[str]  # which of faultrate, pctperm and repair the script gives


class Coil(NamedTuple):
    kv: float  # between phases, but for a single phase across the coil
    kva: float
    tap: float
    percent_r: float
    is_delta: bool


@dataclass
class Element:
    name: str
    buses: list[str]  # by terminal, without its nodes
    nodes: list[tuple[int, ...]]  # by terminal, as typed: (1, 2) for `bus.1.2`
    phase_count: int
    is_enabled: bool
    open_conductors: dict[int, set[int]]  # by terminal, counted from 1

    @property
    def short_name(self) -> str:
        return self.name.partition(".")[2]

    def open_phases(self, terminal: int) -> int:
        """How many. `terminal` counts from 1."""
        return len(self.open_conductors.get(terminal, set()).intersection(range(1, self.phase_count + 1)))

    def conductor_nodes(self, terminal: int, count: int) -> tuple[int, ...]:
        """Those that are not typed are 1, 2 and 3 in turn, and then 0, which is earth. `terminal` counts from 0."""
        typed = self.nodes[terminal]
        return (*typed, *(node * (node <= self.phase_count) for node in range(len(typed) + 1, count + 1)))[:count]

    def phases(self, terminal: int, count: int = 0) -> int:
        """A bit for each, of its first `count` conductors, or else of all but its neutral."""
        return sum(
            {1 << node - 1 for node in self.conductor_nodes(terminal, count or self.phase_count) if node in PHASE_NODES}
        )

    @property
    def class_name(self) -> str:
        return self.name.partition(".")[0]


@dataclass
class Series(Element):
    """A line, or a reactor or capacitor between two buses. The electrical values are means over its phases."""

    faults: FaultData
    own_ohms: complex
    mutual_ohms: complex
    siemens: float
    amperes: float
    length: float = math.nan
    unit: str = ""
    is_switch: bool = False
    line_type: str = ""


@dataclass
class Transformer(Element):
    faults: FaultData
    coils: list[Coil]
    percent_x: list[float]  # 1-2, 1-3, ..., 2-3, ..., on the kVA of the first
    bank: str


@dataclass
class Power(Element):
    """A load or a generator."""

    kw: float  # drawn
    kvar: float
    customers: float = math.nan
    holds_voltage: bool = False


@dataclass
class Shunt(Element):
    siemens: float  # of the balanced one that gives as much reactive power


@dataclass
class Source(Element):
    kv: float  # between phases
    per_unit: float
    angle_degree: float


class Control(NamedTuple):
    """A relay, recloser, fuse, switch control or regulator control."""

    name: str
    place: Place
    element: str
    terminal: int
    kind: str  # of a relay
    is_open: bool
    shots: int
    fast_shots: int


@dataclass
class Circuit:
    log: Log
    files: list[Path]
    voltage_bases: list[float]
    coordinates: dict[str, tuple[float, float]]
    in_degrees: bool
    controls: list[Control]
    sources: list[Source] = field(default_factory=list)
    series: list[Series] = field(default_factory=list)
    transformers: list[Transformer] = field(default_factory=list)
    shunts: list[Shunt] = field(default_factory=list)
    powers: list[Power] = field(default_factory=list)
