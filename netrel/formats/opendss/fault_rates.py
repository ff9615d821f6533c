"""OpenDSS's fault data as netrel's columns. Every element has some, whether or not anyone typed them."""

import math

from netrel.formats.importing.log import Log
from netrel.formats.opendss.circuit import Series, Transformer
from netrel.problems import Harm

_DEFAULT_RATE, _DEFAULT_PERCENT = 0.1, 20
_TRANSFORMER_DEFAULT_RATE = 0.007
_MOST_BELIEVABLE_PER_KM = 2


def failure_cells(part: Series | Transformer, length_km: float, log: Log) -> dict[str, float]:
    rate, percent_lasting, repair_hours, _ = part.faults
    lasting, temporary = rate * percent_lasting / 100, rate * (1 - percent_lasting / 100)
    if isinstance(part, Transformer) and percent_lasting == 0:
        if rate not in (0, _TRANSFORMER_DEFAULT_RATE):
            log.warn("Transformers with a faultrate but a pctperm of 0 never fail, as in OpenDSS: {}.", part.short_name)
        return {}
    cells = {"repair_min": 60 * repair_hours}
    if lasting > 0 and "faultrate" in part.faults.typed:
        for key in sorted({"pctperm", "repair"} - part.faults.typed):
            log.warn(f"These have a faultrate, but only OpenDSS's default for {key}: {{}}.", part.short_name)
    if part.class_name != "line" or not isinstance(part, Series):
        if lasting > 0 and "faultrate" not in part.faults.typed:
            log.note("These have only OpenDSS's default faultrate: {}.", part.name)
        return cells | {"failure_rate": lasting}
    if part.is_switch and not part.is_enabled and not length_km > 0:
        return cells | {"failure_rate": 0.0}
    per, units = ("_km", part.length / length_km) if length_km > 0 else ("", part.length)
    return cells | {f"failure_rate{per}": lasting * units, f"temporary_rate{per}": temporary * units or math.nan}


def _has_default_rate(line: Series) -> bool:
    """Tools that write a script spell the defaults out, so those count as well."""
    return "faultrate" not in line.faults.typed or line.faults[:2] == (_DEFAULT_RATE, _DEFAULT_PERCENT)


def mention_rates(lines: list[tuple[Series, dict[str, float]]], log: Log) -> None:
    """Each line comes with its cells."""
    defaults = [(line, cells) for line, cells in lines if _has_default_rate(line)]
    if defaults:
        per_km = [cells["failure_rate_km"] for _, cells in defaults if "failure_rate_km" in cells]
        comes_to = f" That is up to {max(per_km):.3g} lasting faults per km." if per_km else ""
        text = (
            f"The fault rates of {len(defaults):,} of the {len(lines):,} lines are only OpenDSS's defaults: 0.1 a year "
            f"for each unit of length, whichever unit that is.{comes_to} "
            "Give faultrate, pctperm and repair in the script, or use --catalogue-rates."
        )
        log.warn(text, harm=Harm.GRAVE)
    for line, cells in lines:
        if not _has_default_rate(line) and cells.get("failure_rate_km", 0) > _MOST_BELIEVABLE_PER_KM:
            text = (
                f"The faultrate is per unit of a line's own length, so these get over {_MOST_BELIEVABLE_PER_KM} "
                "lasting faults per km a year: {}. Convert it to that unit."
            )
            log.warn(text, line.short_name, Harm.GRAVE)
        if cells.get("temporary_rate_km", 0) > 0 or cells.get("temporary_rate", 0) > 0:
            log.note(
                "The part of faultrate that is not lasting gives temporary faults. Where nothing recloses they "
                "count in F and P, though not in OpenDSS's RelCalc."
            )
