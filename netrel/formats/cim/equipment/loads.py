"""Loads with their customers, and generation."""

import numpy as np
import pandas as pd

from netrel.formats.cim.context import Context, stacked
from netrel.formats.cim.equipment.customers import with_customers
from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.cim.terminals import TAKEN_AS_CONNECTED
from netrel.formats.importing.remarks import NEGATIVE_LOAD
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, last_by, look_up, total_by
from netrel.problems import Harm, InputError

# Of what is no consumer: the active and the reactive power that it draws.
_POWERS = (
    ("RotatingMachine.p", "RotatingMachine.q"),
    ("PowerElectronicsConnection.p", "PowerElectronicsConnection.q"),
    ("EquivalentInjection.p", "EquivalentInjection.q"),
    ("EnergySource.activePower", "EnergySource.reactivePower"),
)


def load_and_generator_rows(
    cim: Context, injections: Ints, branches: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`injections` are the sources that are no supply point, and the machines."""
    model, log = cim.model, cim.model.log
    parts = np.concatenate([cim.inventory["load"], cim.inventory["inverter"], injections])
    is_consumer = np.arange(len(parts)) < len(cim.inventory["load"])
    is_motor = model.is_a(parts, "AsynchronousMachine") & (
        model.words("AsynchronousMachine.asynchronousMachineType", parts) != "generator"
    )
    rows = cim.rows_at_a_point(parts)
    p, q, files = _typed_powers(cim, parts)
    node = rows["node"].to_numpy()
    # Generators may have any size, so the loads tell the unit if there are any.
    telling = np.where(is_consumer | ~(np.abs(p[is_consumer]) > 0).any(), p, 0)
    factor = cim.units.kw_per_unit(
        np.abs(telling),
        files,
        cim.points.kv[node],
        _shares_of_supply(cim, node, telling, branches),
        model.numbers("EnergyConsumer.customerCount", parts),
    )
    sign = _signs(cim, parts, p)
    rows = rows.assign(p_kw=np.nan_to_num(p * factor * sign), q_kvar=q * factor * sign)

    is_consumer |= is_motor & (np.isnan(p) | (p > 0))
    if (blank := is_consumer & (np.isnan(p) | ~(np.abs(p[is_consumer]) > 0).any())).any():
        text = (
            "Loads without a power are taken as 0 kW, so they add nothing to NGE: {}. In CGMES it is in the SSH file."
        )
        log.warn_each(text, rows["id"][blank], Harm.LARGE)
    if (rows["p_kw"] > 0).any():
        log.note(
            "The power of each load is taken as its average, though it is often a peak or one moment.", harm=Harm.SLIGHT
        )
    off = ~cim.terminals.is_connected[cim.terminals.rows(parts)]
    log.note_each(TAKEN_AS_CONNECTED, rows["id"][off])
    is_equivalent = model.is_a(parts, "EquivalentInjection") & (rows["p_kw"] != 0)
    log.note_each("Equivalents of other grids are taken as load or generation: {}.", rows["id"][is_equivalent])

    draws = rows["p_kw"] > 0
    loads = rows[draws | is_consumer].copy()
    log.note_each(NEGATIVE_LOAD, loads["id"][loads["p_kw"] < 0])
    loads.loc[loads["p_kw"] < 0, ["p_kw", "q_kvar"]] = 0.0  # its customers still count
    makes = rows[(rows["p_kw"] < 0) | (~draws & ~is_consumer & ~model.is_a(parts, "EquivalentInjection"))]
    generators = makes.assign(p_kw=makes["p_kw"].abs(), q_kvar=0 - makes["q_kvar"])
    generators["controls_voltage"] = model.flags(
        "RegulatingCondEq.controlEnabled", generators["object"].to_numpy(), False
    )
    return with_customers(cim, loads), stacked(generators, _shunts(cim))


def _typed_powers(cim: Context, parts: Ints) -> tuple[Floats, Floats, Ints]:
    model = cim.model
    p, q, files = np.full(len(parts), np.nan), np.full(len(parts), np.nan), np.full(len(parts), NONE)

    is_consumer = np.isin(parts, cim.inventory["load"])

    def fill(name: str, active: Floats, reactive: Floats, givers: Ints) -> None:
        # A writer that gives the power of a consumer in one way may give 0 in the others.
        new = (np.isnan(p) & ~np.isnan(active)) | (is_consumer & (p == 0) & (np.abs(active) > 0))
        p[new], q[new], files[new] = active[new], reactive[new], model.file_of(name, givers)[new]

    def summed(link: str, name: str, wanted: Ints) -> tuple[Floats, Floats, Ints]:
        pieces, owners = model.links(link)
        giver = last_by(owners, pieces, model.count)[wanted]
        totals = (total_by(owners, model.numbers(f"{name}.{one}", pieces), model.count)[wanted] for one in "pq")
        active, reactive = (np.where(giver == NONE, np.nan, total) for total in totals)
        return active, reactive, giver

    def own(active: str, reactive: str) -> tuple[str, Floats, Floats, Ints]:
        return active, model.numbers(active, parts), model.numbers(reactive, parts), parts

    fill(*own("EnergyConsumer.p", "EnergyConsumer.q"))
    fill("EnergyConsumerPhase.p", *summed("EnergyConsumerPhase.EnergyConsumer", "EnergyConsumerPhase", parts))
    _check_one_flow_each(model)
    fill(
        "SvPowerFlow.p",
        *summed("SvPowerFlow.Terminal", "SvPowerFlow", cim.terminals.objects[cim.terminals.rows(parts)]),
    )
    name, fixed, reactive, _ = own("EnergyConsumer.pfixed", "EnergyConsumer.qfixed")
    fill(name, np.where(fixed == 0, np.nan, fixed), reactive, parts)
    for names in _POWERS:
        fill(*own(*names))
    unit = model.linked("RotatingMachine.GeneratingUnit", parts)
    fill("GeneratingUnit.initialP", -model.numbers("GeneratingUnit.initialP", unit), q, unit)
    return p, q, files


def _check_one_flow_each(model: Model) -> None:
    flows, terminals = model.links("SvPowerFlow.Terminal")
    is_repeat = pd.DataFrame({"terminal": terminals, "phase": model.words("SvPowerFlow.phase", flows)}).duplicated()
    if len(repeats := flows[is_repeat]):
        raise InputError(
            [
                model.problem(
                    repeats[0], "This is a second SvPowerFlow on one terminal.", "Give the SV file of one moment."
                )
            ]
        )


def _signs(cim: Context, parts: Ints, p: Floats) -> Floats:
    """CGMES counts what an inverter draws, and other writers what it delivers. 0 leaves out a battery that charges."""
    model = cim.model
    unit = model.linked(
        "PowerElectronicsConnection.PowerElectronicsUnit", parts, "PowerElectronicsUnit.PowerElectronicsConnection"
    )
    is_idle = model.is_a(unit, "BatteryUnit") & (model.words("BatteryUnit.batteryState", unit) != "discharging")
    text = "Batteries that do not discharge are taken as 0 kW: {}."
    model.log.note_each(text, model.labels(parts[is_idle & (np.abs(p) > 0)]), Harm.SLIGHT)
    delivers = model.is_a(parts, "PowerElectronicsConnection", "EnergySource") | (
        model.words("SynchronousMachine.operatingMode", parts) == "generator"
    )
    return np.where(is_idle, 0, np.where(delivers & (p > 0), -1, 1))


def _shares_of_supply(cim: Context, node: Ints, p: Floats, branches: pd.DataFrame) -> Floats:
    """By load: an equal part of the kVA of the transformers that step down to its voltage."""
    points, count = cim.points, cim.points.count
    transformers = branches[branches["kind"] == "transformer"]
    if transformers.empty:
        return np.full(len(node), np.nan)
    start, end = (transformers[side].to_numpy() for side in ("from", "to"))
    start_kv, end_kv = (look_up(points.kv, np.where(side < count, side, NONE), np.inf) for side in (start, end))
    steps_down = (start_kv != end_kv) & (end < count)
    low_zone = points.zone[np.where(start_kv < end_kv, start, end)[steps_down]]
    kva = total_by(low_zone, transformers["rating_kva"].to_numpy()[steps_down], count)
    return (kva / np.maximum(total_by(points.zone[node], np.abs(p) > 0, count), 1))[points.zone[node]]


def _shunts(cim: Context) -> pd.DataFrame:
    model, shunts = cim.model, cim.inventory["shunt"]
    rows = cim.rows_at_a_point(shunts, p_kw=0.0)
    sections = first_given(
        *(model.numbers(f"ShuntCompensator.{name}", shunts) for name in ("normalSections", "sections"))
    )
    siemens = model.numbers("LinearShuntCompensator.bPerSection", shunts) * np.nan_to_num(sections, nan=1)
    phases, owners = model.links("ShuntCompensatorPhase.ShuntCompensator")
    per_phase = total_by(owners, model.numbers("LinearShuntCompensatorPhase.bPerSection", phases), model.count)[shunts]
    siemens = np.where(np.abs(per_phase) > 0, per_phase / 3, siemens)
    return rows.assign(q_kvar=1e3 * siemens * cim.points.kv[rows["node"]] ** 2, controls_voltage=False)
