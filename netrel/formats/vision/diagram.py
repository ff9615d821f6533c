"""Vision's own drawing of the grid, as the WKT of the `diagram` columns."""

import math
from typing import NamedTuple

from netrel.formats.importing.log import Log
from netrel.formats.vision.records import Record
from netrel.formats.vision.sheets import Point, Sheets, are_readable, as_wkt, bar_reach, point_in, points_in

_CORNERS_OF_WINDING = ("FirstCorners", "SecondCorners", "ThirdCorners")


class _Shape(NamedTuple):
    """The ends of a bar, which for any other symbol are the same."""

    low: Point
    high: Point

    def nearest(self, point: Point) -> Point:
        x, y = (min(max(value, low), high) for value, low, high in zip(point, self.low, self.high, strict=True))
        return x, y

    def distance(self, point: Point) -> float:
        return math.dist(point, self.nearest(point))


class Diagram:
    """Each method gives None for what is not drawn."""

    def __init__(self, sheets: Sheets, log: Log) -> None:
        self._sheets, self._log = sheets, log
        self._shapes = {node: _shape(node, centre) for node, centre in sheets.centres.items()}

    def node(self, node: Record) -> str | None:
        shape = self._shapes.get(node)
        return as_wkt(list(dict.fromkeys(shape))) if shape else None

    def branch(self, branch: Record, start: Record, end: Record) -> str | None:
        corners = self._sheets.corners(branch, start, end)
        if not corners or not are_readable(corners, branch, self._log):
            return None
        first, last = self._shapes[start], self._shapes[end]
        corners = min(corners, corners[::-1], key=lambda way: first.distance(way[0]) + last.distance(way[-1]))
        return as_wkt([first.nearest(corners[0]), *corners, last.nearest(corners[-1])])

    def symbol(self, part: Record, node: Record) -> str | None:
        """Where a three-winding transformer or a transformer load stands, on the sheet of `node`."""
        centre = self._centre(part, node)
        return as_wkt([centre]) if centre else None

    def leg(self, part: Record, node: Record, side: int, source: Record) -> str | None:
        """Between the symbol on the sheet of `source` and the node at one side. It runs away from `source`."""
        centre, drawing = self._centre(part, source), self._sheets.drawing(part, source, node)
        if not centre or not drawing:
            return None
        corners = [self._sheets.placed(corner, node) for corner in points_in(drawing, _CORNERS_OF_WINDING[side])]
        if not are_readable(corners, part, self._log):
            return None
        points = [self._shapes[node].nearest([*corners, centre][0]), *corners, centre]
        return as_wkt(points if node is source else points[::-1])

    def _centre(self, part: Record, node: Record) -> Point | None:
        drawing = self._sheets.drawing(part, node)
        point = point_in(part, drawing, "X", "Y", self._log) if drawing else None
        return self._sheets.placed(point, node) if point else None


def _shape(node: Record, centre: Point) -> _Shape:
    (x, y), (right, up) = centre, bar_reach(node)
    return _Shape((x - right, y - up), (x + right, y + up))
