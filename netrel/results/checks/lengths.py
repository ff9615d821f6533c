"""Cable lengths that the coordinates contradict."""

from collections.abc import Iterator

import numpy as np

from netrel.graph.array_types import Flags, Floats
from netrel.network.coordinates import DIAGRAM_UNITS, FEET, km_per_unit, km_per_unit_on_earth, node_coordinates
from netrel.network.network import Network
from netrel.problems import Harm, Notice, count_of
from netrel.results.causes import named

# A route may go round a river, but not this many times the straight distance, nor be much shorter than that.
_MOST_DETOUR, _LEAST_SHARE_OF_DISTANCE = 8, 0.4
_LEAST_SHARE_IN_FEET = 0.25  # coordinates in feet, taken as metres, make every cable seem 0.3 times as long
_NEGLIGIBLE_EXCESS_KM, _NEGLIGIBLE_SHORTFALL_KM = 3, 0.5
# On a map this share of the cables is within a factor 2 of the usual detour. In a drawing it is less.
_USUAL_ON_A_MAP = 0.7
_FEW_SLIPS, _RARE_SHARE = 3, 0.01
_HALF_THE_EQUATOR_KM = 20_000


def lengths_against_coordinates(network: Network) -> Iterator[Notice]:
    grid, points = network.grid, node_coordinates(network)
    length_km = network.column("branches", "length_km").to_numpy()
    span = points[grid.branch_from] - points[grid.branch_to]
    measured = grid.branch_is_line & (length_km >= 0) & (np.abs(span).sum(axis=1) > 0)
    if not measured.any():
        return
    fitted, unit, _ = km_per_unit(network)
    scale = fitted if network.settings.map.crs else km_per_unit_on_earth(points)
    is_on_earth, may_be_short = scale is not None, True
    if scale is None:
        scale = fitted
        if unit == "kilometres" and np.nanmax(np.abs(points)) > _HALF_THE_EQUATOR_KM:
            scale = scale / 1000  # they fit only because the lengths are in metres too
        may_be_short = unit != DIAGRAM_UNITS
    elif unit == FEET:
        scale = fitted
    distance_km = np.hypot(*(span * scale).T)
    if not is_on_earth and not _is_to_scale(length_km[measured] / distance_km[measured]):
        return
    too_long = measured & (length_km > np.maximum(_MOST_DETOUR * distance_km, distance_km + _NEGLIGIBLE_EXCESS_KM))
    too_long[too_long] = length_km[too_long] > _MOST_DETOUR * _route_km(network, too_long, scale)
    too_short = measured & (
        length_km < np.minimum(_LEAST_SHARE_OF_DISTANCE * distance_km, distance_km - _NEGLIGIBLE_SHORTFALL_KM)
    )
    # In a drawing, short cables such as ties are drawn long. On a map that is a rare slip.
    is_rare = too_short.sum() <= max(_FEW_SLIPS, _RARE_SHARE * measured.sum())
    if not network.settings.map.crs and not (may_be_short and is_rare):
        too_short &= is_on_earth & (length_km < _LEAST_SHARE_IN_FEET * distance_km)
    for wrong, how, question in (
        (too_long, "longer", "Is it in metres? It must be in km."),
        (too_short, "shorter", "Is a digit missing?"),
    ):
        if wrong.any():
            rows = np.flatnonzero(wrong)
            rows = rows[np.argsort(-np.abs(length_km - distance_km)[rows], kind="stable")]
            others = f" So are {named(network, 'branches', rows[1:])}." if len(rows) > 1 else ""
            is_much_of_it = 4 * np.abs(length_km - distance_km)[rows].sum() > distance_km[measured].sum()
            yield Notice(
                "warning",
                f"{count_of(len(rows), 'branch is', 'branches are')} far {how} than the coordinates suggest: "
                f"{named(network, 'branches', rows[:1])} has a length_km of {length_km[rows[0]]:g}, and its ends are "
                f"{distance_km[rows[0]]:.2f} km apart.{others} {question} Otherwise check x and y.",
                Harm.GRAVE if is_much_of_it else Harm.USUAL,
            )


def _is_to_scale(detour: Floats) -> bool:
    usual = np.median(detour)
    return bool(np.mean((detour > usual / 2) & (detour < 2 * usual)) >= _USUAL_ON_A_MAP)


def _route_km(network: Network, branches: Flags, scale: Floats) -> Floats:
    """0 without a route."""
    routes = network.column("branches", "geometry")[branches]
    if not (routes != "").any():
        return np.zeros(len(routes))
    import shapely

    lines = shapely.from_wkt(routes.to_numpy(dtype=object), on_invalid="ignore")
    return np.nan_to_num(shapely.length(shapely.transform(lines, lambda points: points * scale)))
