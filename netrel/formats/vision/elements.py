"""Sources, loads and generation: all that hangs on one node."""

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import NEGATIVE_LOAD
from netrel.formats.importing.supply_points import STANDBY_SUPPLY
from netrel.formats.vision.kinds import ELEMENTS, RELIABILITY_KEYS, SHUNTS
from netrel.formats.vision.power import controls_voltage, demand_mva, generation_mva
from netrel.formats.vision.records import Document, Record
from netrel.formats.vision.references import VisionReferences
from netrel.formats.vision.reliability import Row, failure_columns
from netrel.problems import Harm

_CUSTOMER_KEYS = ("LargeConsumers", "GenerousConsumers", "SmallConsumers")


def element_rows(document: Document, references: VisionReferences, own_node: dict[Record, str]) -> dict[str, list[Row]]:
    """`own_node` has the id of the node behind the transformer, for the transformer loads that got one."""
    log = document.log
    rows: dict[str, list[Row]] = {"loads": [], "generators": [], "infeed": []}
    for element in document.records(*ELEMENTS):
        general, node = element.general, references.nodes_of[element][0]
        row: Row = {"id": element.id, "node": own_node.get(element, node.id)}
        customers = sum(map(general.number, _CUSTOMER_KEYS))
        if element.section in SHUNTS:
            log.note("Capacitors, shunt reactors and earthing transformers are left out: {}.", element.id, Harm.SLIGHT)
            element.leave_out(but=RELIABILITY_KEYS)
        elif element.section == "SOURCE" and not general.is_closed("SwitchState"):
            log.warn(STANDBY_SUPPLY, element.id)
            element.leave_out()
        elif not general.is_closed("SwitchState"):
            log.note(f"Switched off, and left out{' with their customers' if customers else ''}: {{}}.", element.id)
            element.leave_out()
        elif element.section == "SOURCE":
            row |= {"voltage_pu": general.number("Uref") or 1, "angle_degree": general.number("Angle", signed=True)}
            rows["infeed"].append(row | failure_columns(element, log))
        else:
            drawn, delivered = _drawn_and_delivered(element, node, customers, log)
            if drawn is not None:
                log.note("The P and Q of a load are taken as its average demand.", harm=Harm.ROUTINE)
                rows["loads"].append(row | _power(drawn) | {"customers": customers})
            if delivered is not None:
                row["controls_voltage"] = controls_voltage(element) or None
                rows["generators"].append(row | _power(delivered))
    if not any(load["customers"] for load in rows["loads"]):
        rows["loads"] = [load | {"customers": None} for load in rows["loads"]]
    return rows


def _drawn_and_delivered(
    element: Record, node: Record, customers: float, log: Log
) -> tuple[complex | None, complex | None]:
    drawn, delivered = demand_mva(element, node, log), generation_mva(element, log)
    if controls_voltage(element):
        text = "Generators with voltage control are taken to deliver no reactive power: {}."
        log.note(text, element.id, Harm.SLIGHT)
    if drawn is not None and drawn.real < 0:
        log.note(NEGATIVE_LOAD, element.id, Harm.SLIGHT)
        delivered = (delivered or 0) - drawn
        drawn = 0j if customers else None
    if delivered is not None and delivered.real < 0:
        log.note("A charging battery, or other negative generation, counts as a load: {}.", element.id, Harm.SLIGHT)
        drawn, delivered = (drawn or 0) - delivered, None
    return drawn, delivered


def _power(mva: complex) -> Row:
    return {"p_kw": round(1000 * mva.real, 9) + 0.0, "q_kvar": round(1000 * mva.imag, 9) + 0.0}
