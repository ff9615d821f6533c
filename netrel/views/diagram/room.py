"""Which parts of a sheet are taken, for finding a place for a label or a symbol."""

import math
from collections import defaultdict
from functools import lru_cache

from netrel.views.diagram.layout.geometry import Box, Point
from netrel.views.diagram.sheet import Place

_WIRE_HALF_WIDTH, _SQUARE = 0.15, 6


class Room:
    """The boxes that are taken, filed by the squares that they touch."""

    def __init__(self) -> None:
        self._by_square: dict[Point, list[Box]] = defaultdict(list)

    def take(self, box: Box) -> None:
        for square in _squares(box):
            self._by_square[square].append(box)

    def is_free(self, box: Box) -> bool:
        left, top, right, bottom = box
        for square in _squares(box):
            for other in self._by_square.get(square, ()):
                if other[0] < right and other[2] > left and other[1] < bottom and other[3] > top:
                    return False
        return True

    def take_line(self, start: Place, end: Place) -> None:
        """A slanting one in short pieces, so that it does not take the whole rectangle around it."""
        count = 1 if start[0] == end[0] or start[1] == end[1] else math.ceil(2 * math.dist(start, end))
        for at in range(count):
            xs, ys = ([a + (b - a) * share / count for share in (at, at + 1)] for a, b in zip(start, end, strict=True))
            self.take(Box(min(xs), min(ys), max(xs), max(ys)).grown(_WIRE_HALF_WIDTH))


@lru_cache(maxsize=1 << 14)  # most boxes go into several rooms, and are the same after an edit
def _squares(box: Box) -> list[Point]:
    rows = range(int(box[1] // _SQUARE), int(box[3] // _SQUARE) + 1)
    return [(column, row) for column in range(int(box[0] // _SQUARE), int(box[2] // _SQUARE) + 1) for row in rows]
