"""From an OpenDSS circuit to netrel's tables."""

import math
from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from netrel.formats.importing.imported import Imported, unique_ids
from netrel.formats.importing.log import Log
from netrel.formats.importing.options import ImportOptions
from netrel.formats.importing.phases import NARROW_TIES, PHASE_COUNT, PHASES_ARE_MERGED, bank_leaders, merge_banks
from netrel.formats.importing.remarks import (
    MAY_BE_TIES,
    NEGATIVE_LOAD,
    NOTHING_TO_OPEN,
    OPENED_INSTEAD,
    OUT_OF_SERVICE,
    SAME_NODE_TWICE,
    TAP_CONTROL,
)
from netrel.formats.importing.supply_points import STANDBY_SUPPLY
from netrel.formats.importing.windings import STAR_POINT
from netrel.formats.opendss.branches import Row, series_row, winding_rows
from netrel.formats.opendss.circuit import Circuit, Element, Series, Transformer
from netrel.formats.opendss.fault_rates import failure_cells, mention_rates
from netrel.formats.opendss.switches import switch_rows
from netrel.formats.opendss.voltages import bus_voltages
from netrel.network.voltage_levels import LV_BELOW_KV
from netrel.problems import Harm, InputError, Problem


def to_tables(circuit: Circuit, label: str, options: ImportOptions) -> Imported:
    log, kv = circuit.log, bus_voltages(circuit)
    log.note(PHASES_ARE_MERGED)
    kept = {part.name: part for part in _in_service(circuit, options.open_out_of_service)}
    branches = pd.DataFrame(_branch_rows(circuit, list(kept.values()), kv, options))
    if branches.empty:
        raise InputError([Problem("The circuit has no lines or transformers.", "Give the master file.", label)])
    leaders = bank_leaders(branches)
    switches = switch_rows(kept, circuit.controls, branches, leaders, log)
    branches = merge_banks(branches.assign(number=range(len(branches))), leaders, log)
    tables = {"branches": branches, "switches": switches, **_element_tables(circuit, kv)}
    for frame in (frame for frame in tables.values() if len(frame)):
        frame["id"] = unique_ids(frame["id"], frame.pop("element"))
    if len(switches):
        by_number = branches.set_index("number")
        is_narrow = PHASE_COUNT[switches["branch"].map(by_number["phases"])] < 3
        log.warn_each(NARROW_TIES, switches["id"][switches["open"] & is_narrow])
        switches["branch"] = switches["branch"].map(by_number["id"])
    tables["nodes"] = _nodes(circuit, tables, kv)
    tables["branches"] = branches.drop(columns=["number", "phases"])
    _mention_loose_switches(branches, log)
    settings = {"map": {"crs": "EPSG:4326"}} if circuit.in_degrees else {}
    return Imported(label, tables, log.notices(), settings, lines_have_rates=not options.catalogue_rates)


def _in_service(circuit: Circuit, open_out_of_service: bool) -> list[Series | Transformer]:
    """A switch that is not enabled is an open point. Another line is one only if the user says so."""
    log, switched = (
        circuit.log,
        {control.element for control in circuit.controls if control.name.startswith("swtcontrol.")},
    )
    kept: list[Series | Transformer] = []
    parts: list[Series | Transformer] = [*circuit.series, *circuit.transformers]
    for part in parts:
        if len(set(part.buses)) < 2:
            log.warn(SAME_NODE_TWICE, part.name)
        elif part.is_enabled or (isinstance(part, Series) and (part.is_switch or part.name in switched)):
            kept.append(part)
        elif part.class_name != "line":
            log.warn(OUT_OF_SERVICE, part.name)
        elif open_out_of_service:
            log.note(OPENED_INSTEAD, part.name)
            kept.append(part)
        else:
            log.warn(MAY_BE_TIES, part.name, Harm.LARGE)
    if open_out_of_service and all(part.is_enabled for part in kept):
        log.note(NOTHING_TO_OPEN)
    return kept


def _branch_rows(
    circuit: Circuit, parts: list[Series | Transformer], kv: dict[str, float], options: ImportOptions
) -> list[Row]:
    log, regulated = circuit.log, {one.element for one in circuit.controls if one.name.startswith("regcontrol.")}
    rows, lines = [], []
    for part in parts:
        if isinstance(part, Transformer):
            first, *others = winding_rows(part, kv, part.name in regulated)
        else:
            first, others = series_row(part, kv.get(part.buses[0], math.nan), options.units.get("length", ""), log), []
        cells = {} if options.catalogue_rates else failure_cells(part, first.get("length_km", math.nan), log)
        rows += [first | cells, *others]
        if isinstance(part, Series) and first["kind"] in ("line", "cable"):
            lines.append((part, cells))
    _mention_lines(lines, options, log)
    log.note_each(TAP_CONTROL, sorted(regulated), Harm.SLIGHT)
    return rows


def _mention_lines(lines: list[tuple[Series, dict[str, float]]], options: ImportOptions, log: Log) -> None:
    unmeasured = [line.short_name for line, _ in lines if not line.unit and "length" not in options.units]
    if options.catalogue_rates:
        log.note("The script's fault rates are not used, as --catalogue-rates says.")
        text = "Lines whose length has no unit never fail: {}. Give it with --units, such as --units kft."
        log.warn_each(text, unmeasured, Harm.LARGE)
    else:
        log.note_each(
            "Lines whose length has no unit get no length_km: {}. Give it with --units, such as --units kft.",
            unmeasured,
        )
        mention_rates(lines, log)
    if options.units.keys() - {"length"} or (options.units and all(line.unit for line, _ in lines)):
        log.note("In OpenDSS, --units only holds for lengths that have no unit.")


def _element_tables(circuit: Circuit, kv: dict[str, float]) -> dict[str, pd.DataFrame]:
    log = circuit.log
    tables: dict[str, list[dict[str, Any]]] = {"loads": [], "generators": [], "infeed": []}
    for source in circuit.sources:
        if _is_on(source):
            per_unit = source.per_unit * source.kv / kv[source.buses[0]]
            tables["infeed"].append(
                _placed(source) | {"voltage_pu": round(per_unit, 4), "angle_degree": source.angle_degree}
            )
        else:
            log.warn(STANDBY_SUPPLY, source.name)
    for shunt in circuit.shunts:
        if _is_on(shunt):
            kvar = 1e3 * shunt.siemens * kv.get(shunt.buses[0], math.nan) ** 2
            tables["generators"].append(_placed(shunt) | {"p_kw": 0.0, "q_kvar": kvar, "controls_voltage": False})
        else:
            log.note(OUT_OF_SERVICE, shunt.name)
    for part in circuit.powers:
        if not _is_on(part):
            log.note(OUT_OF_SERVICE, part.name)
            continue
        if part.class_name == "load" or part.kw > 0:
            if not (draws := part.kw >= 0):
                log.note(NEGATIVE_LOAD, part.short_name)
            tables["loads"].append(
                _placed(part)
                | {"p_kw": part.kw * draws + 0.0, "q_kvar": part.kvar * draws, "customers": part.customers}
            )
        if part.kw < 0 or (part.kw == 0 and part.class_name != "load"):
            tables["generators"].append(
                _placed(part) | {"p_kw": abs(part.kw), "q_kvar": 0 - part.kvar, "controls_voltage": part.holds_voltage}
            )
    if loads := tables["loads"]:
        log.note(
            "The kW of each load is taken as its average, though it is usually the peak. Load shapes are not read."
        )
        if all(load["customers"] == 1 for load in loads):
            log.note(
                "Each load counts as one customer, which is OpenDSS's default. Give NumCust to weight SAIFI and SAIDI."
            )
    return {name: pd.DataFrame(rows) for name, rows in tables.items()}


def _is_on(element: Element) -> bool:
    return element.is_enabled and element.open_phases(1) < element.phase_count


def _placed(element: Element) -> dict[str, Any]:
    return {"id": element.short_name, "element": element.name, "node": element.buses[0]}


def _nodes(circuit: Circuit, tables: dict[str, pd.DataFrame], kv: dict[str, float]) -> pd.DataFrame:
    branches = tables["branches"]
    used = [*tables["infeed"].get("node", []), *branches[["from", "to"]].to_numpy().ravel()]
    buses = dict.fromkeys([*used, *(bus for name in ("loads", "generators") for bus in tables[name].get("node", []))])
    high_side = {
        end: start for start, end in zip(branches["from"], branches["to"], strict=True) if end.startswith(STAR_POINT)
    }
    rows, coordinates = [], _with_services_placed(circuit, branches, kv)
    for bus in buses:
        x, y = coordinates.get(high_side.get(bus, bus), (math.nan, math.nan))
        is_star = bus in high_side
        rows.append(
            {
                "id": bus,
                "kv": kv.get(high_side.get(bus, bus), math.nan),
                "x": x,
                "y": y,
                "never_fails": is_star,
                "is_joint": is_star,
                "no_station": is_star or "",
            }
        )
    return pd.DataFrame(rows)


def _with_services_placed(
    circuit: Circuit, branches: pd.DataFrame, kv: dict[str, float]
) -> dict[str, tuple[float, float]]:
    """Many feeders have coordinates for MV only, which would leave most of their buses off the map."""
    coordinates, lv_neighbours = dict(circuit.coordinates), defaultdict(list)
    for ends in zip(branches["from"], branches["to"], strict=True):
        for bus, other in (ends, ends[::-1]):
            if kv.get(other, math.nan) < LV_BELOW_KV:
                lv_neighbours[bus].append(other)
    waiting = list(coordinates)
    for bus in waiting:
        for other in lv_neighbours[bus]:
            if other not in coordinates:
                coordinates[other] = coordinates[bus]
                waiting.append(other)
                circuit.log.note("LV buses without coordinates are drawn where they are fed: {}.", other, Harm.SLIGHT)
    return coordinates


def _mention_loose_switches(branches: pd.DataFrame, log: Log) -> None:
    """The IEEE feeders show an open point as a switch to a bus of its own, such as 300_open."""
    ends = Counter([*branches["from"], *branches["to"]])
    for name, *buses in branches[["id", "from", "to"]].itertuples(index=False):
        if any(ends[bus] == 1 and bus.endswith("open") for bus in buses):
            text = "These end on a bus of their own that is called open, so they cannot restore supply: {}."
            log.warn(f"{text} If they are open points, end them on the real bus, and open them.", name, Harm.LARGE)
