"""Giving the nodes and wires of a sheet their symbols and labels, none of them on another."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import islice

import numpy as np

from netrel.graph.arrays import NONE
from netrel.views.diagram.layout import label_spots
from netrel.views.diagram.layout.geometry import Box, Geometry, Point, Span, Wire, direction
from netrel.views.diagram.layout.routing import ports_of
from netrel.views.diagram.lettering import Words, words as make_words
from netrel.views.diagram.parts import Parts
from netrel.views.diagram.room import Room
from netrel.views.diagram.shapes import SHAPES
from netrel.views.diagram.sheet import BAR_HALF_WIDTH, DOT_RADIUS, Label, Place, Sheet, Symbol

_SWITCH_FROM_NODE, _GAP_AT_A_BAR = 1.22, 0.75
_MARK_FROM_SWITCH, _MARK_SHIFTS = 0.92, (0, 0.35, 0.62, 0.95, 1.3)
_CLEAR_OF_NEIGHBOUR = 5
_REACH = {name: shape.reach for name, shape in SHAPES.items()}


def box_of(symbol: Symbol) -> Box:
    (x, y), (across, along) = symbol.place, _REACH[symbol.shape]
    if symbol.degrees % 90:
        across = along = max(across, along)
    elif symbol.degrees % 180:
        across, along = along, across
    return Box(x - across, y - along, x + across, y + along)


def furnish(
    parts: Parts, geometry: Geometry, name: str, sheet_name_of: Callable[[int], str], notes: Mapping[int, str]
) -> Sheet:
    """`notes` are by branch, and go beside it where there is room."""
    return _Furnisher(parts, geometry, sheet_name_of).finish(name, notes)


class _Furnisher:
    def __init__(self, parts: Parts, geometry: Geometry, sheet_name_of: Callable[[int], str]) -> None:
        self._parts, self._equipment, self._geometry, self._sheet_name_of = (
            parts,
            parts.equipment,
            geometry,
            sheet_name_of,
        )
        self._room, self._symbols, self._labels = Room(), list[Symbol](), list[Label]()
        self._uncoverable, self._texts, self._nodes = Room(), Room(), Room()
        self._leads: list[tuple[Place, Place]] = []

    def finish(self, name: str, notes: Mapping[int, str]) -> Sheet:
        """What has one place only goes first, and then what matters most."""
        geometry, parts = self._geometry, self._parts
        for span in geometry.nodes.values():
            for room in (self._room, self._nodes):
                room.take(Box(*span).grown(BAR_HALF_WIDTH if span.is_bar else DOT_RADIUS))
        for wire in geometry.wires:
            self._equip(wire)
        for node in geometry.nodes.keys() & parts.infeeds:
            self._attach("infeed", geometry.nodes[node], 2.8, (0, -1))
        values: dict[int, Box | None] = {
            node: None for node in geometry.nodes if node not in self._equipment.bay_points
        }
        for most_tries in (1, 4, None):  # so that no name takes the best place of another as its own last resort
            values |= {node: self._name_node(node, most_tries) for node, box in values.items() if not box}
        for wire in geometry.wires:
            self._name(wire)
        for switch in [symbol for symbol in self._symbols if symbol.switch != NONE]:
            self._mark(switch)
        for node, span in geometry.nodes.items():
            self._equip_node(node, span)
        for wire in geometry.wires:
            if wire.branch in notes:
                note = make_words("note", notes[wire.branch])
                self._write(note, label_spots.beside_coil(note, _middle(wire)[0]))
            else:
                self._name_if_in_substation(wire)

        value_boxes = {node: box for node, box in values.items() if box}
        boxes = [geometry.bounds(), *map(box_of, self._symbols), *(label.box for label in self._labels)]
        corners = np.array([*boxes, *value_boxes.values()], dtype=float)
        return Sheet(
            name,
            geometry.is_own,
            Box(*corners[:, :2].min(axis=0).tolist(), *corners[:, 2:].max(axis=0).tolist()).grown(1),
            geometry.nodes,
            self._equipment.joints & geometry.nodes.keys(),
            geometry.wires,
            [(wire.branch, piece) for wire in geometry.wires for piece in self._pieces(wire)],
            self._leads,
            self._symbols,
            self._labels,
            value_boxes,
            [node for node, box in values.items() if not box],
        )

    def _put(self, symbol: Symbol) -> None:
        self._symbols.append(symbol)
        self._room.take(box_of(symbol))

    def _put_first_free(self, choices: list[Symbol]) -> Symbol:
        """None is left out. If it must, it goes on a wire or a switch, then on its like, and last on a label."""
        free = (
            one for room in (self._room, self._uncoverable, self._texts) for one in choices if room.is_free(box_of(one))
        )
        self._put(symbol := next(free, choices[0]))
        self._uncoverable.take(box_of(symbol))
        return symbol

    def _keep_for_text(self, box: Box) -> None:
        for room in (self._room, self._uncoverable, self._texts):
            room.take(box)

    def _write(self, words: Words, boxes: Iterable[Box], node: int = NONE) -> None:
        if box := next(filter(self._room.is_free, boxes), None):
            self._keep_for_text(box)
            self._labels.append(Label(words, box, node))

    def _name_node(self, node: int, most_tries: int | None) -> Box | None:
        """Gives the box for its value, if there is room for both."""
        span = self._geometry.nodes[node]
        words = self._parts.node_label(node, span.is_bar)
        for name, value in islice(label_spots.beside_node(words, span), most_tries):
            between = Box(name.left, name.bottom, name.right, value.top)
            # To the left of its bar, a name could pass for that of whatever ends just before it.
            kept_clear = name._replace(left=name.left - _CLEAR_OF_NEIGHBOUR * (span.is_bar and name.right < span.left))
            if self._room.is_free(kept_clear) and self._room.is_free(value) and self._nodes.is_free(between):
                self._keep_for_text(name)
                self._keep_for_text(value)
                self._labels.append(Label(words, name, node))
                return value
        return None

    def _equip(self, wire: Wire) -> None:
        parts = self._parts
        for start, end in wire.stretches():
            self._room.take_line(start, end)
        for node, (start, onward) in wire.ends():
            if self._geometry.nodes[node].is_bar:
                self._symbols.append(Symbol("junction", start))
            switch = parts.switch_at(wire.branch, node)
            if switch != NONE:
                length = math.dist(start, onward)
                share = min(_SWITCH_FROM_NODE / length, 0.33 if len(wire.corners) == 2 else 1)
                place = start[0] + share * (onward[0] - start[0]), start[1] + share * (onward[1] - start[1])
                shape, degrees = self._equipment.switch_shapes[switch], _degrees(start, onward)
                # On a slanting wire, a square would turn into a diamond, and a diamond into a square.
                is_square = len(set(_REACH[shape])) == 1
                self._put(Symbol(shape, place, 90 * round(degrees / 90) if is_square else degrees, switch))
        if parts.has_coil(wire.branch):
            self._put(Symbol(parts.branch_kinds[wire.branch], *_middle(wire)))
        if wire.leaves_sheet:
            self._put(Symbol("arrow", wire.corners[-1], _degrees(*wire.corners[-2:])))

    def _mark(self, switch: Symbol) -> None:
        """To the left of its wire or below it, as names go to the right and above."""
        (x, y), is_upright = switch.place, not switch.degrees % 180
        for mark in self._equipment.switch_marks[switch.switch]:
            places = [
                (x - side * (_MARK_FROM_SWITCH + shift), y) if is_upright else (x + way * shift, y + side * 1.1)
                for shifts in (_MARK_SHIFTS[:3], _MARK_SHIFTS[3:])
                for side in (1, -1)
                for shift in shifts
                for way in (1, -1)[: 2 - is_upright]
            ]
            places += [(x + right * _MARK_FROM_SWITCH, y + down) for down in (-0.7, 0.7) for right in (-1, 1)]
            self._put_first_free([Symbol(mark, place) for place in places])

    def _attach(self, shape: str, span: Span, lead: float, best_way: Point) -> None:
        """On a lead of its own, from a side of the node that is free."""
        choices: dict[Symbol, Place] = {}
        for port in sorted(ports_of(span), key=lambda one: (one.way != best_way, math.dist(one.point, span.centre))):
            (x, y), (right, down) = port.point, port.way
            degrees = _degrees(port.point, port.after(1)) if shape == "load" else 0
            symbol = Symbol(shape, (x + lead * right, y + lead * down), degrees)
            if self._room.is_free(Box(*port.after(1), *port.after(1)).grown(0.3)):
                choices[symbol] = port.point
        for right, down in ((-1, 1), (-1, -1), (1, 1), (1, -1)):
            x, y = span.left if right < 0 else span.right, span.top if down < 0 else span.bottom
            choices[Symbol(shape, (x + 0.8 * lead * right, y + 0.7 * lead * down))] = x, y
        symbol = self._put_first_free(list(choices))
        self._leads.append((choices[symbol], symbol.place))
        self._room.take_line(*self._leads[-1])

    def _equip_node(self, node: int, span: Span) -> None:
        if node in self._equipment.generating:
            self._attach("generator", span, 1.3, (0, 1) if span.is_bar else (-1, 0))
        if node in self._equipment.loaded and span.is_bar:
            self._attach("load", span, 1.3, (0, 1))
        if node in self._equipment.signalling:
            left, top, right, bottom = span
            places = [(x, y) for y in (top, top - 0.6, bottom + 0.6) for x in (left - 0.95, right + 0.95, left - 1.6)]
            places += [(x + 0.5, top - 0.8) for x in range(left, right)[:8]]
            self._put_first_free([Symbol("remote_signal", place) for place in places])

    def _name(self, wire: Wire) -> None:
        parts = self._parts
        if parts.has_coil(wire.branch):
            self._write(words := parts.branch_label(wire.branch), label_spots.beside_coil(words, _middle(wire)[0]))
        if wire.leaves_sheet:
            far = parts.far_end(wire.branch, wire.start)
            words = parts.far_label(wire.branch, far, self._sheet_name_of(far))
            self._write(words, label_spots.beside_arrow(words, wire.corners[-1]), far)
        if wire.branch in parts.feeder_of_head:
            _, (start, onward) = max(wire.ends(), key=lambda end: parts.in_substation[end[0]])
            start = max([start, *self._underpasses(start, onward)], key=lambda point: math.dist(point, start))
            words = parts.feeder_label(wire.branch)
            self._write(words, label_spots.beside_bay(words, start, direction(start, onward)))

    def _name_if_in_substation(self, wire: Wire) -> None:
        """HV lines and couplers, where there is room right beside them."""
        parts = self._parts
        if all(parts.is_busbar[node] for node in parts.ends[wire.branch]) and not parts.has_coil(wire.branch):
            words = parts.branch_label(wire.branch)
            self._write(words, label_spots.beside_coil(words, _middle(wire)[0])[:4])

    def _underpasses(self, start: Point, end: Point) -> list[Point]:
        """In the order in which the wire meets them."""
        stretch, found = Span.between(start, end), []
        for bar in (self._geometry.nodes[node] for node in self._geometry.stacked):
            point = max(bar.left, stretch.left), max(bar.top, stretch.top)
            if bar.holds(point) and stretch.holds(point) and point not in (start, end) and 0 in direction(start, end):
                found.append(point)
        return sorted(found, key=lambda point: math.dist(point, start))

    def _pieces(self, wire: Wire) -> list[list[Place]]:
        pieces: list[list[Place]] = [[wire.corners[0]]]
        for start, end in wire.stretches():
            for x, y in self._underpasses(start, end):
                right, down = (_GAP_AT_A_BAR * way for way in direction(start, end))
                pieces[-1].append((x - right, y - down))
                pieces.append([(x + right, y + down)])
            pieces[-1].append(end)
        return pieces


def _degrees(start: Point, end: Point) -> float:
    return round(math.degrees(math.atan2(end[0] - start[0], end[1] - start[1])))


def _middle(wire: Wire) -> tuple[Place, float]:
    """The place of its coil, or else the middle of its longest stretch, and its direction there."""
    if wire.coil:
        return wire.coil, 0
    start, end = max(wire.stretches(), key=lambda stretch: math.dist(*stretch))
    return ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), _degrees(start, end)
