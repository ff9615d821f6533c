"""Impedances, ratings and ratios of pandapower's branches, as netrel's columns."""

import math

from netrel.formats.importing.imported import star_impedances
from netrel.formats.pandapower.rows import Row

# pandapower's converters write a huge current for a line without a limit.
_NO_LIMIT_KA = 50
WINDINGS = ("hv", "mv", "lv")

Cells = dict[str, float]


def line_cells(line: Row, kv: float) -> Cells:
    parallel, length_km = _positive(line, "parallel", 1), line.number("length_km", None)
    if parallel > 1:
        line.source.note("Parallel lines are one branch, with the length and so the failures of all: {}.", line.label)
    max_ka = line.number("max_i_ka")
    rating_kva = math.sqrt(3) * kv * max_ka * 1e3 * parallel * line.number("df", 1)
    return {
        "length_km": length_km * parallel,
        "r_ohm": line.number("r_ohm_per_km") * length_km / parallel,
        "x_ohm": line.number("x_ohm_per_km") * length_km / parallel,
        "c_uf": line.number("c_nf_per_km", 0) * length_km * parallel / 1e3 * line.source.frequency_hz / 50,
        "rating_kva": rating_kva if 0 < max_ka < _NO_LIMIT_KA else math.nan,
    }


def transformer_cells(trafo: Row, hv_kv: float, lv_kv: float) -> Cells:
    parallel, mva = _positive(trafo, "parallel", 1), _positive(trafo, "sn_mva")
    rated_hv, rated_lv = _tapped_kv(trafo, "hv", hv_kv), _tapped_kv(trafo, "lv", lv_kv)
    if parallel > 1:
        trafo.source.warn("Parallel transformers are one branch that fails as a single one does: {}.", trafo.label)
    impedance = _per_unit(trafo, "vk_percent", "vkr_percent") * rated_lv**2 / mva / parallel
    return _cells(impedance, 1e3 * mva * parallel * trafo.number("df", 1), rated_lv / lv_kv * hv_kv / rated_hv)


def winding_cells(trafo: Row, bus_kv: list[float]) -> list[Cells]:
    """The three legs of the star. The star point is at the high voltage."""
    mva = [_positive(trafo, f"sn_{winding}_mva") for winding in WINDINGS]
    # vk_hv lies between hv and mv, vk_mv between mv and lv, and vk_lv between lv and hv, each on the smaller rating.
    hv_mv, mv_lv, lv_hv = (
        _per_unit(trafo, f"vk_{winding}_percent", f"vkr_{winding}_percent") / min(mva[index], mva[(index + 1) % 3])
        for index, winding in enumerate(WINDINGS)
    )
    cells = []
    for winding, leg, size, kv in zip(WINDINGS, star_impedances(hv_mv, lv_hv, mv_lv), mva, bus_kv, strict=True):
        rated = _tapped_kv(trafo, winding, kv)
        ohms = leg * (kv if winding == "hv" else rated) ** 2
        cells.append(_cells(ohms, 1e3 * size, kv / rated if winding == "hv" else rated / kv))
    return cells


def impedance_cells(row: Row, to_kv: float) -> Cells:
    per_unit = complex(row.number("rft_pu"), row.number("xft_pu"))
    return _cells(per_unit * to_kv**2 / _positive(row, "sn_mva"), math.nan, 1)


def _cells(ohms: complex, rating_kva: float, ratio: float) -> Cells:
    return {
        "r_ohm": ohms.real,
        "x_ohm": ohms.imag,
        "rating_kva": rating_kva,
        "voltage_ratio": math.nan if ratio == 1 else ratio,
    }


def _positive(row: Row, column: str, default: float = math.nan) -> float:
    value = row.number(column, default)
    if value <= 0 or value > 1e9:
        row.reject(column, "must be above 0")
        return math.nan
    return value


def _per_unit(row: Row, total_column: str, real_column: str) -> complex:
    total, real = row.number(total_column) / 100, row.number(real_column, 0) / 100
    return complex(real, math.copysign(math.sqrt(max(total * total - real * real, 0)), total))


def _tapped_kv(trafo: Row, winding: str, bus_kv: float) -> float:
    rated = _positive(trafo, f"vn_{winding}_kv", bus_kv)
    # Since pandapower 3 a tap counts only with a changer of one of these types.
    changes_ratio = trafo.cells.get("tap_changer_type", "Ratio") in ("Ratio", "Symmetrical")
    if trafo.text("tap_side") != winding or not changes_ratio or trafo.flag("tap_phase_shifter", False):
        return rated
    neutral = trafo.number("tap_neutral")
    if math.isnan(neutral):
        trafo.source.note("Taps without a tap_neutral are not applied, as in pandapower: {}.", trafo.label)
        return rated
    step = (trafo.number("tap_pos", neutral) - neutral) * trafo.number("tap_step_percent", 0) / 100
    angle = math.radians(trafo.number("tap_step_degree", 0) % 360)
    tapped = rated * math.hypot(1 + step * math.cos(angle), step * math.sin(angle))
    return tapped if 0 < tapped < 1e9 else math.nan
