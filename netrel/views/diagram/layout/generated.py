"""The layout that netrel makes itself: the tree in rows and columns, and then the ties around it."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate

from netrel.graph.arrays import NONE
from netrel.views.diagram.layout.cells import Outline, assign_cells
from netrel.views.diagram.layout.geometry import CLEARANCE, Box, Geometry, Point, Span, Wire, corners_of
from netrel.views.diagram.layout.label_spots import (
    BAR_OVERHANG,
    beside_arrow,
    beside_bay,
    beside_coil,
    room_around_node,
)
from netrel.views.diagram.layout.ordering import put_in_order
from netrel.views.diagram.layout.routing import MOST_ROUTES, Board, Port, ports_of
from netrel.views.diagram.layout.tree import Edge, Tree, Vertex
from netrel.views.diagram.parts import Parts

# Steps added between all rows and columns, while there are ties that find no way.
_EXTRA_ROOM = (0, 1, 3)
_INFEED_HEIGHT = 4


def generate(parts: Parts, nodes: list[int], left_out: set[int], sheet_name_of: Callable[[int], str]) -> Geometry:
    """Always succeeds: a tie that finds no way gets an arrow at each end."""
    tree = Tree(parts, nodes, set(), left_out)
    broken = {tie.branch for tie in tree.ties[MOST_ROUTES:]}
    while True:
        if broken:
            tree = Tree(parts, nodes, broken, left_out)
        put_in_order(tree)
        outline = assign_cells(tree)
        for extra_room in _EXTRA_ROOM:
            geometry, unrouted = _Placer(parts, tree, outline, extra_room, sheet_name_of).place()
            if not unrouted:
                return geometry
        broken |= unrouted


class _Placer:
    def __init__(
        self, parts: Parts, tree: Tree, outline: Outline, extra_room: int, sheet_name_of: Callable[[int], str]
    ) -> None:
        self._parts, self._tree, self._sheet_name_of = parts, tree, sheet_name_of
        self._vertices = list(tree.top.top_down())[1:]
        self._labels = [label for vertex in self._vertices for label in self._labels_of(vertex)]
        self._labels += [label for edge in tree.edges for label in self._feeder_name(edge)]
        # How far each column reaches to the left and the right, and each row up and down.
        left, right, up, down = (defaultdict[int, int](lambda: CLEARANCE) for _ in range(4))
        bar_rows = {vertex.row + at for vertex in self._vertices if vertex.is_bar for at in range(len(vertex.nodes))}
        for column, row, box in self._labels:
            # With nothing to the right of a bar, its name need not widen the feeder below.
            if row not in bar_rows or column < outline[row][1] or box.top > 1:
                right[column] = max(right[column], math.floor(box.right) + 1)
            up[row], down[row] = max(up[row], math.floor(-box.top) + 1), max(down[row], math.floor(box.bottom) + 1)
        for vertex in self._vertices:
            if vertex.is_bar:
                first, last = (vertex.column + offset for offset in vertex.bar_columns)
                left[first] = BAR_OVERHANG + CLEARANCE
                right[last] = max(right[last], BAR_OVERHANG + CLEARANCE)
                for row in range(vertex.row, vertex.row + len(vertex.nodes)):
                    up[row], down[row] = max(up[row], CLEARANCE + 1), max(down[row], CLEARANCE + 1)
        columns = [vertex.column + offset for vertex in self._vertices for offset in vertex.bar_columns]
        rows = range(max(vertex.row + len(vertex.nodes) for vertex in self._vertices) + 1)
        self._x = _spaced(range(min(columns), max(columns) + 1), left, right, extra_room)
        self._y = _spaced(rows, up, down, extra_room)

    def _labels_of(self, vertex: Vertex) -> list[tuple[int, int, Box]]:
        """The column and row of each, and its box as seen from there."""
        parts, column = self._parts, vertex.column + vertex.bar_columns[1]
        if vertex.far_node != NONE:
            boxes = [
                beside_arrow(
                    parts.far_label(vertex.branch, vertex.far_node, self._sheet_name_of(vertex.far_node)), (0, 0)
                )[0]
            ]
        elif not vertex.nodes:
            boxes = [beside_coil(parts.branch_label(vertex.branch), (0, 0))[0]]
        else:
            span = Span(-BAR_OVERHANG, 0, BAR_OVERHANG, 0) if vertex.is_bar else Span(0, 0, 0, 0)
            return [
                (column, row, box)
                for row, node in enumerate(vertex.nodes, vertex.row)
                if node not in parts.equipment.bay_points
                for box in room_around_node(parts.node_label(node, vertex.is_bar), span)
            ]
        return [(column, vertex.row, box) for box in boxes]

    def _feeder_name(self, edge: Edge) -> list[tuple[int, int, Box]]:
        if edge.is_tie or edge.branch not in self._parts.feeder_of_head or not edge.upper.nodes:
            return []
        box = beside_bay(self._parts.feeder_label(edge.branch), (0, 0), (0, 1))[0]
        return [(edge.lower.column, edge.upper.row + len(edge.upper.nodes) - 1, box)]

    def _point(self, vertex: Vertex, node: int = NONE) -> Point:
        return self._x[vertex.column], self._y[vertex.row + (vertex.nodes.index(node) if node != NONE else 0)]

    def place(self) -> tuple[Geometry, set[int]]:
        """Also gives the ties that found no way."""
        geometry = Geometry()
        for vertex in self._vertices:
            for node in vertex.nodes:
                first, last = (self._x[vertex.column + offset] for offset in vertex.bar_columns)
                overhang, (x, y) = BAR_OVERHANG * vertex.is_bar, self._point(vertex, node)
                geometry.nodes[node] = Span(first - overhang, y, last + overhang, y)
                if node in self._parts.infeeds and vertex.parent is self._tree.top and node == vertex.nodes[0]:
                    geometry.kept_for_labels.append(Box(x - 1, y - _INFEED_HEIGHT, x + 1, y - 1))
            geometry.stacked |= set(vertex.nodes) if len(vertex.nodes) > 1 else set()
        for column, row, box in self._labels:
            x, y = self._x[column], self._y[row]
            geometry.kept_for_labels.append(Box(x + box.left, y + box.top, x + box.right, y + box.bottom))
        geometry.wires = [self._hanging(edge, edge.lower) for edge in self._tree.edges if not edge.is_tie]
        return geometry, self._route_ties(geometry) if self._tree.ties else set()

    def _hanging(self, edge: Edge, down_to: Vertex) -> Wire:
        (x, y), foot = self._point(edge.upper, edge.upper_node), self._point(down_to)
        corners = corners_of([(foot[0] if edge.upper.is_bar else x, y), (foot[0], y), foot])
        coil = self._point(edge.coil) if edge.coil else None
        if edge.upper_node == NONE:
            return Wire(edge.branch, edge.lower_node, NONE, corners[::-1], coil)
        return Wire(edge.branch, edge.upper_node, edge.lower_node, corners, coil)

    def _route_ties(self, geometry: Geometry) -> set[int]:
        """Transformers first, as they can leave their coil one way only, and then the short ties."""
        ties = sorted(self._tree.ties, key=lambda tie: (not tie.coil, math.dist(*map(self._point, tie.tied))))
        board, unrouted = Board(geometry), set()
        to_coil = {tie: self._hanging(tie, tie.coil) for tie in ties if tie.coil}
        for wire in to_coil.values():
            board.add_wire(wire)
        for tie in ties:
            begun = to_coil.get(tie, Wire(tie.branch, tie.upper_node, tie.lower_node, []))
            starts = (
                [Port((begun.coil[0], begun.coil[1] + 1), (0, 1))]
                if begun.coil
                else ports_of(geometry.nodes[begun.start])
            )
            if corners := board.route(starts, ports_of(geometry.nodes[begun.end])):
                geometry.wires.append(begun._replace(corners=corners_of(begun.corners + corners)))
                board.add_wire(geometry.wires[-1])
            else:
                unrouted.add(tie.branch)
        return unrouted


def _spaced(numbers: range, before: dict[int, int], after: dict[int, int], extra_room: int) -> dict[int, int]:
    gaps = (after[number - 1] + extra_room + before[number] for number in numbers[1:])
    return dict(zip(numbers, accumulate(gaps, initial=0), strict=True))
