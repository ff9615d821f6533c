"""Cables, overhead lines and series impedances."""

import re

import numpy as np
import pandas as pd

from netrel.formats.cim.context import Context
from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.cim.units.evidence import is_per_metre
from netrel.formats.importing.line_kinds import KINDS_BY_IMPEDANCE, line_kinds, microfarads
from netrel.formats.importing.phases import PHASE_COUNT, balanced_ohms
from netrel.formats.importing.remarks import IMPEDANCES_AS_REACTORS, NEGATIVE_IMPEDANCE
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, look_up, total_by
from netrel.network.electrical import rating_kva
from netrel.problems import Harm

_KIND_IN_NAMES = {
    "line": re.compile(r"overhead|aerial|freileitung|bovengronds|luftl|\bOHL?\b", re.IGNORECASE),
    "cable": re.compile(r"[ck]abel|cable|underground|ondergronds|\bUG\b", re.IGNORECASE),
}


def line_rows(cim: Context) -> pd.DataFrame:
    model, lines = cim.model, cim.inventory["line"]
    rows = cim.rows_between_points(lines, geometry=cim.geography.routes(lines))
    kv, phase_count = cim.points.kv[rows["from"]], PHASE_COUNT[rows["phases"]]
    own = model.numbers("ACLineSegment.r", lines) + 1j * model.numbers("ACLineSegment.x", lines)
    ohms_per_km, siemens_per_km, per_metre = _per_length(model, lines, phase_count)
    km = _lengths_km(cim, lines, kv, np.abs(own), per_metre & ~np.isnan(ohms_per_km))
    own *= cim.units.ohm_factor(np.abs(own), model.file_of("ACLineSegment.r", lines), km)
    has_own = (np.abs(own) > 0) | np.isnan(ohms_per_km * km)
    ohms = np.where(has_own, own * 3 / phase_count, ohms_per_km * km)
    c_uf = microfarads(np.where(has_own, model.numbers("ACLineSegment.bch", lines), siemens_per_km * km))
    wires = _wires(model, lines)
    kind = _named_kinds(model, lines, wires)
    if (kind == "").any():
        model.log.note(KINDS_BY_IMPEDANCE, harm=Harm.SLIGHT)
        with np.errstate(all="ignore"):
            kind = first_given(kind, line_kinds(ohms.imag * phase_count / 3 / km, c_uf / km, kv))
    amperes = first_given(_current_limits(cim)[lines], model.numbers("WireInfo.ratedCurrent", wires))
    model.log.warn_each(NEGATIVE_IMPEDANCE, rows["id"][(ohms.real < 0) | (c_uf < 0)], Harm.SLIGHT)
    return rows.assign(
        kind=kind,
        never_fails=rows["phases"] == 0,
        length_km=km,
        r_ohm=np.maximum(ohms.real, 0),
        x_ohm=ohms.imag,
        c_uf=np.where(c_uf > 0, c_uf * phase_count / 3, np.nan),
        rating_kva=np.where(amperes > 0, rating_kva(amperes, kv) * phase_count / 3, np.nan),
    )


def impedance_rows(cim: Context) -> pd.DataFrame:
    model, parts = cim.model, cim.inventory["impedance"]
    r_ohm, x_ohm = (
        first_given(*(model.numbers(f"{of}.{name}", parts) for of in ("SeriesCompensator", "EquivalentBranch")))
        for name in "rx"
    )
    is_equivalent, kind = model.is_a(parts, "EquivalentBranch"), np.where(np.isnan(x_ohm), "link", "reactor")
    model.log.note_each(IMPEDANCES_AS_REACTORS, model.labels(parts[is_equivalent]))
    return cim.rows_between_points(parts, kind=kind, r_ohm=np.maximum(r_ohm, 0), x_ohm=x_ohm, never_fails=is_equivalent)


def _lengths_km(cim: Context, lines: Ints, kv: Floats, ohms: Floats, per_metre: np.ndarray) -> Floats:
    model, name = cim.model, "Conductor.length"
    typed, route_km = model.amounts(name, lines), cim.geography.route_km(lines)
    map_km = first_given(route_km, cim.geography.straight_km(lines))
    km = cim.units.lengths_in_km(typed, model.file_of(name, lines), kv, map_km, ohms, per_metre)
    from_route = ~(km > 0) & (route_km > 0)
    model.log.note_each("Lines without a length take that of their route: {}.", model.labels(lines[from_route]))
    km = np.where(from_route, route_km, km)
    text = "Lines without a length never fail: {}. Export the lengths, or convert the grid and fill in length_km."
    model.log.warn_each(
        text, model.labels(lines[~(km > 0)]), Harm.LARGE if 10 * (km > 0).sum() < 9 * len(km) else Harm.USUAL
    )
    return km


def _per_length(model: Model, lines: Ints, phase_count: Ints) -> tuple[np.ndarray, Floats, bool]:
    """The balanced ohms and one phase's siemens, per km, and whether the file has them per metre."""
    code = first_given(
        *(
            model.linked(f"ACLineSegment.{name}", lines)
            for name in ("PerLengthImpedance", "PhaseImpedance", "SequenceImpedance")
        )
    )
    r, x, b = (model.numbers(f"PerLengthSequenceImpedance.{name}", code) for name in ("r", "x", "bch"))

    cells, matrix = model.links("PhaseImpedanceData.PhaseImpedance")
    is_own = model.numbers("PhaseImpedanceData.row", cells) == model.numbers("PhaseImpedanceData.column", cells)
    if len(cells) and not is_own.any():
        is_own = _on_diagonal(model.numbers("PhaseImpedanceData.sequenceNumber", cells), np.bincount(matrix)[matrix])

    def mean(name: str, among: np.ndarray, otherwise: float) -> Floats:
        total = total_by(matrix[among], model.numbers(f"PhaseImpedanceData.{name}", cells[among]), model.count)
        count = np.bincount(matrix[among], minlength=model.count)
        return look_up(np.where(count > 0, total / np.maximum(count, 1), otherwise), code, otherwise)

    own, mutual = (
        mean("r", among, blank) + 1j * mean("x", among, blank) for among, blank in ((is_own, np.nan), (~is_own, 0))
    )
    ohms = first_given((r + 1j * x) * 3 / phase_count, balanced_ohms(own, mutual, phase_count))
    siemens = first_given(b, mean("b", is_own, np.nan) - mean("b", ~is_own, 0))
    per_metre = is_per_metre(np.abs(ohms))
    if not np.isnan(ohms).all():
        model.log.note(
            f"The impedances per length are taken per {'m' if per_metre else 'km'}, by their size.", harm=Harm.SLIGHT
        )
    return ohms * (1e3 if per_metre else 1), siemens * (1e3 if per_metre else 1), per_metre


def _on_diagonal(sequence_number: Floats, cell_count: Ints) -> np.ndarray:
    """Before CIM 17 the lower triangle is numbered column by column."""
    return (sequence_number == 1) | (sequence_number == cell_count) | ((cell_count == 6) & (sequence_number == 4))


def _wires(model: Model, lines: Ints) -> Ints:
    """By line: the data sheet of its conductor, by any of the ways that writers link it."""
    via = np.full(model.count, NONE)
    for link, wire in (
        ("ACLineSegmentPhase.ACLineSegment", "ACLineSegmentPhase.WireInfo"),
        ("WirePhaseInfo.WireAssemblyInfo", "WirePhaseInfo.WireInfo"),
    ):
        parts, owners = model.links(link)
        via[owners[::-1]] = model.linked(wire, parts)[::-1]  # the neutral comes last
    sheet = model.data_sheets(lines)
    return first_given(via[lines], look_up(via, sheet), sheet)


def _named_kinds(model: Model, lines: Ints, wires: Ints) -> np.ndarray:
    def kinds(names: np.ndarray) -> np.ndarray:
        found = {
            name: next((kind for kind, words in _KIND_IN_NAMES.items() if words.search(name)), "")
            for name in set(names)
        }
        return np.array([found[name] for name in names], dtype=object)

    return first_given(
        kinds(model.labels(model.linked("PowerSystemResource.PSRType", lines))), kinds(model.classes(wires))
    )


def _current_limits(cim: Context) -> Floats:
    """By object: the lowest lasting limit at any of its terminals. Where none is marked as lasting, the lowest is."""
    model, terminals = cim.model, cim.terminals
    limits = model.of_class("CurrentLimit")
    amperes = first_given(*(model.numbers(f"CurrentLimit.{name}", limits) for name in ("normalValue", "value")))
    kinds = model.linked("OperationalLimit.OperationalLimitType", limits)
    is_lasting = (
        first_given(*(model.words(f"OperationalLimitType.{name}", kinds) for name in ("kind", "limitType"))) == "patl"
    )
    limit_set = model.linked(
        "OperationalLimit.OperationalLimitSet", limits, "OperationalLimitSet.OperationalLimitValue"
    )

    def lowest(owners: Ints, values: Floats) -> Floats:
        of_owner, known = np.full(model.count, np.nan), (owners != NONE) & (values > 0)
        np.fmin.at(of_owner, owners[known], values[known])
        return of_owner

    of_set = first_given(lowest(limit_set[is_lasting], amperes[is_lasting]), lowest(limit_set, amperes))
    at_terminal, its_terminal = model.links("OperationalLimitSet.Terminal", "ACDCTerminal.OperationalLimitSet")
    at_equipment, equipment = model.links("OperationalLimitSet.Equipment", "Equipment.OperationalLimitSet")
    owners = np.append(look_up(terminals.equipment, terminals.rows_of_terminals(its_terminal)), equipment)
    return lowest(owners, of_set[np.append(at_terminal, at_equipment)])
