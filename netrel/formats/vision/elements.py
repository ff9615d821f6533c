"""Sources, loads and generation: all that hangs on one node."""

import math

from netrel.formats.vision.kinds import ELEMENTS, SHUNTS
from netrel.formats.vision.records import Document, Log, Record
from netrel.formats.vision.references import VisionReferences
from netrel.formats.vision.reliability import Row, failure_columns

_CUSTOMER_KEYS = ("LargeConsumers", "GenerousConsumers", "SmallConsumers")
_WIND_CURVE = {"WindSpeedCutIn": 3, "WindSpeedNom": 14, "WindSpeedCuttedOut": 30}  # m/s, where the type has none


def element_rows(document: Document, references: VisionReferences) -> dict[str, list[Row]]:
    log = document.log
    rows: dict[str, list[Row]] = {"loads": [], "generators": [], "infeed": []}
    for element in document.records(*ELEMENTS):
        general, node = element.general, references.nodes_of[element][0]
        row = {"id": element.id, "node": node.id}
        customers = sum(map(general.number, _CUSTOMER_KEYS))
        if element.section in SHUNTS:
            log.note("Capacitors, shunt reactors and earthing transformers are left out: {}.", element.id)
        elif not general.flag("SwitchState"):
            log.note(f"Switched off, and left out{' with their customers' if customers else ''}: {{}}.", element.id)
        elif element.section == "SOURCE":
            rows["infeed"].append(row | {"voltage_pu": general.number("Uref") or 1} | failure_columns(element, log))
        else:
            drawn, delivered = _demand_mva(element, node, log), _generation_mva(element, log)
            if drawn is not None and drawn.real < 0:
                log.note("A negative load counts as generation: {}.", element.id)
                delivered = (delivered or 0) - drawn
                drawn = 0j if customers else None
            if delivered is not None and delivered.real < 0:
                log.note("A charging battery, or other negative generation, counts as a load: {}.", element.id)
                drawn, delivered = (drawn or 0) - delivered, None
            if drawn is not None:
                log.note("The P and Q of a load are taken as its average demand, with no profile or growth.")
                rows["loads"].append(row | _power(drawn) | {"customers": customers})
            if delivered is not None:
                rows["generators"].append(row | _power(delivered))
    if not any(load["customers"] for load in rows["loads"]):
        rows["loads"] = [load | {"customers": None} for load in rows["loads"]]
    return rows


def _power(mva: complex) -> Row:
    return {"p_kw": round(1000 * mva.real, 9) + 0.0, "q_kvar": round(1000 * mva.imag, 9) + 0.0}


def _pq(element: Record, prefix: str = "") -> complex:
    return complex(*(element.general.number(prefix + key, signed=True) for key in "PQ"))


def _at_power_factor(mw: float, cosine: float, sign: int) -> complex:
    return complex(mw, sign * mw * math.tan(math.acos(min(cosine or 1, 1))))


def _demand_mva(element: Record, node: Record, log: Log) -> complex | None:
    general, plate = element.general, element.type
    if element.section in ("LOAD", "TRANSFORMERLOAD"):
        factor = node.general.number("SimultaneityFactor", 1)
        if factor != 1:
            log.note("Loads are multiplied by the simultaneity factor of their node: {}.", node.id)
        return factor * _pq(element, "" if element.section == "LOAD" else "Load")
    if element.section in ("SYNCHRONOUS MOTOR", "ASYNCHRONOUS MOTOR"):
        log.note("Motors count as loads without customers: {}.", element.id)
        shaft_mw = general.number("Pmechanic", signed=True) * general.number("NumberOf", 1)
        mw = shaft_mw / (plate.number("Efficiency") / 100 or 1) or general.number("Pref", signed=True)
        sign = -1 if general.flag("Capacitive") or general.flag("SuppliesQ") else 1
        return _at_power_factor(mw, general.number("CosRef") or plate.number("CosNom"), sign)
    return None


def _generation_mva(element: Record, log: Log) -> complex | None:
    general = element.general
    mw = general.number("Pref", signed=True)
    match element.section:
        case "TRANSFORMERLOAD":
            if general.number("PVPnom"):
                log.note("PV is taken at its peak power: {}.", element.id)
            return _pq(element, "Generation") + general.number("PVPnom") or None
        case "GENERATOR":
            return _pq(element)
        case "SYNCHRONOUS GENERATOR":
            absorbs = general.flag("Inductive") or general.text("QDirection").casefold() in ("absorb", "opnemen")
            if mvar := general.number("Qref", signed=True):
                return complex(mw, -abs(mvar) if absorbs else mvar)
            return _at_power_factor(mw, general.number("CosRef"), -1 if absorbs else 1)
        case "ASYNCHRONOUS GENERATOR":
            return _at_power_factor(mw, element.type.number("CosNom"), -1)
        case "BATTERY":
            return complex(-mw)
        case "WINDTURBINE":
            return complex(general.number("NumberOf", 1) * _wind_mw(element, log))
        case "PV":
            log.note("PV is taken at its peak power: {}.", element.id)
            peak_mw = sum(general.number(f"Panel{panel}Pnom") for panel in "123") * general.number("Scaling") / 1000
            return complex(min(peak_mw, element.first("Inverter").number("Snom") or math.inf))
    return None


def _wind_mw(turbine: Record, log: Log) -> float:
    general, plate = turbine.general, turbine.type
    mode = general.text("WindSpeedOrPref").casefold()
    if mode not in ("", "0", "v") or (not mode and general.number("Pref")):
        return general.number("Pref")
    log.note("Wind power is estimated from the wind speed: {}.", turbine.id)
    cut_in, nominal, cut_out = (plate.number(key) or usual for key, usual in _WIND_CURVE.items())
    speed = general.number("WindSpeed")
    if not cut_in < speed < cut_out:
        return 0
    return plate.number("Pnom") * (1 if speed >= nominal else ((speed - cut_in) / (nominal - cut_in)) ** 3)
