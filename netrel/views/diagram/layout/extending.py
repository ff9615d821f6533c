"""Adding to a layout without moving what is there, for an option or for a drawing of the user's."""

import math

from netrel.graph.arrays import NONE
from netrel.views.diagram.layout.geometry import CLEARANCE, SIDES_OF_A_DOT, Box, Geometry, Point, Span, Wire
from netrel.views.diagram.layout.label_spots import BAR_OVERHANG, room_around_node
from netrel.views.diagram.layout.routing import MOST_ROUTES, Board, ports_of
from netrel.views.diagram.parts import Parts

_ROOM_FOR_AN_ARROW = Span(-2, -2, 10, 2)


def extend(parts: Parts, geometry: Geometry, nodes: list[int]) -> bool:
    """Gives `geometry` those of the `nodes` that it lacks, and their wires. Tells whether all found room."""
    on_sheet = set(nodes)
    drawn = {(wire.branch, node) for wire in geometry.wires for node in (wire.start, wire.end)}
    missing = [
        (branch, node, far) for node in nodes for far, branch in parts.links[node] if (branch, node) not in drawn
    ]
    if not missing and on_sheet <= geometry.nodes.keys():
        return True
    board = Board(geometry)
    if not all(_add_node(parts, geometry, board, node) for node in nodes if node not in geometry.nodes):
        return False
    ties = 0
    for branch, node, far in missing:
        if (branch, node) in drawn:
            continue
        is_tie = branch not in (parts.branch_above[node], parts.branch_above[far])
        may_route = far in on_sheet and (branch, far) not in drawn and not (is_tie and ties >= MOST_ROUTES)
        if may_route and (corners := board.route(ports_of(geometry.nodes[node]), ports_of(geometry.nodes[far]))):
            wire: Wire | None = Wire(branch, node, far, corners)
            drawn.add((branch, far))
            ties += is_tie
        else:
            wire = _to_an_arrow(geometry, board, branch, node)
        if not wire:
            return False
        drawn.add((branch, node))
        geometry.wires.append(wire)
        board.add_wire(wire)
    return True


def _to_an_arrow(geometry: Geometry, board: Board, branch: int, node: int) -> Wire | None:
    x, y = geometry.nodes[node].centre
    tip = board.free_place((x, y + 2 * CLEARANCE), _ROOM_FOR_AN_ARROW)
    if not tip:
        return None
    label = Box(tip[0] + 1, tip[1] - 1, tip[0] + _ROOM_FOR_AN_ARROW.right, tip[1] + 1)
    board.block(label)
    geometry.kept_for_labels.append(label)
    corners = board.route(ports_of(geometry.nodes[node]), ports_of(Span(*tip, *tip)))
    return Wire(branch, node, NONE, corners) if corners else None


def _add_node(parts: Parts, geometry: Geometry, board: Board, node: int) -> bool:
    ways = len(parts.links[node])
    is_bar = parts.is_busbar[node] or ways > SIDES_OF_A_DOT
    reach = max(BAR_OVERHANG, ways) if is_bar else 0
    label = parts.node_label(node, is_bar)
    name, value = room_around_node(label, Span(-reach, 0, reach, 0))
    room = Span(-reach - CLEARANCE, math.floor(name.top), math.ceil(max(name.right, value.right)), CLEARANCE)
    place = board.free_place(_wished_place(parts, geometry, node), room)
    if not place:
        return False
    x, y = place
    geometry.nodes[node] = span = Span(x - reach, y, x + reach, y)
    board.add_node(span)
    for box in room_around_node(label, span):
        geometry.kept_for_labels.append(box)
        board.block(box)
    return True


def _wished_place(parts: Parts, geometry: Geometry, node: int) -> Point:
    """Between its neighbours, or below the only one."""
    around = [geometry.nodes[far].centre for far, _ in parts.links[node] if far in geometry.nodes]
    if not around:
        return geometry.bounds()[2:]
    x, y = (sum(axis) // len(around) for axis in zip(*around, strict=True))
    return x, y + (3 * CLEARANCE if len(set(around)) == 1 else 0)
