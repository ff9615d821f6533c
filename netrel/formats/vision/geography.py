"""Where nodes lie and how branches run: on the map, or else in the diagram."""

import math

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import NO_COORDINATES
from netrel.formats.vision.records import Record
from netrel.formats.vision.sheets import Point, Sheets, are_readable, as_wkt, point_in, points_in
from netrel.problems import Harm


class Geography:
    def __init__(self, nodes: list[Record], sheets: Sheets, log: Log) -> None:
        self._sheets, self._log = sheets, log
        on_map = {node: point for node in nodes if (point := point_in(node, node.general, "GX", "GY", log))}
        self._uses_map = 2 * len(on_map) >= len(sheets.centres)
        self.points = on_map if self._uses_map else sheets.centres
        if not self._uses_map:
            reason = "Most nodes have no" if on_map else "There is no"
            several = ", with its sheets side by side" if sheets.count > 1 else ""
            log.note(f"{reason} GX and GY, so the coordinates are those of the diagram{several}.", harm=Harm.ROUTINE)
        for node in nodes:
            if self.points and node not in self.points:
                log.note(NO_COORDINATES, node.id, Harm.SLIGHT)

    def route(self, branch: Record, start: Record, end: Record) -> str | None:
        """As WKT, from `start` to `end`."""
        points = self._on_map(branch) if self._uses_map else self._sheets.corners(branch, start, end)
        if not are_readable(points, branch, self._log) or len(set(points)) < 2:
            return None
        if start in self.points and math.dist(points[-1], self.points[start]) < math.dist(
            points[0], self.points[start]
        ):
            points.reverse()
        if not self._uses_map:  # a branch is drawn from the edge of a busbar, and a node is its centre
            points = [self.points[start], *points, self.points[end]]
        return as_wkt(points)

    def _on_map(self, branch: Record) -> list[Point]:
        pieces = [points_in(fields, "Coordinates") for fields in branch.all("GeoCablePart")]
        if not any(pieces):
            pieces = [points_in(fields, "Coordinates") for fields in branch.all("Geo")]
        route: list[Point] = []
        for count, piece in enumerate(filter(None, pieces)):
            if route:  # each part may have been digitised in either direction
                ways = [
                    (so_far, more)
                    for so_far in (route, route[::-1])[: 1 + (count == 1)]
                    for more in (piece, piece[::-1])
                ]
                route, piece = min(ways, key=lambda way: math.dist(way[0][-1], way[1][0]))
            route = route + piece
        return route
