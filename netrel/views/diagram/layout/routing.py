"""Routes for ties: at right angles, around nodes and labels, and never along another wire."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from netrel.views.diagram.layout.geometry import Box, Geometry, Point, Span, Wire, corners_of, direction

MOST_ROUTES = 150  # ties on one sheet: more are a tangle, and take long
_LEAD = 2  # a wire leaves its node straight for so many steps, which is where its switch goes
_MARGIN, _WINDOWS = 16, (14, 60, 400)
_MOST_POINTS_SEARCHED = 1_000_000  # which take a second or two, and half a gigabyte
# In steps of wire.
_BEND, _CROSSING, _BESIDE_A_WIRE, _BESIDE_A_BAY, _SIDE_OF_A_DOT = 3, 24, 0.3, 8, 7
_UNDER_A_BAR = 1  # for each of the three steps
_WAYS = (0, 1), (1, 0), (-1, 0), (0, -1)
_ACROSS, _DOWN = 0, 1


class Port(NamedTuple):
    point: Point
    way: Point
    is_on_a_bar: bool = False

    def after(self, steps: int) -> Point:
        return self.point[0] + steps * self.way[0], self.point[1] + steps * self.way[1]

    @property
    def layer(self) -> int:
        return _DOWN if self.way[1] else _ACROSS


def ports_of(span: Span) -> list[Port]:
    ports = (Port(point, way, span.is_bar) for point in span.points() for way in _WAYS)
    return [port for port in ports if not span.holds(port.after(1))]


class Board:
    """Which points of a sheet are taken. A wire may cross a point that is only taken in the other direction."""

    def __init__(self, geometry: Geometry) -> None:
        bounds = geometry.bounds()
        self._left, self._top = bounds.left - _MARGIN, bounds.top - _MARGIN
        shape = bounds.right - bounds.left + 2 * _MARGIN + 1, bounds.bottom - bounds.top + 2 * _MARGIN + 1
        self._taken = np.zeros((2, *shape), dtype=bool)
        self._is_underpass = np.zeros(shape, dtype=bool)
        for node, span in geometry.nodes.items():
            self.add_node(span, can_pass_under=node in geometry.stacked)
        for wire in geometry.wires:
            self.add_wire(wire)
        for box in geometry.kept_for_labels:
            self.block(box)

    def _cut(self, box: Box | Span) -> tuple[slice, slice]:
        return (
            slice(max(math.ceil(box.left) - self._left, 0), max(math.floor(box.right) - self._left + 1, 0)),
            slice(max(math.ceil(box.top) - self._top, 0), max(math.floor(box.bottom) - self._top + 1, 0)),
        )

    def block(self, box: Box | Span) -> None:
        self._taken[:, *self._cut(box)] = True

    def add_node(self, span: Span, *, can_pass_under: bool = False) -> None:
        """No wire runs past it at one step's distance, as that is where its switches are."""
        left, top, right, bottom = span
        if can_pass_under:
            self._is_underpass[self._cut(Box(*span).grown(1))] = True
        if not (can_pass_under and left == right):
            self._taken[_ACROSS, *self._cut(Span(left, top - 1, right, bottom + 1))] = True
        if not (can_pass_under and top == bottom):
            self._taken[_DOWN, *self._cut(Span(left - 1, top, right + 1, bottom))] = True

    def add_wire(self, wire: Wire) -> None:
        for start, end in wire.stretches():
            if 0 in (way := direction(start, end)):
                self._taken[Port(start, way).layer, *self._cut(Span.between(start, end))] = True
            else:  # slanting, in a drawing of the user's
                for x, y in np.linspace(start, end, 2 * int(math.dist(start, end)) + 1).tolist():
                    self._taken[
                        int(abs(end[1] - start[1]) > abs(end[0] - start[0])), *self._cut(Box(x, y, x, y).grown(0.5))
                    ] = True
        for corner in wire.corners:
            self.block(Span(*corner, *corner))
        for start, end in (wire.corners[:2], wire.corners[:-3:-1]):
            switch = Port(start, direction(start, end)).after(1)
            self.block(Span(*switch, *switch))
        if wire.coil:
            self.block(Box(*wire.coil, *wire.coil).grown(1))

    def _is_taken(self, layer: int, point: Point) -> bool:
        x, y = point[0] - self._left, point[1] - self._top
        return not (0 <= x < self._taken.shape[1] and 0 <= y < self._taken.shape[2]) or self._taken[layer, x, y]

    def free_place(self, near: Point, room: Span) -> Point | None:
        """The nearest point around which `room` is empty."""
        from scipy.ndimage import maximum_filter

        size = room.right - room.left + 1, room.bottom - room.top + 1
        xs, ys = self._cut(Box(*near, *near).grown(_WINDOWS[-1]))
        is_taken = maximum_filter(self._taken[:, xs, ys].any(axis=0), size, mode="constant", cval=True)
        corner = np.array([xs.start + self._left, ys.start + self._top])
        places = np.argwhere(~is_taken) + corner - np.array(size) // 2 - room[:2]
        if not len(places):
            return None
        # In line with its neighbour, a wire needs no bend.
        gaps = np.abs(places - near)
        x, y = places[np.argmin(gaps.sum(axis=1) + _BEND * gaps.all(axis=1))].tolist()
        return x, y

    def route(self, starts: list[Port], ends: list[Port]) -> list[Point] | None:
        """The corners of the cheapest way from any of `starts` to any of `ends`."""
        starts, ends = ([port for port in ports if self._is_free(port)] for ports in (starts, ends))
        if not starts or not ends:
            return None
        xs, ys = zip(*(port.after(_LEAD) for port in (*starts, *ends)), strict=True)
        for reach in _WINDOWS:
            if found := self._route_within(Box(min(xs), min(ys), max(xs), max(ys)).grown(reach), starts, ends):
                return found
        return None

    def _is_free(self, port: Port) -> bool:
        return not any(self._is_taken(port.layer, port.after(steps)) for steps in range(1, _LEAD + 1))

    def _cost_of_port(self, port: Port, closes_a_ring: bool) -> float:
        """A ring closes below its last stations, if it can."""
        if not port.is_on_a_bar:
            return 1.0 + _SIDE_OF_A_DOT * (closes_a_ring and port.layer == _ACROSS)
        (x, y), (right, down) = port.after(1), port.way
        is_crowded = any(self._is_taken(port.layer, (x + side * down, y + side * right)) for side in (-1, 1))
        return 1.0 + _BESIDE_A_BAY * is_crowded

    def _route_within(self, window: Box, starts: list[Port], ends: list[Port]) -> list[Point] | None:
        """Every point is there twice, once for going across and once for going down, so that a bend has a cost."""
        xs, ys = self._cut(window)
        if self._taken[0, xs, ys].size > _MOST_POINTS_SEARCHED:
            return None
        taken = self._taken[:, xs, ys].copy()
        corner = xs.start + self._left, ys.start + self._top
        number = np.arange(taken.size).reshape(taken.shape)

        def number_of(port: Port, steps: int) -> int:
            x, y = port.after(steps)
            return int(number[port.layer, x - corner[0], y - corner[1]])

        cost = 1.0 + np.where(self._is_underpass[xs, ys], _UNDER_A_BAR, _CROSSING) * taken[::-1]
        cost[_ACROSS, :, 1:-1] += _BESIDE_A_WIRE * (taken[_ACROSS, :, 2:] | taken[_ACROSS, :, :-2])
        cost[_DOWN, 1:-1] += _BESIDE_A_WIRE * (taken[_DOWN, 2:] | taken[_DOWN, :-2])
        taken.flat[[number_of(port, 1) for port in (*starts, *ends)]] = True  # no way back along the lead
        neighbours = [
            (number[_ACROSS, :-1], number[_ACROSS, 1:], 0),
            (number[_DOWN, :, :-1], number[_DOWN, :, 1:], 0),
            (number[_ACROSS], number[_DOWN], _BEND),
        ]
        source, target = taken.size, taken.size + 1
        tails = [np.full(len(starts), source), np.array([number_of(port, _LEAD) for port in ends])]
        heads = [np.array([number_of(port, _LEAD) for port in starts]), np.full(len(ends), target)]
        closes_a_ring = not (starts[0].is_on_a_bar or ends[0].is_on_a_bar)
        costs = [np.array([self._cost_of_port(port, closes_a_ring) for port in ports]) for ports in (starts, ends)]
        costs[0] += cost.flat[heads[0]]
        for one, other, extra in neighbours:
            is_free = ~taken.flat[one] & ~taken.flat[other]
            for tail, head in pairwise((one[is_free], other[is_free], one[is_free])):
                tails.append(tail)
                heads.append(head)
                costs.append(np.full(len(head), extra) if extra else cost.flat[head])
        graph = csr_array((np.concatenate(costs), (np.concatenate(tails), np.concatenate(heads))), (target + 1,) * 2)
        before = dijkstra(graph, indices=source, return_predecessors=True)[1]
        if before[target] < 0:
            return None
        path = [int(before[target])]
        while before[path[-1]] != source:
            path.append(int(before[path[-1]]))
        start = starts[heads[0].tolist().index(path[-1])]
        end = ends[tails[1].tolist().index(path[0])]
        _, across, down = np.unravel_index(path[::-1], taken.shape)
        between = list(zip((across + corner[0]).tolist(), (down + corner[1]).tolist(), strict=True))
        return corners_of([start.point, *between, end.point])
