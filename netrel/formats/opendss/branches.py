"""Lines, transformers and series reactors as branches. `element` is the OpenDSS name of the one behind each row."""

import math
from itertools import combinations
from typing import Any

import numpy as np

from netrel.formats.importing.line_kinds import KINDS_BY_IMPEDANCE, line_kinds, microfarads
from netrel.formats.importing.log import Log
from netrel.formats.importing.options import UNITS
from netrel.formats.importing.phases import PHASE_COUNT, balanced_ohms
from netrel.formats.importing.windings import STAR_POINT, Winding, legs_between, transformer_rows
from netrel.formats.opendss.circuit import Series, Transformer
from netrel.formats.opendss.voltages import rated_kv
from netrel.network.electrical import rating_kva
from netrel.problems import Harm

KM_PER_UNIT = UNITS["length"] | {"in": 25.4e-6, "cm": 1e-5, "mm": 1e-6}
_LONGEST_SWITCH_KM, _SWITCH_LENGTH = 0.01, 0.001  # OpenDSS gives a switch that length, in any unit

Row = dict[str, Any]


def series_row(part: Series, kv: float, blank_unit: str, log: Log) -> Row:
    """`blank_unit` is for a length without one."""
    phases = part.phases(0)
    count = int(PHASE_COUNT[phases])
    ohms = balanced_ohms(part.own_ohms, part.mutual_ohms, count)
    row = {"element": part.name, "id": part.short_name, "from": part.buses[0], "to": part.buses[1], "phases": phases}
    km = part.length * KM_PER_UNIT.get(part.unit or blank_unit, math.nan)
    if part.is_switch and not (part.length > _SWITCH_LENGTH and km > _LONGEST_SWITCH_KM):
        return row | {"kind": "link"}
    row |= {"kind": "reactor", "r_ohm": 0.0 if ohms.real < 0 else ohms.real, "x_ohm": ohms.imag}
    if part.class_name != "line":
        return row
    c_uf = float(microfarads(np.array(part.siemens)))
    kind = "cable" if part.line_type.startswith("ug") else "line"
    if not part.line_type:
        log.note(KINDS_BY_IMPEDANCE, harm=Harm.SLIGHT)
        x_per_km, c_per_km = (np.array(value / km if km > 0 else math.nan) for value in (ohms.imag * count / 3, c_uf))
        kind = line_kinds(x_per_km, c_per_km, np.array(kv)).item()
    return row | {
        "kind": kind,
        "length_km": km,
        "c_uf": c_uf * count / 3 if c_uf > 1e-9 else math.nan,
        "rating_kva": float(rating_kva(part.amperes, kv)) * count / 3 if part.amperes > 0 else math.nan,
    }


def winding_rows(transformer: Transformer, kv: dict[str, float], is_regulated: bool) -> list[Row]:
    coils = transformer.coils
    windings = [
        Winding(bus, kv.get(bus, math.nan), rated_kv(transformer, number), coil.kva, coil.tap)
        for number, (bus, coil) in enumerate(zip(transformer.buses, coils, strict=True))
    ]
    percent_to_one_mva = 10 / coils[0].kva if coils[0].kva > 0 else math.nan
    impedances = {
        (first, second): complex(coils[first].percent_r + coils[second].percent_r, percent_x) * percent_to_one_mva
        for (first, second), percent_x in zip(combinations(range(len(coils)), 2), transformer.percent_x, strict=False)
    }
    star = STAR_POINT + ", ".join(dict.fromkeys(transformer.buses))  # so the units of a bank share it
    name = transformer.bank or transformer.short_name
    own = {
        "element": transformer.name,
        "phases": transformer.phases(0, max(transformer.phase_count, 2)),
        "controls_voltage": is_regulated,
    }
    return [row | own for row in transformer_rows(name, windings, legs_between(impedances, len(coils)), star)]
