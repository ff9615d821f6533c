"""The sheets of Vision's diagram, side by side in one plane, and the points in a drawing."""

import math
import re

from netrel.formats.importing.log import Log
from netrel.formats.importing.remarks import UNREADABLE_COORDINATES
from netrel.formats.vision.records import Fields, Record, to_number
from netrel.problems import Harm

Point = tuple[float, float]

_SHEET_GAP = 200
# The other symbols are circles, squares and the like, which branches meet at the centre. The default is a circle.
_DIRECTION_OF_BAR: dict[float, Point] = {1: (0, 1), 2: (1, 0)}
_REACH_PER_SIZE = 10
_POINT = re.compile(r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)")


class Sheets:
    """A node that is on several sheets goes with the first."""

    def __init__(self, nodes: list[Record], log: Log) -> None:
        drawn = {node: point for node in nodes if (point := point_in(node, node.first("Presentation"), "X", "Y", log))}
        self.sheet_of = {node: _sheet(node.first("Presentation")) for node in drawn}
        by_sheet: dict[str, list[Point]] = {}
        for node, point in drawn.items():
            reach, _ = bar_reach(node)
            by_sheet.setdefault(self.sheet_of[node], []).extend((point[0] + side, point[1]) for side in (-reach, reach))
        self._shift: dict[str, Point] = {}
        corner = None
        for sheet, points in by_sheet.items():
            xs, ys = zip(*points, strict=True)
            left, top = corner or (min(xs), min(ys))
            self._shift[sheet] = left - min(xs), top - min(ys)
            corner = left + max(xs) - min(xs) + _SHEET_GAP, top
        self.count = len(by_sheet)
        self.centres = {node: self.placed(point, node) for node, point in drawn.items()}

    def placed(self, point: Point, node: Record) -> Point:
        """A point on the sheet of `node`. On a screen, y runs down."""
        (x, y), (right, down) = point, self._shift[self.sheet_of[node]]
        return x + right, -y - down

    def drawing(self, part: Record, *nodes: Record) -> Fields | None:
        """That of a branch or element on the sheet that has all these nodes."""
        sheets = {self.sheet_of.get(node) for node in nodes}
        return next((drawing for drawing in part.all("Presentation") if {_sheet(drawing)} == sheets), None)

    def corners(self, branch: Record, start: Record, end: Record) -> list[Point]:
        """Each of the two lists in a drawing starts at a node."""
        if not (drawing := self.drawing(branch, start, end)):
            return []
        corners = points_in(drawing, "FirstCorners") + points_in(drawing, "SecondCorners")[::-1]
        return [self.placed(corner, start) for corner in corners]


def bar_reach(node: Record) -> Point:
    """From its centre to an end, to the right and up. A node that is no bar has none."""
    drawing = node.first("Presentation")
    right, up = _DIRECTION_OF_BAR.get(to_number(drawing.text("Symbol")), (0, 0))
    size = to_number(drawing.text("Size"))
    reach = _REACH_PER_SIZE * (size if size > 0 else 1)
    return right * reach, up * reach


def _sheet(drawing: Fields) -> str:
    return drawing.reference("Sheet") or drawing.reference("SheetNumber")


def point_in(owner: Record, fields: Fields, x_key: str, y_key: str, log: Log) -> Point | None:
    x, y = (to_number(fields.text(key) or "0") for key in (x_key, y_key))
    return (x, y) if are_readable([(x, y)], owner, log) and (x or y) else None  # an export writes 0 for none


def points_in(fields: Fields, key: str) -> list[Point]:
    """NaN where the text is broken."""
    text = fields.text(key)
    if _POINT.sub("", text).strip("{} "):
        return [(math.nan, math.nan)]
    return [(to_number(x), to_number(y)) for x, y in _POINT.findall(text)]


def are_readable(points: list[Point], owner: Record, log: Log) -> bool:
    if any(math.isnan(x + y) for x, y in points):
        log.note(UNREADABLE_COORDINATES, owner.id, Harm.SLIGHT)
        return False
    return True


def as_wkt(points: list[Point]) -> str:
    """A point that repeats the one before it is dropped, but a line keeps two."""
    kept = [point for before, point in zip([None, *points], points, strict=False) if point != before]
    text = ", ".join(f"{x:.15g} {y:.15g}" for x, y in (kept if len(kept) > 1 else points[:2]))
    return f"LINESTRING ({text})" if len(points) > 1 else f"POINT ({text})"
