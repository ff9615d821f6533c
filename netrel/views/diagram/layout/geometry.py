"""The nodes and wires of one sheet."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from netrel.graph.arrays import NONE

STEP_PT = 9  # one step of the lattice, at full size
SIDES_OF_A_DOT = 4  # a node with more wires is a bar
CLEARANCE = 2  # from a node to the nearest wire that is not its own

Point = tuple[int, int]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)


class Span(NamedTuple):
    """A busbar from end to end, or a station's dot, of which the ends are the same."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def between(cls, one: Point, other: Point) -> "Span":
        return cls(min(one[0], other[0]), min(one[1], other[1]), max(one[0], other[0]), max(one[1], other[1]))

    @property
    def is_bar(self) -> bool:
        return self.left != self.right or self.top != self.bottom

    @property
    def centre(self) -> Point:
        return (self.left + self.right) // 2, (self.top + self.bottom) // 2

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] <= self.right and self.top <= point[1] <= self.bottom

    def points(self) -> list[Point]:
        return [(x, y) for x in range(self.left, self.right + 1) for y in range(self.top, self.bottom + 1)]


class Wire(NamedTuple):
    """A branch from the node `start` to the node `end`, or to an arrow if that node is on another sheet."""

    branch: int
    start: int
    end: int
    corners: list[Point]
    coil: Point | None = None  # the place for the symbol of a transformer or reactor, if one was kept free

    @property
    def leaves_sheet(self) -> bool:
        return self.end == NONE

    def ends(self) -> list[tuple[int, list[Point]]]:
        """Each node that it meets on the sheet, with the first stretch from there."""
        return [(self.start, self.corners[:2]), *[(self.end, self.corners[:-3:-1])] * (not self.leaves_sheet)]

    def stretches(self) -> Iterator[tuple[Point, Point]]:
        return pairwise(self.corners)


@dataclass(eq=False)
class Geometry:
    nodes: dict[int, Span] = field(default_factory=dict)
    wires: list[Wire] = field(default_factory=list)
    # Bars of a double busbar, which the bays of the other bar pass under.
    stacked: set[int] = field(default_factory=set)
    kept_for_labels: list[Box] = field(default_factory=list)
    is_own: bool = False  # it is, or has grown from, the drawing that came with the network

    def bounds(self) -> Span:
        points = [corner for wire in self.wires for corner in wire.corners]
        points += [end for span in self.nodes.values() for end in (span[:2], span[2:])]
        xs, ys = zip(*points, strict=True)
        return Span(min(xs), min(ys), max(xs), max(ys))


def direction(start: Point, end: Point) -> Point:
    return (end[0] > start[0]) - (end[0] < start[0]), (end[1] > start[1]) - (end[1] < start[1])


def corners_of(points: list[Point]) -> list[Point]:
    """Without those that repeat, or lie on a straight stretch."""
    corners = points[:1]
    for point in points[1:]:
        if point == corners[-1]:
            continue
        way = direction(corners[-1], point)
        if len(corners) > 1 and 0 in way and way == direction(corners[-2], corners[-1]):
            corners.pop()
        corners.append(point)
    return corners
