"""What makes a diagram readable, measured with shapely and with none of the layout's own checks."""

import shapely
from shapely import LineString, STRtree

from netrel.views.diagram.shapes import SHAPES
from netrel.views.diagram.sheet import BAR_HALF_WIDTH, DOT_RADIUS


def pairs(ones, others):
    return STRtree(others).query(ones, "intersects").T.tolist() if ones and others else []


def node_outlines(sheet):
    return [
        shapely.box(*span).envelope.buffer(BAR_HALF_WIDTH if span.is_bar else DOT_RADIUS)
        if span.is_bar
        else shapely.Point(span[:2]).buffer(DOT_RADIUS)
        for span in sheet.nodes.values()
    ]


def symbol_outlines(sheet):
    def outline(symbol):
        points = shapely.MultiPoint([point for stroke in SHAPES[symbol.shape].strokes for point in stroke.points])
        turned = shapely.affinity.rotate(points.convex_hull, -symbol.degrees, (0, 0))
        return shapely.affinity.translate(turned, *symbol.place)

    return [outline(symbol) for symbol in sheet.symbols if symbol.shape != "junction"]


def lines_through_nodes(sheet, ends):
    """`ends` are by branch."""
    nodes, lines = list(sheet.nodes), [LineString(line) for _, line in sheet.lines]
    found = [(sheet.lines[line][0], nodes[at]) for line, at in pairs(lines, node_outlines(sheet))]
    return [(branch, node) for branch, node in found if node not in ends[branch]]


def meetings(sheet):
    """How often wires cross or pass under a bar, and how often two run along each other or touch at a corner."""
    outlines = shapely.union_all(node_outlines(sheet))
    lines = [LineString(wire.corners) for wire in sheet.wires]
    crossings, overlaps = len(sheet.lines) - len(sheet.wires), 0
    for one, other in pairs(lines, lines):
        if one < other:
            corners = {*sheet.wires[one].corners, *sheet.wires[other].corners}
            for part in shapely.get_parts(lines[one].intersection(lines[other]).difference(outlines)):
                is_crossing = part.geom_type == "Point" and not part.is_empty and (part.x, part.y) not in corners
                crossings += is_crossing
                overlaps += not is_crossing and not part.is_empty
    return crossings, overlaps


def covered_labels(sheet):
    """The labels and values that lie on another, or on a node, a wire or a symbol."""
    boxes = [
        shapely.box(*box).buffer(-0.01) for box in (*(one.box for one in sheet.labels), *sheet.value_boxes.values())
    ]
    drawn = [*node_outlines(sheet), *symbol_outlines(sheet), *(LineString(line) for _, line in sheet.lines)]
    texts = [label.words.lines for label in sheet.labels] + [f"value {node}" for node in sheet.value_boxes]
    return [texts[one] for one, other in pairs(boxes, boxes + drawn) if one != other]


def slanting(sheet):
    return [wire.branch for wire in sheet.wires for a, b in wire.stretches() if a[0] != b[0] and a[1] != b[1]]


def check(diagram):
    """Every node and branch is there, joined as in the network, and readable. Gives the number of crossings."""
    grid = diagram.parts.network.grid
    ends = [set(pair) for pair in zip(grid.branch_from.tolist(), grid.branch_to.tolist(), strict=True)]
    drawn_nodes, drawn_ends, switches, total = [], [], [], 0
    for name in diagram.nodes_by_sheet:
        sheet = diagram.sheet(name)
        crossings, overlaps = meetings(sheet)
        assert lines_through_nodes(sheet, ends) == []
        assert covered_labels(sheet) == []
        assert (overlaps, slanting(sheet), sheet.unnamed) == (0, [], [])
        for wire in sheet.wires:
            for node, corner in ((wire.start, wire.corners[0]), (wire.end, wire.corners[-1]))[: 2 - wire.leaves_sheet]:
                left, top, right, bottom = sheet.nodes[node]
                assert left <= corner[0] <= right and top <= corner[1] <= bottom
                drawn_ends.append((wire.branch, node))
        for symbol in sheet.symbols:
            if symbol.switch >= 0:
                switches.append(symbol.switch)
                own = LineString([sheet.nodes[grid.switch_node[symbol.switch]][at : at + 2] for at in (0, 2)])
                wires = [
                    LineString(one.corners) for one in sheet.wires if one.branch == grid.switch_branch[symbol.switch]
                ]
                assert own.envelope.distance(shapely.Point(symbol.place)) < 1.3
                assert min(wire.distance(shapely.Point(symbol.place)) for wire in wires) < 1e-9
        drawn_nodes += sheet.nodes
        total += crossings
    assert sorted(drawn_nodes) == list(range(grid.node_count))
    assert sorted(drawn_ends) == sorted((branch, node) for branch, pair in enumerate(ends) for node in pair)
    assert sorted(switches) == list(range(len(grid.switch_node)))
    return total
