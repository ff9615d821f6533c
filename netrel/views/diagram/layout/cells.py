"""A row and a column for each vertex of an ordered tree, such that none of the tree's lines cross."""

import math
from collections import Counter

from netrel.network.voltage_levels import LV_BELOW_KV
from netrel.views.diagram.layout.tree import Tree, Vertex

# By row: the first and the last column that a part of the tree takes, counted from its top vertex.
Outline = dict[int, tuple[int, int]]

_TIES_IN_A_COLUMN = 2
_LEAST_COLUMNS_IN_A_BAND = 40
_SHORT_SPUR = 3  # rows


def assign_cells(tree: Tree) -> Outline:
    """Gives the outline of the whole."""
    vertices = list(tree.top.top_down())
    _assign_rows(vertices, _rows_skipped(vertices))
    ties = Counter(end for tie in tree.ties for end in tie.tied)
    outlines: dict[Vertex, Outline] = {}
    for vertex in reversed(vertices):
        below = [_with_wire(vertex, child, outlines.pop(child)) for child in vertex.children]
        if vertex is tree.top:
            outlines[vertex] = _in_bands(vertex, below)
        else:
            outlines[vertex] = _on_a_bar(vertex, below, ties[vertex]) if vertex.is_bar else _on_a_dot(vertex, below)
    for vertex in vertices[1:]:
        assert vertex.parent
        vertex.column += vertex.parent.column
    return outlines[tree.top]


def _height(vertex: Vertex) -> int:
    return max(len(vertex.nodes), 1)


def _rows_skipped(vertices: list[Vertex]) -> dict[Vertex, int]:
    """A main line stretches past a short spur, so that the next spur on that side need not go around it."""
    length: dict[Vertex, int] = {}
    for vertex in reversed(vertices):
        length[vertex] = 1 + max((length[child] for child in vertex.children), default=0)
    skipped, busy_rows = {}, dict[Vertex, dict[bool, int]]()
    for vertex in vertices:
        if main := vertex.straight_on:
            is_right = {spur: at > vertex.children.index(main) for at, spur in enumerate(vertex.children)}
            short = {
                is_right[spur]: length[spur] for spur in is_right if spur is not main and length[spur] <= _SHORT_SPUR
            }
            busy = busy_rows.get(vertex, {})
            skipped[vertex] = skip = max((busy.get(side, 0) for side in short), default=0)
            busy_rows[main] = {side: max(rows - skip - 1, 0) for side, rows in busy.items()} | short
    return skipped


def _assign_rows(vertices: list[Vertex], skipped: dict[Vertex, int]) -> None:
    """In substations each voltage level starts on one row, below all of the levels above it."""
    levels = sorted({one.kv for one in vertices if one.in_substation and one.kv >= LV_BELOW_KV}, reverse=True)
    first_row: dict[float, int] = {}
    for level in [*levels, 0]:
        for vertex in vertices[1:]:
            assert vertex.parent
            vertex.row = vertex.parent.row + _height(vertex.parent) + skipped.get(vertex, 0)
            if vertex.in_substation and vertex.kv in first_row and not 0 < vertex.parent.kv < vertex.kv:
                vertex.row = max(vertex.row, first_row[vertex.kv] - (not vertex.nodes))
        higher = [one.row + _height(one) for one in vertices if one.in_substation and one.nodes and one.kv > level]
        if level and higher:
            first_row[level] = max(higher) + 1  # a row for the transformers


def _with_wire(parent: Vertex, child: Vertex, outline: Outline) -> Outline:
    """A feeder takes a whole strip, so that none curls under its neighbour."""
    if (parent.is_bar or parent.in_substation) and not child.in_substation:
        strip = min(first for first, _ in outline.values()), max(last for _, last in outline.values())
        outline = dict.fromkeys(outline, strip)
    for row in range(parent.row + _height(parent), child.row):
        outline[row] = 0, 0
    return outline


def _clear_of(left: Outline, right: Outline) -> int:
    """How many columns the top of `right` must be from the top of `left`."""
    return 1 + max((left[row][1] - right[row][0] for row in left.keys() & right.keys()), default=0)


def _add(outline: Outline, other: Outline, shift: int) -> None:
    for row, (first, last) in other.items():
        was = outline.get(row, (first + shift, last + shift))
        outline[row] = min(was[0], first + shift), max(was[1], last + shift)


def _on_a_dot(vertex: Vertex, below: list[Outline]) -> Outline:
    if not vertex.straight_on:
        return {vertex.row: (0, 0)}
    main = vertex.children.index(vertex.straight_on)
    outline = below[main]
    for at, (spur, own) in enumerate(zip(vertex.children, below, strict=True)):
        if at != main:
            spur.column = _clear_of(outline, own) if at > main else -_clear_of(own, outline)
            _add(outline, own, spur.column)
    outline[vertex.row] = vertex.children[0].column, vertex.children[-1].column
    return outline


def _on_a_bar(vertex: Vertex, below: list[Outline], ties: int) -> Outline:
    row_of_bays: Outline = {}
    last = 0
    for bay, own in zip(vertex.children, below, strict=True):
        bay.column = last = _clear_of(row_of_bays, own) if row_of_bays else 0
        _add(row_of_bays, own, last)
    last = max(last, (ties - 1) // _TIES_IN_A_COLUMN)
    middle = last // 2
    for bay in vertex.children:
        bay.column -= middle
    vertex.bar_columns = -middle, last - middle
    outline = dict.fromkeys(range(vertex.row, vertex.row + _height(vertex)), vertex.bar_columns)
    _add(outline, row_of_bays, -middle)
    return outline


def _in_bands(top: Vertex, below: list[Outline]) -> Outline:
    """Trees stand side by side, and many go on in a band below, so that the sheet has about the shape of a page."""
    widths = [max(last for _, last in own.values()) - min(first for first, _ in own.values()) + 1 for own in below]
    most = max(_LEAST_COLUMNS_IN_A_BAND, *widths, math.sqrt(sum(widths) * max(map(len, below))))
    whole: Outline = {}
    band: Outline = {}
    first_row = used = 0
    for tree, own, width in zip(top.children, below, widths, strict=True):
        if band and used + width > most:
            first_row, band, used = max(whole) + 2, {}, 0
        own = {row + first_row: columns for row, columns in own.items()}
        tree.column = _clear_of(band, own) if band else -min(first for first, _ in own.values())
        for vertex in tree.top_down():
            vertex.row += first_row
        for outline in (band, whole):
            _add(outline, own, tree.column)
        used += width
    return whole
