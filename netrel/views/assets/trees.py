"""Pictures of fault trees, event trees and bowties. Each gives the remarks that belong under its title."""

from typing import Any

from netrel.assets.systems.figures import System
from netrel.assets.systems.logic import Gate
from netrel.views.assets import gates as symbols
from netrel.views.assets.sketch import BOX_HEIGHT, BOX_WIDTH, GATE_FILL, PLAIN_FILL, SOFT, TOP_FILL, UNIT_FILL, Sketch
from netrel.views.assets.text import number, rounded
from netrel.views.text import printable

_MOST_LEAVES, _MOST_INPUTS, _MOST_LEVELS = 14, 10, 9
_MOST_SEQUENCES = 64
_COLUMN, _ROW = BOX_WIDTH + 0.15, BOX_HEIGHT + 0.95
_STEM = 0.1  # from a box to its symbol


def draw_fault_tree(sketch: Sketch, system: System) -> list[str]:
    gates, chances = system.logic.gates, system.chances
    # Open gates level by level while the picture stays readable. A gate that recurs is opened once.
    opened: dict[str, str | None] = {}
    leaves, queue = 1, [(system.logic.top, None, 0)]
    for name, parent, level in queue:
        inputs = gates[name].inputs[:_MOST_INPUTS] if name in gates and name not in opened else ()
        if inputs and leaves + len(inputs) - 1 <= _MOST_LEAVES and level < _MOST_LEVELS:
            opened[name], leaves = parent, leaves + len(inputs) - 1
            queue += [(one, name, level + 1) for one in inputs]  # type: ignore[misc]
    drawn, columns, cut_short = set[str](), iter(range(10**6)), set[str]()

    def draw(name: str, parent: str | None, level: int) -> float:
        y, figure = -level * _ROW, number(chances[name], 4) if name in chances else ""
        below = y - BOX_HEIGHT / 2 - _STEM
        if opened.get(name, name) != parent or name in drawn:
            x = _COLUMN * next(columns)
            sketch.box(x, y, name, figure, GATE_FILL if name in gates else UNIT_FILL)
            sketch.line((x, y), (x, below))
            if name not in gates:
                symbols.draw_basic_event(sketch, x, below)
            elif gates[name].inputs:
                symbols.draw_transfer(sketch, x, below, "as elsewhere" if name in opened else "not drawn")
                cut_short.update({name} - opened.keys())
            else:
                symbols.draw_house_event(sketch, x, below, gates[name].kind == "and")
            return x
        drawn.add(name)
        gate, bar = gates[name], y - _ROW + BOX_HEIGHT / 2 + 0.15
        places = [draw(one, name, level + 1) for one in gate.inputs[:_MOST_INPUTS]]
        x, more = (places[0] + places[-1]) / 2, len(gate.inputs) - _MOST_INPUTS
        sketch.box(x, y, name, figure, GATE_FILL if level else TOP_FILL)
        for place in places:
            sketch.line((x, y), (x, bar), (place, bar), (place, y - _ROW))
        symbols.draw_gate(sketch, x, below, gate)
        if more > 0:
            sketch.text(x + 0.35, below - 0.25, f"{more:,} more not drawn", 7, ha="left", color=SOFT)
        return x

    draw(system.logic.top, None, 0)
    return ["Only the top of the tree is drawn. The figures are exact, and for all of it."] if cut_short else []


def draw_event_tree(sketch: Sketch, summary: dict[str, Any]) -> list[str]:
    barriers, sequences = summary["barriers"], summary["sequences"][:_MOST_SEQUENCES]
    kind, step = (
        "frequency" if "initiator_frequency" in summary else "probability",
        0.27 if len(sequences) > 12 else 0.5,
    )
    right = _COLUMN * (len(barriers) + 0.5)
    for column, barrier in enumerate(barriers, start=1):
        sketch.box(_COLUMN * column, 0.75, barrier["barrier"], f"fails {number(barrier['probability'], 4)}", UNIT_FILL)

    def draw(rows: list[int], column: int) -> float:
        """Gives the height at which the branch enters this column."""
        x = _COLUMN * (column + 0.5)
        if column == len(sequences[rows[0]]["failed"] + sequences[rows[0]]["worked"]):
            sequence, y = sequences[rows[0]], -step * rows[0]
            sketch.line((x, y), (right, y))
            sketch.text(right + 0.1, y, number(sequence[kind], 4), ha="left", weight="bold")
            sketch.text(right + 0.95, y, printable(sequence["outcome"]), ha="left")
            return y
        heights = []
        for state, word in (("worked", "works"), ("failed", "fails")):
            if part := [row for row in rows if barriers[column]["barrier"] in sequences[row][state]]:
                heights.append(y := draw(part, column + 1))
                sketch.line((x, y), (x + _COLUMN, y))
                sketch.text(x + 0.08, y + 0.08, word, 7, ha="left", color=SOFT)
        sketch.line((x, heights[0]), (x, heights[-1]))
        return (heights[0] + heights[-1]) / 2

    y = draw(list(range(len(sequences))), 0)
    sketch.line((-0.2, y), (_COLUMN / 2, y))
    sketch.box(-0.2, y, "start", number(summary[f"initiator_{kind}"], 4), TOP_FILL)
    totals = "   ·   ".join(f"{printable(row['outcome'])}: {rounded(row[kind])}" for row in summary["outcomes"][:8])
    return [
        totals,
        *[f"The first {len(sequences)} of {len(summary['sequences']):,} sequences are drawn."]
        * (len(sequences) < len(summary["sequences"])),
    ]


def draw_bowtie(sketch: Sketch, summary: dict[str, Any]) -> list[str]:
    kind = "probability" if summary["probability"] is not None else "frequency"
    barriers = {row["barrier"]: row for row in summary["barriers"]}
    pitch = BOX_HEIGHT + 0.25

    def escalations(name: str) -> list[tuple[str, str, str]]:
        """The boxes that hang below a barrier: each factor's own barriers, and then the factor."""
        boxes = []
        for row in (row for row in summary["escalations"] if row["weakens"] == name):
            boxes += [(own, f"passes {number(barriers[own]['pass_through'], 3)}", GATE_FILL) for own in row["barriers"]]
            boxes.append((row["escalation"], f"factor {number(row['factor'], 3)}", PLAIN_FILL))
        return boxes

    for side, rows, key in ((-1, summary["threats"], "threat"), (1, summary["consequences"], "consequence")):
        heights = [
            pitch * (1 + max((len(escalations(name)) for name in row["barriers"]), default=0)) + 0.15 for row in rows
        ]
        width, y = max((len(row["barriers"]) for row in rows), default=0), (sum(heights) - sum(heights[-1:])) / 2
        for row, height in zip(rows, heights, strict=True):
            near = side * (BOX_WIDTH + (0.6 if side < 0 else 0.1))
            far = near + side * (0.8 + (_COLUMN + 0.1) * width)
            sketch.line((0, 0), (near - side * 0.2, 0), (near - side * 0.2, y), (far, y))
            sketch.box(far, y, row[key], number(row[kind], 4), UNIT_FILL if side < 0 else "#f6c9c4")
            if side < 0:
                sketch.line((far, y), (far - BOX_WIDTH / 2 - _STEM, y))
                symbols.draw_basic_event(sketch, far - BOX_WIDTH / 2 - _STEM, y, leftward=True)
                sketch.text(
                    near - 0.05,
                    y + 0.42,
                    f"reaches the top: {number(row['reaches_top'], 4)}",
                    7,
                    ha="right",
                    color=SOFT,
                )
            for place, name in enumerate(row["barriers"][::side]):
                x, barrier = near + side * (0.8 + (_COLUMN + 0.1) * place), barriers[name]
                shares = dict.fromkeys(number(barrier[column], 3) for column in ("pass_through", "with_escalation"))
                sketch.box(x, y, name, f"passes {' → '.join(shares)}", GATE_FILL)
                for below, box in enumerate(escalations(name), start=1):
                    sketch.line((x, y - pitch * (below - 1)), (x, y - pitch * below), dashed=True)
                    sketch.box(x, y - pitch * below, *box)
            y -= height
    if len(summary["threats"]) > 1:
        threats = tuple(row["threat"] for row in summary["threats"])
        symbols.draw_gate(sketch, -BOX_WIDTH / 2 - 2 * _STEM, 0, Gate("or", threats), leftward=True)
    sketch.box(0, 0, summary["top"], number(summary[kind], 5), TOP_FILL)
    return ["Threats are on the left, and consequences on the right. Escalation factors hang below what they weaken."]
