"""A grid that is too large for one sheet, as a bar for each substation with a column for each feeder."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection

from netrel.graph.arrays import NONE
from netrel.views.colours.colouring import Colouring, feeder_name
from netrel.views.diagram.drawing.painting import DEAD
from netrel.views.diagram.drawing.pen import Pen
from netrel.views.diagram.layout.geometry import Box
from netrel.views.diagram.lettering import STYLES, Words, words
from netrel.views.diagram.shapes import INK
from netrel.views.diagram.single_line import SingleLine
from netrel.views.node_names import natural_key

_MOST_FEEDERS = 1200  # of more, a column stands for a whole substation
_COLUMNS_IN_A_ROW, _MOST_TIES_NAMED = 20, 4
_LEAD, _HEIGHT, _HALF_WIDTH, _GAP = 0.9, 4, 0.7, 1.6


class Column(NamedTuple):
    name: Words
    colours: list[tuple[str, float]]  # with their shares, from the top down
    value: str


class Row(NamedTuple):
    names: list[Words]
    columns: list[Column]


class Overview:
    """With `counts_branches`, a column's colours are those of its branches too."""

    def __init__(self, diagram: SingleLine, colouring: Colouring, *, counts_branches: bool) -> None:
        self._diagram, self._colouring, self._counts_branches = diagram, colouring, counts_branches
        parts = diagram.parts
        self._substation_of: dict[int, str] = {}
        feeders: dict[str, dict[int, list[int]]] = {name: defaultdict(list) for name in diagram.nodes_by_sheet}
        for node in parts.branch_above:
            is_top = parts.in_substation[node] or parts.node_above(node) == NONE
            substation = diagram.sheet_name_of(node) if is_top else self._substation_of[parts.node_above(node)]
            self._substation_of[node] = substation
            feeders[substation][parts.feeder_of_node[node]].append(node)
        feeders = {name: own for name, own in feeders.items() if own}
        self.is_by_feeder = sum(map(len, feeders.values())) <= _MOST_FEEDERS
        if self.is_by_feeder:
            tied = self._tied_substations()
            self._rows = [row for name, own in feeders.items() for row in self._rows_of(name, own, tied[name])]
        else:
            whole = {name: [node for nodes in own.values() for node in nodes] for name, own in feeders.items()}
            self._rows = _in_rows([], [self._column(name, nodes) for name, nodes in whole.items()])
        self._name_width = max((name.width for row in self._rows for name in row.names), default=0) + 1
        self._pitch = max(max(column.name.width for row in self._rows for column in row.columns), 3.5) + 1
        width = self._name_width + self._pitch * max(len(row.columns) for row in self._rows)
        self.box = Box(0, -2, width, sum(map(_height_of, self._rows)))

    def _tied_substations(self) -> dict[str, set[str]]:
        tied: dict[str, set[str]] = defaultdict(set)
        for ends, conducts in zip(self._diagram.parts.ends, self._diagram.parts.conducts, strict=True):
            one, other = (self._substation_of[node] for node in ends)
            if not conducts and one != other and not all(self._diagram.parts.in_substation[node] for node in ends):
                tied[one].add(other)
                tied[other].add(one)
        return tied

    def _rows_of(self, substation: str, feeders: dict[int, list[int]], tied: set[str]) -> list[Row]:
        """Its own busbars, which are feeder 0, come first."""
        parts, language = self._diagram.parts, self._diagram.parts.language
        names = {feeder: feeder_name(parts.feeder_names[feeder], language) for feeder in feeders if feeder != NONE}
        names |= {NONE: language.say("never supplied")} if NONE in feeders else {}
        in_order = sorted(feeders, key=lambda feeder: (feeder != 0, feeder == NONE, natural_key(names[feeder])))
        others = sorted(tied, key=natural_key)
        listed = ", ".join(others[:_MOST_TIES_NAMED]) + ", …" * (len(others) > _MOST_TIES_NAMED)
        heading = [
            words("busbar", substation),
            *[words("branch", language.say("tied to {names}", names=listed))] * bool(tied),
        ]
        return _in_rows(heading, [self._column(names[feeder], feeders[feeder]) for feeder in in_order])

    def _column(self, name: str, nodes: list[int]) -> Column:
        colouring, parts = self._colouring, self._diagram.parts
        shades = colouring.of_node[nodes].tolist()
        if self._counts_branches:
            shades += colouring.of_branch[
                [parts.branch_above[node] for node in nodes if parts.branch_above[node] != NONE]
            ].tolist()
        counts = sorted(Counter(shades).items())
        colours = [
            ("white" if at == NONE else colouring.shades[at].colour, count / len(shades)) for at, count in counts
        ]
        values = np.array([]) if colouring.values is None or self._counts_branches else colouring.values[nodes]
        values = values[~np.isnan(values)]
        value = colouring.shown(float(values[np.argmax(np.abs(values))]), parts.language) if len(values) else ""
        return Column(words("station", name), colours, value)

    def paint(self, pen: Pen) -> None:
        top, bars, leads, frames, stripes, colours = 0.0, [], [], [], [], []
        for row in self._rows:
            below = top - 0.7
            for name in row.names:
                pen.write(name, 0, below)
                below += name.height + 0.2
            xs = [self._name_width + self._pitch * at + _HALF_WIDTH + 0.3 for at in range(len(row.columns))]
            for x, column in zip(xs, row.columns, strict=True):
                y = top + _LEAD
                frames.append(_corners(x, y, _HEIGHT))
                for colour, share in column.colours:
                    stripes.append(_corners(x, y, share * _HEIGHT))
                    colours.append(colour)
                    y += share * _HEIGHT
                pen.write(column.name, x - _HALF_WIDTH, y + 0.25)
                pen.write_line(column.value, x - _HALF_WIDTH, y + 0.25 + column.name.height, STYLES["value"])
            if self.is_by_feeder:
                bars.append([(xs[0] - 1, top), (xs[-1] + 1, top)])
                leads += [[(x, top), (x, top + _LEAD)] for x in xs]
            top += _height_of(row)
        pen.ax.add_collection(PolyCollection(stripes, facecolors=colours, edgecolors="none"), autolim=False)
        pen.lines(frames, 0.6, 2, DEAD)
        pen.lines(leads, 1.2, 2, INK)
        pen.lines(bars, 3, 3, INK)


def _in_rows(names: list[Words], columns: list[Column]) -> list[Row]:
    """As few rows as leave none much longer than the usual."""
    count = max(round(len(columns) / _COLUMNS_IN_A_ROW), 1)
    length = -(-len(columns) // count)
    return [
        Row(names[:1] if start else names, columns[start : start + length]) for start in range(0, len(columns), length)
    ]


def _height_of(row: Row) -> float:
    columns = _LEAD + _HEIGHT + max(column.name.height for column in row.columns) + 1.2
    return max(columns, sum(name.height for name in row.names)) + _GAP


def _corners(x: float, top: float, height: float) -> list[tuple[float, float]]:
    left, right = x - _HALF_WIDTH, x + _HALF_WIDTH
    return [(left, top), (right, top), (right, top + height), (left, top + height), (left, top)]
