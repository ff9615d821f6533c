"""Transformers, whether their data are on their ends, in a mesh of impedances, or in the tests of their tanks."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from netrel.formats.cim.context import Context
from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.cim.terminals import phase_bits
from netrel.formats.importing.phases import ALL_PHASES, PHASE_COUNT
from netrel.formats.importing.remarks import SAME_NODE_TWICE, TAP_CONTROL
from netrel.formats.importing.windings import Winding, legs_between, transformer_rows
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, last_by, look_up
from netrel.problems import Harm

_NO_OHMS = complex(math.nan, math.nan)


class _End(NamedTuple):
    object: int
    info: int  # its data sheet
    winding: Winding
    mva_per_ohm: float  # turns its ohms into per unit on 1 MVA
    ohms: complex
    phases: int
    is_regulated: bool


def transformer_rows_and_stars(cim: Context) -> tuple[pd.DataFrame, list[int]]:
    """Also gives a point beside each star point. Those are numbered on from the other points."""
    model, transformers = cim.model, cim.inventory["transformer"]
    units, between = _ends_by_unit(cim), _ohms_between(model)
    rows: list[dict[str, Any]] = []
    stars: list[int] = []
    for transformer, label in zip(transformers.tolist(), model.labels(transformers), strict=True):
        stars_at: dict[frozenset[object], int] = {}  # the tanks of a bank share theirs
        complete = [ends for ends in units.get(transformer, {}).values() if len(ends) > 1]
        for ends in complete or [_bare_ends(cim, transformer)]:
            windings = [end.winding for end in ends]
            points = frozenset(winding.point for winding in windings)
            if len(points) > 2 and points not in stars_at:
                stars_at[points] = cim.points.count + len(stars)
                stars.append(windings[0].point)
            if len(points) < 2:
                model.log.warn(SAME_NODE_TWICE, label)
            own = {
                "object": transformer,
                "phases": ends[0].phases,
                "controls_voltage": any(end.is_regulated for end in ends),
            }
            rows += [leg | own for leg in transformer_rows(label, windings, _legs(ends, between), stars_at.get(points))]
    return pd.DataFrame(rows), stars


def _bare_ends(cim: Context, transformer: int) -> list[_End]:
    """Of a transformer that has only terminals."""
    terminals, one = cim.terminals, np.array([transformer])
    points = [int(terminals.points(one, number)[0]) for number in range(terminals.count_of(one)[0])]
    windings = (Winding(point, cim.points.kv[point], math.nan, math.nan, 1) for point in points)
    return [_End(NONE, NONE, winding, math.nan, _NO_OHMS, ALL_PHASES, False) for winding in windings]


def _legs(ends: list[_End], between: dict[tuple[int, int], complex]) -> list[complex]:
    impedances = {}
    for number, end in enumerate(ends):
        for other_number, other in enumerate(ends):
            ohms = between.get((end.object, other.object), between.get((end.info, other.info)))
            if ohms is not None:
                impedances[min(number, other_number), max(number, other_number)] = ohms * end.mva_per_ohm
    if impedances:
        return legs_between(impedances, len(ends))
    if all(math.isnan(end.ohms.imag) for end in ends):
        return [_NO_OHMS] * len(ends)
    return [0j if math.isnan(end.ohms.imag) else end.ohms * end.mva_per_ohm for end in ends]


def _ohms_between(model: Model) -> dict[tuple[int, int], complex]:
    """By two ends or their data sheets, as seen from the first."""
    meshes, to_ends = model.links("TransformerMeshImpedance.ToTransformerEnd")
    from_ends = model.linked("TransformerMeshImpedance.FromTransformerEnd", meshes)
    ohms = np.nan_to_num(model.numbers("TransformerMeshImpedance.r", meshes)) + 1j * model.numbers(
        "TransformerMeshImpedance.x", meshes
    )
    between = dict(zip(zip(from_ends.tolist(), to_ends.tolist(), strict=True), ohms.tolist(), strict=True))

    tests, grounded = model.links("ShortCircuitTest.GroundedEnds")
    energised = model.linked("ShortCircuitTest.EnergisedEnd", tests)
    size = model.numbers("ShortCircuitTest.leakageImpedance", tests)
    own, other = (np.nan_to_num(model.numbers("TransformerEndInfo.r", ends)) for ends in (energised, grounded))
    rated, other_rated = (model.numbers("TransformerEndInfo.ratedU", ends) for ends in (energised, grounded))
    with np.errstate(all="ignore"):
        r = np.minimum(own + other * (rated / other_rated) ** 2, size)
    ohms = r + 1j * np.sqrt(size**2 - r**2)
    return between | dict(zip(zip(energised.tolist(), grounded.tolist(), strict=True), ohms.tolist(), strict=True))


def _ends_by_unit(cim: Context) -> dict[int, dict[int, list[_End]]]:
    """By transformer, and then by tank or NONE, in the order of their numbers."""
    model, terminals = cim.model, cim.terminals
    ends = model.of_class("PowerTransformerEnd", "TransformerTankEnd")
    row = terminals.rows_of_terminals(model.linked("TransformerEnd.Terminal", ends, "Terminal.TransformerEnd"))
    number = first_given(model.numbers("TransformerEnd.endNumber", ends), row.astype(float))
    order = np.argsort(number, kind="stable")
    order = order[np.isin(look_up(terminals.equipment, row[order]), cim.inventory["transformer"])]
    ends, row, number = ends[order], row[order], number[order]
    transformer, point = terminals.equipment[row], terminals.point[row]
    tank = model.linked("TransformerTankEnd.TransformerTank", ends, "TransformerTank.TransformerTankEnds")
    info, point_kv = _data_sheets(model, np.where(tank == NONE, transformer, tank), number), cim.points.kv[point]

    codes = first_given(*(model.words(f"TransformerTankEnd.{name}", ends) for name in ("orderedPhases", "phases")))
    phases = phase_bits(first_given(codes, model.words("Terminal.phases", terminals.objects[row]))) & ALL_PHASES
    typed_u = first_given(
        model.numbers("PowerTransformerEnd.ratedU", ends), model.numbers("TransformerEndInfo.ratedU", info)
    )
    winding_kv, rated_kv = _rated_voltages(typed_u, point_kv, PHASE_COUNT[phases] < 3)
    text = "The rated voltage of a winding is far from that of its node, and is taken as equal: {}."
    model.log.warn_each(
        text, model.labels(transformer[(typed_u > 0) & (point_kv > 0) & np.isnan(rated_kv)]), Harm.SLIGHT
    )

    low_kv = pd.Series(point_kv).groupby(transformer).transform("min").to_numpy()
    on_end, on_sheet = "PowerTransformerEnd.ratedS", "TransformerEndInfo.ratedS"
    files = np.where(model.has(on_end, ends), model.file_of(on_end, ends), model.file_of(on_sheet, info))
    kva = cim.units.ratings_in_kva(
        first_given(model.numbers(on_end, ends), model.numbers(on_sheet, info)), files, low_kv
    )
    tap, is_regulated = _taps(model, ends)
    model.log.note_each(TAP_CONTROL, model.labels(transformer[is_regulated]), Harm.SLIGHT)
    ohms = np.nan_to_num(model.numbers("PowerTransformerEnd.r", ends)) + 1j * model.numbers(
        "PowerTransformerEnd.x", ends
    )

    windings = map(Winding, *(values.tolist() for values in (point, point_kv, rated_kv, kva, tap)))
    per_ohm = 1 / first_given(winding_kv, point_kv) ** 2
    columns = (per_ohm.tolist(), ohms.tolist(), phases.tolist(), is_regulated.tolist())
    units: dict[int, dict[int, list[_End]]] = defaultdict(lambda: defaultdict(list))
    for owner, unit, end in zip(
        transformer.tolist(), tank.tolist(), map(_End, ends.tolist(), info.tolist(), windings, *columns), strict=True
    ):
        units[owner][unit].append(end)
    return units


def _data_sheets(model: Model, units: Ints, end_numbers: Floats) -> Ints:
    """The TransformerEndInfo of each end, by its tank or its transformer."""
    sheets, tank_sheets = model.links("TransformerEndInfo.TransformerTankInfo")
    numbers = model.numbers("TransformerEndInfo.endNumber", sheets).tolist()
    whole_sheets = model.linked("TransformerTankInfo.PowerTransformerInfo", tank_sheets)
    known = {
        (owner, number): sheet
        for owners in (whole_sheets, tank_sheets)
        for owner, number, sheet in zip(owners.tolist(), numbers, sheets.tolist(), strict=True)
        if owner != NONE
    }
    own = first_given(model.linked("TransformerTank.TransformerTankInfo", units), model.data_sheets(units))
    keys = zip(own.tolist(), end_numbers.tolist(), strict=True)
    return np.array([known.get(key, NONE) for key in keys], dtype=np.int64)


def _rated_voltages(typed: Floats, point_kv: Floats, is_single_phase: np.ndarray) -> tuple[Floats, Floats]:
    """In kV: across the winding, and between phases. Each is in V or kV, whichever is near the voltage of its point."""
    with np.errstate(all="ignore"):
        across = np.where(typed / point_kv > 30, typed / 1e3, typed)
        between_phases = np.where(is_single_phase & (across / point_kv < 0.76), across * math.sqrt(3), across)
        fits = np.abs(np.log(between_phases / point_kv)) < math.log(1.3)
    return np.where(across > 0, across, np.nan), np.where(fits, between_phases, np.nan)


def _taps(model: Model, ends: Ints) -> tuple[Floats, np.ndarray]:
    changers, owners = model.links("RatioTapChanger.TransformerEnd", "TransformerEnd.RatioTapChanger")
    changer = last_by(owners, changers, model.count)[ends]
    step = first_given(*(model.numbers(f"TapChanger.{name}", changer) for name in ("step", "normalStep")))
    percent = (step - model.numbers("TapChanger.neutralStep", changer)) * model.numbers(
        "RatioTapChanger.stepVoltageIncrement", changer
    )
    is_regulated = model.flags(
        "TapChanger.controlEnabled", changer, model.linked("TapChanger.TapChangerControl", changer) != NONE
    )
    return np.where(np.abs(percent) < 50, 1 + percent / 100, 1), is_regulated
