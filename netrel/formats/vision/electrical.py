"""Lengths, impedances, ratios and ratings of branches."""

import math
from itertools import islice, takewhile

from netrel.formats.importing.log import Log
from netrel.formats.importing.windings import star_impedances
from netrel.formats.vision.records import Fields, Record
from netrel.formats.vision.reliability import Row
from netrel.problems import Harm

_QUADRATURE_BOOSTER = ("12", "quadrature", "dwars")  # how its sort starts


def _impedance(ohm: complex | None) -> Row:
    return {} if ohm is None else {"r_ohm": ohm.real, "x_ohm": ohm.imag}


def _rating(amperes: list[float], kv: float) -> Row:
    """That of the weakest part that has one."""
    return {"rating_kva": math.sqrt(3) * kv * min(filter(None, amperes), default=0) or None}


def cable_columns(cable: Record, kv: float, log: Log) -> Row:
    """Each #CablePart is followed by its type, per km. An export has the totals instead."""
    cable_km, ohm, c_uf, amperes, typed = 0.0, 0j, 0.0, [], 0
    for position, (tag, part) in enumerate(cable.parts):
        if tag != "CablePart":
            continue
        km, count = part.number("Length") / 1000, part.number("ParallelCableCount") or 1
        cable_km += km * count
        part.skip("GroundResistivityIndex", "AmpacityFactor")  # of no use without a type
        if not km:
            log.warn("A cable part without a length adds no failures: {}.", cable.id)
        if count > 1:
            log.note("Parallel cables each fail, so length_km is the length of all of them together: {}.", cable.id)
        following = takewhile(lambda line: line[0] != "CablePart", islice(cable.parts, position + 1, None))
        if per_km := next((fields for tag, fields in following if tag == "Type"), None):
            typed += 1
            ohm += complex(per_km.number("R"), per_km.number("X")) * km / count
            c_uf += per_km.number("C") * km * count
            current = per_km.number(f"Inom{part.number('GroundResistivityIndex'):g}")
            if current:  # the others are for other soils
                per_km.skip(*(f"Inom{soil}" for soil in range(4)))
            amperes.append(current * (part.number("AmpacityFactor") or 1) * count)
    columns: Row = {"length_km": cable_km if cable.all("CablePart") else None}
    if cable.all("LinePart"):
        return line_columns(cable, kv) | columns
    if typed and typed == len(cable.all("CablePart")):
        columns |= _impedance(ohm) | {"c_uf": c_uf or None}
    return columns | _rating(amperes, kv)


def line_columns(line: Record, kv: float) -> Row:
    """The values of a #LinePart are for the whole part."""
    parts = line.all("LinePart")
    if not parts:
        return {}
    r_ohm, x_ohm, c_uf, metres = (sum(part.number(key, signed=key == "X") for part in parts) for key in _LINE_KEYS)
    amperes = [part.number("Inom") or part.number("Inom1") for part in parts]  # the second up to V9.9
    columns = {"length_km": metres / 1000 or None, "r_ohm": r_ohm, "x_ohm": x_ohm, "c_uf": c_uf or None}
    return columns | _rating(amperes, kv)


_LINE_KEYS = ("R", "X", "C", "Length")


def link_columns(link: Record, kv: float) -> Row:
    general = link.general
    return _rating([general.number("Inom")], kv) if general.layout.is_sheet or general.flag("Limited") else {}


def reactor_columns(reactor: Record, kv: float) -> Row:
    plate = reactor.type
    ohm = complex(plate.number("R"), plate.number("X", signed=True)) if plate.values else None
    return _impedance(ohm) | _rating([plate.number("Inom")], kv)


def transformer_columns(transformer: Record, kv: list[float], to: int) -> Row:
    """`kv` holds the voltages of the nodes at sides 1 and 2, and `to` is the position of the one to refer to."""
    general, plate = transformer.general, transformer.type
    winding_kv = _winding_kv(plate, kv)
    uk, loss_kw = plate.number("Uk") or plate.number("Uknom"), plate.number("Pk") or plate.number("Pknom")
    per_kv2 = _ohm_per_kv2(uk, loss_kw, plate.number("Snom"))
    _apply_tap(winding_kv, transformer, "")
    columns = {"rating_kva": 1000 * (general.number("Snom") or plate.number("Snom")) or None}
    if min(*winding_kv, *kv) > 0:
        columns["voltage_ratio"] = (winding_kv[to] / kv[to]) / (winding_kv[1 - to] / kv[1 - to])
    return columns | _impedance(None if per_kv2 is None else per_kv2 * winding_kv[to] ** 2)


def leg_columns(transformer: Record, kv: list[float], top: int) -> list[Row]:
    """The legs of a star, by side. Leg `top` runs to the star point, at its own voltage, and the others from it."""
    general, plate = transformer.general, transformer.type
    winding_kv = _winding_kv(plate, kv)
    for tap in ("Controlled", "Fixed"):
        _apply_tap(winding_kv, transformer, tap)
    pairs = [_ohm_per_kv2(*(plate.number(key + pair) for key in ("Uk", "Pk", "SAt"))) for pair in ("12", "13", "23")]
    known = [pair for pair in pairs if pair is not None]
    legs = []
    for side in range(3):
        nameplate_mva = plate.number(f"Snom{side + 1}")
        mva = general.number(f"Snom{side + 1}") or nameplate_mva
        columns: Row = {"rating_kva": 1000 * mva or None}
        if min(*winding_kv, *kv) > 0:
            columns["voltage_ratio"] = kv[side] / winding_kv[side] if side == top else winding_kv[side] / kv[side]
            if len(known) == 3:
                columns |= _impedance(star_impedances(*known)[side] * (kv if side == top else winding_kv)[side] ** 2)
        legs.append(columns)
    return legs


def limit_columns(branch: Record) -> Row:
    """Vision has one limit for normal operation, and this one for during a fault."""
    return {"max_loading_percent": branch.general.number("LoadrateMaxmax") or None}


def control_columns(transformer: Record, log: Log) -> Row:
    log.note("Transformer taps stay as they were saved, and no-load losses are left out.", harm=Harm.ROUTINE)
    control = transformer.first("VoltageControl")
    # The key differs with the kind of transformer and the version. Above 1 it follows or leads another transformer.
    key = next(filter(control.has, ("Status", "ControlStatus", "Control")), "Status")
    control.skip(key)
    if not control.is_filled(key):
        return {}
    log.note("The voltage control of these transformers is left out: {}.", transformer.id, Harm.SLIGHT)
    return {"controls_voltage": True}


def _winding_kv(plate: Fields, kv: list[float]) -> list[float]:
    return [plate.number(f"Unom{side}") or node_kv for side, node_kv in enumerate(kv, 1)]


def _ohm_per_kv2(uk_percent: float, loss_kw: float, mva: float) -> complex | None:
    if not (uk_percent and mva):
        return None
    z, r = uk_percent / 100, loss_kw / 1000 / mva
    return complex(r, math.sqrt(max(z * z - r * r, 0))) / mva


def _apply_tap(winding_kv: list[float], transformer: Record, tap: str) -> None:
    plate = transformer.type
    side, step_kv = plate.number(f"TapSide{tap}"), plate.number(f"TapSize{tap}", signed=True)
    # The positions of the lowest and the highest voltage, which may count down.
    lowest, nominal, highest = (plate.number(f"Tap{word}{tap}", signed=True) for word in ("Min", "Nom", "Max"))
    if plate.text("Sort").casefold().startswith(_QUADRATURE_BOOSTER):
        return  # its tap turns the angle, and stays unread so that it is reported
    position = transformer.general.number(f"Tap{tap or 'Position'}", nominal, signed=True)
    if side in range(1, len(winding_kv) + 1) and lowest != highest:
        winding_kv[int(side) - 1] += (position - nominal) * math.copysign(1, highest - lowest) * step_kv
