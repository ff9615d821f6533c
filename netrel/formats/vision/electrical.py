"""Lengths, impedances, ratios and ratings of branches."""

import math

from netrel.formats.importing.imported import star_impedances
from netrel.formats.vision.records import Fields, Log, Record
from netrel.formats.vision.reliability import Row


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
        if count > 1:
            log.note("Parallel cables each fail, so length_km is the length of all of them together: {}.", cable.id)
        following = (
            (tag, fields) for tag, fields in cable.parts[position + 1 : position + 4] if tag in ("Type", "CablePart")
        )
        next_tag, per_km = next(following, ("", part))
        if next_tag == "Type":
            typed += 1
            ohm += complex(per_km.number("R"), per_km.number("X")) * km / count
            c_uf += per_km.number("C") * km * count
            current = per_km.number(f"Inom{part.number('GroundResistivityIndex'):g}")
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
    amperes = [part.number("Inom") or part.number("Inom1") for part in parts]
    columns = {"length_km": metres / 1000 or None, "r_ohm": r_ohm, "x_ohm": x_ohm, "c_uf": c_uf or None}
    return columns | _rating(amperes, kv)


_LINE_KEYS = ("R", "X", "C", "Length")


def link_columns(link: Record, kv: float) -> Row:
    return _rating([link.general.number("Inom")], kv)


def reactor_columns(reactor: Record, kv: float) -> Row:
    plate = reactor.type
    ohm = complex(plate.number("R"), plate.number("X", signed=True)) if plate.values else None
    return _impedance(ohm) | _rating([plate.number("Inom")], kv)


def transformer_columns(transformer: Record, kv: list[float], to: int) -> Row:
    """`kv` holds the voltages of the nodes at sides 1 and 2, and `to` is the position of the one to refer to."""
    general, plate = transformer.general, transformer.type
    winding_kv = [plate.number("Unom1"), plate.number("Unom2")]
    uk, loss_kw = plate.number("Uk") or plate.number("Uknom"), plate.number("Pk") or plate.number("Pknom")
    per_kv2 = _ohm_per_kv2(uk, loss_kw, plate.number("Snom"))
    _apply_tap(winding_kv, plate, general.number("TapPosition", signed=True), "")
    columns = {"rating_kva": 1000 * (general.number("Snom") or plate.number("Snom")) or None}
    if min(*winding_kv, *kv) > 0:
        columns["voltage_ratio"] = (winding_kv[to] / kv[to]) / (winding_kv[1 - to] / kv[1 - to])
    return columns | _impedance(None if per_kv2 is None else per_kv2 * (winding_kv[to] or kv[to]) ** 2)


def leg_columns(transformer: Record, kv: list[float], top: int) -> list[Row]:
    """The legs of a star, by side. Leg `top` runs to the star point, at its own voltage, and the others from it."""
    general, plate = transformer.general, transformer.type
    winding_kv = [plate.number(f"Unom{side}") for side in "123"]
    for tap in ("Controlled", "Fixed"):
        _apply_tap(winding_kv, plate, general.number(f"Tap{tap}", signed=True), tap)
    pairs = [_ohm_per_kv2(*(plate.number(key + pair) for key in ("Uk", "Pk", "SAt"))) for pair in ("12", "13", "23")]
    known = [pair for pair in pairs if pair is not None]
    legs = []
    for side in range(3):
        mva = general.number(f"Snom{side + 1}") or plate.number(f"Snom{side + 1}")
        columns: Row = {"rating_kva": 1000 * mva or None}
        if min(*winding_kv, *kv) > 0:
            columns["voltage_ratio"] = kv[side] / winding_kv[side] if side == top else winding_kv[side] / kv[side]
            if len(known) == 3:
                columns |= _impedance(star_impedances(*known)[side] * (kv if side == top else winding_kv)[side] ** 2)
        legs.append(columns)
    return legs


def _ohm_per_kv2(uk_percent: float, loss_kw: float, mva: float) -> complex | None:
    if not (uk_percent and mva):
        return None
    z, r = uk_percent / 100, loss_kw / 1000 / mva
    return complex(r, math.sqrt(max(z * z - r * r, 0))) / mva


def _apply_tap(winding_kv: list[float], plate: Fields, position: float, tap: str) -> None:
    side = plate.number(f"TapSide{tap}")
    # The positions of the lowest and the highest voltage, which may count down.
    keys = [f"Tap{word}{tap}" if tap else f"Tap{word.title()}" for word in ("min", "nom", "max")]
    lowest, nominal, highest = (plate.number(key, signed=True) for key in keys)
    if side in range(1, len(winding_kv) + 1) and lowest != highest:
        steps = (position - nominal) * math.copysign(1, highest - lowest)
        winding_kv[int(side) - 1] += steps * plate.number(f"TapSize{tap}", signed=True)
