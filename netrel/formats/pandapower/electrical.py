"""Impedances, ratings and ratios of pandapower's branches, as netrel's columns."""

import math

from netrel.formats.importing.windings import star_impedances
from netrel.formats.pandapower.rows import Row
from netrel.problems import Harm

# pandapower's converters write a huge current for a line without a limit.
_NO_LIMIT_KA = 50
WINDINGS = ("hv", "mv", "lv")

Cells = dict[str, float]


def line_cells(line: Row, kv: float) -> Cells:
    parallel, length_km = _positive(line, "parallel", 1), line.number("length_km", None)
    if parallel > 1:
        line.log.note("Parallel lines are one branch, with the length and so the failures of all: {}.", line.in_notice)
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
    rated_hv, rated_lv = _positive(trafo, "vn_hv_kv", hv_kv), _positive(trafo, "vn_lv_kv", lv_kv)
    taps = _tap_factors(trafo, ("hv", "lv"))
    tapped_hv, tapped_lv = rated_hv * taps["hv"], rated_lv * taps["lv"]
    _mention_iron_losses(trafo)
    if parallel > 1:
        text = (
            "Parallel transformers are one branch that fails as a single one does, so none backs up another: {}. "
            "If each has its own breakers, give each a row."
        )
        trafo.log.warn(text, trafo.in_notice, Harm.LARGE)
    impedance = _per_unit(trafo, "vk_percent", "vkr_percent") * tapped_lv**2 / mva / parallel
    ratio, kva = tapped_lv / lv_kv * hv_kv / tapped_hv, 1e3 * mva * parallel * trafo.number("df", 1)
    return _cells(impedance, _rating_kva(kva, ratio, max(ratio * (rated_hv / hv_kv), rated_lv / lv_kv)), ratio)


def winding_cells(trafo: Row, bus_kv: list[float]) -> list[Cells]:
    """The three legs of the star. The star point is at the high voltage."""
    mva = [_positive(trafo, f"sn_{winding}_mva") for winding in WINDINGS]
    # vk_hv lies between hv and mv, vk_mv between mv and lv, and vk_lv between lv and hv, each on the smaller rating.
    hv_mv, mv_lv, lv_hv = (
        _per_unit(trafo, f"vk_{winding}_percent", f"vkr_{winding}_percent") / min(mva[index], mva[(index + 1) % 3])
        for index, winding in enumerate(WINDINGS)
    )
    taps, cells = _tap_factors(trafo, WINDINGS), []
    _mention_iron_losses(trafo)
    for winding, leg, size, kv in zip(WINDINGS, star_impedances(hv_mv, lv_hv, mv_lv), mva, bus_kv, strict=True):
        rated = _positive(trafo, f"vn_{winding}_kv", kv)
        tapped = rated * taps[winding]
        if winding == "hv":
            ohms, ratio = leg * kv**2, kv / tapped
        else:
            ohms, ratio = leg * tapped**2, tapped / kv
        strain = rated / kv * (ratio if winding == "hv" else 1)
        cells.append(_cells(ohms, _rating_kva(1e3 * size, ratio, strain), ratio))
    return cells


def _rating_kva(nameplate_kva: float, ratio: float, strain: float) -> float:
    """The rating at which netrel finds the loading that pandapower does.

    For a current of 1 per unit at the `to` end, netrel counts the larger of 1 and `ratio`. pandapower counts `strain`:
    the current in the winding times that winding's rated voltage, which need not be the voltage of its bus.
    """
    return nameplate_kva * (max(ratio, 1) / strain)


def impedance_cells(row: Row, to_kv: float) -> Cells:
    per_unit = complex(row.number("rft_pu"), row.number("xft_pu"))
    for forward, back in (("rft_pu", "rtf_pu"), ("xft_pu", "xtf_pu")):
        if row.cells.get(back) == row.cells.get(forward):
            row.pass_over(back)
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
    if value < 1e-9 or value > 1e9:
        row.reject(column, "must be above 0")
        return math.nan
    return value


def _per_unit(row: Row, total_column: str, real_column: str) -> complex:
    total, real = row.number(total_column) / 100, row.number(real_column, 0) / 100
    return complex(real, math.copysign(math.sqrt(max(total * total - real * real, 0)), total))


def _mention_iron_losses(trafo: Row) -> None:
    if any([trafo.get("pfe_kw"), trafo.get("i0_percent")]):
        text = "The capacity check leaves out the transformers' iron losses and no-load current (pfe_kw, i0_percent)."
        trafo.log.note(text, harm=Harm.ROUTINE)


def _tap_factors(trafo: Row, windings: tuple[str, ...]) -> dict[str, float]:
    """What the saved taps do to the voltage of each winding."""
    factors = dict.fromkeys(windings, 1.0)
    for tap in ("tap", "tap2") if trafo.table == "trafo" else ("tap",):
        side, changer = trafo.text(f"{tap}_side"), trafo.text(f"{tap}_changer_type")
        if f"{tap}_changer_type" not in trafo.cells:  # before pandapower 3
            changer = "Ideal" if trafo.flag(f"{tap}_phase_shifter", False) else "Ratio"
        neutral = trafo.number(f"{tap}_neutral")
        position = trafo.number(f"{tap}_pos", neutral)
        percent, degree = trafo.number(f"{tap}_step_percent", 0), trafo.number(f"{tap}_step_degree", 0) % 360
        if position == neutral or math.isnan(position) or not (percent or degree):
            continue
        if math.isnan(neutral) or side not in windings or changer not in ("Ratio", "Symmetrical", "Ideal"):
            text = f"Taps need a {tap}_neutral, {tap}_side and {tap}_changer_type, as in pandapower. Not applied: {{}}."
            trafo.log.note(text, trafo.in_notice, Harm.SLIGHT)
            continue
        if degree or changer == "Ideal":
            trafo.log.note("The capacity check leaves out the phase shift of a tap: {}.", trafo.in_notice, Harm.SLIGHT)
        if changer != "Ideal":
            step, angle = (position - neutral) * percent / 100, math.radians(degree)
            factors[side] *= math.hypot(1 + step * math.cos(angle), step * math.sin(angle))
    return {winding: factor if 1e-9 < factor < 1e9 else math.nan for winding, factor in factors.items()}
