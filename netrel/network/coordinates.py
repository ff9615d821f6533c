"""What a network's coordinates are in."""

import math

import numpy as np

from netrel.graph.array_types import Floats
from netrel.network.network import Network
from netrel.problems import Notice

DIAGRAM_UNITS, FEET = "diagram units", "feet"

_KM_PER_DEGREE, _KM_PER_FOOT = 111.2, 0.3048e-3
# Cables are seldom so much longer or shorter than the distance between their ends.
_MOST_MISFIT = 4
_DETOUR_THAT_SHOWS_FEET = 0.29, 0.42  # no cable is that much shorter than the distance, but a foot is
MOST_DEGREES_ACROSS = 8
# A drawing lies near its origin. A map lies at least this far from it, and several times its own width.
_LEAST_LATITUDE, _LEAST_OFFSET_M, _LEAST_OFFSET_IN_WIDTHS = 15, 50_000, 3


def node_coordinates(network: Network) -> Floats:
    """A row of x and y for each node, both NaN where either is blank."""
    points = np.column_stack([network.column("nodes", name).to_numpy() for name in "xy"])
    points[np.isnan(points).any(axis=1)] = np.nan
    return points


def km_per_unit(network: Network) -> tuple[Floats, str, Notice | None]:
    """The kilometres in a unit of x and of y, the name of the unit, and a notice if that unit is a guess.

    Without `[map] crs` it is whichever of metres, feet, kilometres and degrees best fits the lengths of the branches.
    """
    points, grid, crs = node_coordinates(network), network.grid, network.settings.map.crs
    known = points[~np.isnan(points[:, 0])]
    scales = _scales(known)
    if crs:
        from pyproj import CRS

        system = CRS.from_user_input(crs)
        if system.is_geographic:
            return scales["degrees"], "degrees", None
        return scales["metres"] * system.axis_info[0].unit_conversion_factor, "metres", None
    if not len(known):
        return scales["metres"], "metres", None
    if not _may_be_degrees(known):
        del scales["degrees"]

    length_km, span = (
        network.column("branches", "length_km").to_numpy(),
        points[grid.branch_from] - points[grid.branch_to],
    )
    measured = (length_km > 0) & (np.abs(span).sum(axis=1) > 0)
    if not measured.any():
        is_fine = "degrees" in scales and not np.allclose(known, known.round(1), rtol=0, atol=1e-9)
        unit = "degrees" if is_fine else "metres"
        return scales[unit], unit, Notice("note", f"The coordinates are taken as {unit}. Set [map] crs to be sure.")
    ratios = {
        unit: float(np.median(length_km[measured] / np.hypot(*(span[measured] * scale).T)))
        for unit, scale in scales.items()
    }
    unit = min(ratios, key=lambda unit: abs(math.log(ratios[unit])))
    if 1 / _MOST_MISFIT < ratios[unit] < _MOST_MISFIT:
        least, most = _DETOUR_THAT_SHOWS_FEET
        if unit == "metres" and least < ratios[unit] < most:
            unit, scales[FEET] = FEET, np.full(2, _KM_PER_FOOT)
        return scales[unit], unit, Notice("note", f"The coordinates are taken as {unit}, which fits the cable lengths.")
    text = "The coordinates do not fit the cable lengths, so they look like a diagram. Distances are scaled to fit."
    return np.full(2, ratios["kilometres"]), DIAGRAM_UNITS, Notice("warning", text)


def km_per_unit_on_earth(points: Floats) -> Floats | None:
    """From the coordinates alone, so that lengths can be held against it. None if they may be a drawing."""
    known = points[~np.isnan(points[:, 0])]
    offset = np.abs(known).min(axis=0)
    if offset.max() < _LEAST_OFFSET_IN_WIDTHS * np.ptp(known, axis=0).max():
        return None
    if _may_be_degrees(known) and offset[1] > _LEAST_LATITUDE:
        return _scales(known)["degrees"]
    return _scales(known)["metres"] if offset.max() > _LEAST_OFFSET_M else None


def _may_be_degrees(known: Floats) -> bool:
    return bool((np.abs(known).max(axis=0) <= [180, 90]).all() and np.ptp(known, axis=0).max() <= MOST_DEGREES_ACROSS)


def _scales(known: Floats) -> dict[str, Floats]:
    latitude = math.radians(float(np.median(known[:, 1]))) if len(known) else 0
    return {
        "metres": np.full(2, 1e-3),
        "kilometres": np.ones(2),
        "degrees": _KM_PER_DEGREE * np.array([abs(math.cos(latitude)), 1]),
    }
