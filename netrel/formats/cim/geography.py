"""Where points lie and how lines run, in one coordinate system."""

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from netrel.formats.cim.inventory import Inventory
from netrel.formats.cim.points import Points
from netrel.formats.cim.reading.model import Model
from netrel.formats.cim.terminals import Terminals
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import expand, look_up, offsets, running_total, total_by
from netrel.network.coordinates import MOST_DEGREES_ACROSS
from netrel.problems import Harm

if TYPE_CHECKING:
    from pyproj import CRS

_DEGREES = "EPSG:4326"


class Geography:
    def __init__(self, model: Model, terminals: Terminals, inventory: Inventory, points: Points) -> None:
        self._model, self._terminals = model, terminals
        positions, location = model.links("PositionPoint.Location", "Location.PositionPoints")
        xy = np.column_stack([model.numbers(f"PositionPoint.{axis}Position", positions) for axis in "xy"])
        order = np.lexsort((model.numbers("PositionPoint.sequenceNumber", positions), location))
        order = order[np.isfinite(xy[order]).all(axis=1) & xy[order].any(axis=1)]  # 0, 0 is written for unknown
        self._system: CRS | None = None
        self._xy, location = self._in_one_system(xy[order], location[order])
        self._first = offsets(location, model.count)
        self._centres = np.column_stack([total_by(location, axis, model.count) for axis in self._xy.T])
        self.point_xy = self._place_points(inventory, points)

    @property
    def crs(self) -> str | None:
        return None if self._system is None else self._system.to_string()

    def _in_one_system(self, xy: Floats, location: Ints) -> tuple[Floats, Ints]:
        """The one that most positions are in. Those of a drawing are left out if there are real ones."""
        from pyproj import Transformer

        model = self._model
        named, of_position = np.unique(model.linked("Location.CoordinateSystem", location), return_inverse=True)
        urns, of_named = np.unique(model.texts("CoordinateSystem.crsUrn", named), return_inverse=True)
        of_position = of_named[of_position]
        systems = {number: self._system_named(urn, xy[of_position == number]) for number, urn in enumerate(urns)}
        known = {number: system for number, system in systems.items() if system is not None}
        if not known:
            return xy, location
        self._system = known[max(known, key=lambda number: (of_position == number).sum())]
        for number, system in known.items():
            if system != self._system:
                rows, transformer = of_position == number, Transformer.from_crs(system, self._system, always_xy=True)
                xy[rows] = np.column_stack(transformer.transform(*xy[rows].T))
        is_kept = np.isin(of_position, list(known)) & np.isfinite(xy).all(axis=1)
        if not is_kept.all():
            model.log.note(
                "Positions in no known coordinate system are left out, as others are in one.", harm=Harm.SLIGHT
            )
        return xy[is_kept], location[is_kept]

    def _system_named(self, urn: str, xy: Floats) -> "CRS | None":
        from pyproj import CRS
        from pyproj.exceptions import CRSError

        code = re.search(r"EPSG\b.*?(\d+)\W*$", urn, re.IGNORECASE)
        if not code and not re.search(r"WGS.?84|CRS.?84", urn, re.IGNORECASE):
            return None
        fits_degrees = bool((np.abs(xy) <= [180, 90]).all())
        is_small = bool(np.ptp(xy, axis=0).max() < MOST_DEGREES_ACROSS)
        try:
            system = CRS.from_epsg(int(code[1])) if code else CRS(_DEGREES)
            if (system.is_geographic and fits_degrees) or (system.is_projected and not fits_degrees):
                return system
        except CRSError:
            pass
        fits_degrees &= is_small  # or else it is a drawing
        taken = "They are taken as longitude and latitude." if fits_degrees else "Set [map] crs."
        self._model.log.warn(f"The coordinates do not fit the system that is named, {{}}. {taken}", urn, Harm.SLIGHT)
        return CRS(_DEGREES) if fits_degrees else None

    def _spans(self, objects: Ints) -> tuple[Ints, Ints, Ints]:
        """Each one's location, and where its positions start and stop."""
        location = self._model.linked("PowerSystemResource.Location", objects, "Location.PowerSystemResources")
        return location, look_up(self._first[:-1], location, 0), look_up(self._first[1:], location, 0)

    def _centre_of(self, objects: Ints) -> Floats:
        location, start, stop = self._spans(objects)
        return self._centres[location] / np.where(stop > start, stop - start, np.nan)[:, None]

    def _place_points(self, inventory: Inventory, points: Points) -> Floats:
        """From the best that each has: what stands there, its station, the ends of its lines, or its switches."""
        terminals = self._terminals
        xy = np.full((points.count, 2), np.nan)
        if not len(self._xy):
            return xy

        def fill(at: Ints, positions: Floats) -> None:
            new = np.isnan(xy[at, 0]) & ~np.isnan(positions[:, 0])
            xy[at[new][::-1]] = positions[new][::-1]

        def fill_past_switches() -> None:
            known = np.flatnonzero(~np.isnan(xy[:, 0]))
            of_switchgear = np.full((points.count, 2), np.nan)
            of_switchgear[points.switchgear[known]] = xy[known]
            fill(np.arange(points.count), of_switchgear[points.switchgear])

        standing = np.concatenate(
            [inventory[role] for role in ("busbar", "joint", "load", "source", "machine", "inverter")]
        )
        fill(terminals.points(standing), self._centre_of(standing))
        fill(np.arange(points.count), self._centre_of(points.station))
        fill_past_switches()

        _, start, stop = self._spans(inventory["line"])
        lines, start, stop = (values[stop - start > 1] for values in (inventory["line"], start, stop))
        at, ends = [terminals.points(lines, number) for number in (0, 1)], self._xy[[start, stop - 1]]
        fill(*_where_routes_meet(at, ends))
        is_reversed = _runs_backwards(xy[at], ends)
        for side in (0, 1):
            fill(at[side], np.where(is_reversed[:, None], ends[1 - side], ends[side]))

        # Some writers give a position for each terminal, and others one for the whole.
        _, start, stop = self._spans(terminals.equipment)
        number = np.arange(len(start)) - terminals.rows(terminals.equipment)
        per_terminal = stop - start == terminals.count_of(terminals.equipment)
        fill(terminals.point[per_terminal], self._xy[(start + number)[per_terminal]])
        fill(terminals.point, self._centre_of(terminals.equipment))
        fill_past_switches()
        return xy

    def routes(self, lines: Ints) -> np.ndarray:
        """As WKT from the first terminal to the second. Blank for a straight line, which the nodes give."""
        import shapely

        _, start, stop = self._spans(lines)
        routes, bent = np.full(len(lines), "", dtype=object), np.flatnonzero(stop - start > 2)
        if len(bent):
            start, stop = start[bent], stop[bent]
            at = [self._terminals.points(lines[bent], number) for number in (0, 1)]
            route, position = expand(start, stop)
            backwards = _runs_backwards(self.point_xy[at], self._xy[[start, stop - 1]])
            position = np.where(backwards[route], (start + stop - 1)[route] - position, position)
            routes[bent] = shapely.to_wkt(shapely.linestrings(self._xy[position], indices=route), rounding_precision=-1)
        return routes

    def route_km(self, lines: Ints) -> Floats:
        """NaN without a route, or without a coordinate system."""
        _, start, stop = self._spans(lines)
        along = running_total(self._km_between(self._xy[:-1], self._xy[1:]))
        has_route, km = stop - start > 1, np.full(len(lines), np.nan)
        km[has_route] = along[stop[has_route] - 1] - along[start[has_route]]
        return km

    def straight_km(self, lines: Ints) -> Floats:
        return self._km_between(*(self.point_xy[self._terminals.points(lines, number)] for number in (0, 1)))

    def _km_between(self, start: Floats, end: Floats) -> Floats:
        from pyproj import Geod

        if self._system is None:
            return np.full(len(start), np.nan)
        if self._system.is_geographic:
            return Geod(ellps="WGS84").inv(*start.T, *end.T)[2] / 1e3
        return np.hypot(*(end - start).T) * self._system.axis_info[0].unit_conversion_factor / 1e3


def _where_routes_meet(at: list[Ints], ends: Floats) -> tuple[Ints, Floats]:
    """A route may be drawn in either direction, so a point lies where two or more of its routes have an end."""
    choices = pd.concat(
        pd.DataFrame({"point": at[side], "x": ends[end, :, 0], "y": ends[end, :, 1], "forwards": side == end})
        for side in (0, 1)
        for end in (0, 1)
    )
    votes = choices.groupby(["point", "x", "y"])["forwards"].agg(["size", "sum"]).reset_index()
    votes = votes[votes["size"] > 1].sort_values(["size", "sum"], ascending=False, kind="stable")
    return votes["point"].to_numpy(), votes[["x", "y"]].to_numpy()


def _runs_backwards(points: Floats, ends: Floats) -> np.ndarray:
    """Both are by side, route and axis."""
    forwards, backwards = (np.nansum(np.linalg.norm(points - way, axis=2), axis=0) for way in (ends, ends[::-1]))
    return backwards < forwards
