"""The symbols of the diagram, as outlines that pictures and the report both draw.

Sizes are in steps, around the symbol's own place. The wire runs along y, away from the node.
"""

import math
from typing import NamedTuple

INK, REMOTE, OPEN, PAPER = "#1c2430", "#0072b2", "#00805f", "#ffffff"

# Of wires. Widths are in points.
WIRES = {"dead": "#7d848d", "plain": "#8b919a", "casing": "#6f7680"}
WIRE_WIDTHS = {"plain": 1.1, "coloured": 1.7, "casing": 0.7, "lead": 0.9, "dash": 3.5, "gap": 2.0}


class Stroke(NamedTuple):
    points: list[tuple[float, float]]  # it is closed if the last is the first
    fill: str | None = None
    colour: str = INK
    width_pt: float = 0.8


class Shape(NamedTuple):
    meaning: str | None  # in the legend
    strokes: list[Stroke]

    @property
    def reach(self) -> tuple[float, float]:
        """Across the wire, and along it."""
        xs, ys = zip(*(point for stroke in self.strokes for point in stroke.points), strict=True)
        return max(map(abs, xs)), max(map(abs, ys))


def _arc(radius: float, x: float = 0, y: float = 0, degrees: tuple[int, int] = (0, 360)) -> list[tuple[float, float]]:
    turns = (math.radians(turn) for turn in range(degrees[0], degrees[1] + 1, 15))
    return [(round(x + radius * math.cos(turn), 3), round(y + radius * math.sin(turn), 3)) for turn in turns]


def _rectangle(across: float, along: float) -> list[tuple[float, float]]:
    return [(-across, -along), (across, -along), (across, along), (-across, along), (-across, -along)]


def _wave(width: float) -> list[tuple[float, float]]:
    return [(round(width * at / 6, 3), round(-0.4 * width * math.sin(math.pi * at / 6), 3)) for at in range(-6, 7)]


def _open(*within: Stroke) -> list[Stroke]:
    return [Stroke([(0, -0.62), (0.62, 0), (0, 0.62), (-0.62, 0), (0, -0.62)], PAPER, OPEN, 1.5), *within]


_RECLOSES = "#35d0e0"
_TICK = Stroke([(-0.36, 0), (0.36, 0)], width_pt=1.0)

SHAPES = {
    "infeed": Shape(
        "infeed",
        [
            Stroke(_rectangle(0.8, 0.8), PAPER, width_pt=1.1),
            Stroke([(0, -0.8), (0.8, 0), (0, 0.8), (-0.8, 0), (0, -0.8)], width_pt=0.6),
            Stroke([(-0.8, -0.8), (0.8, 0.8)], width_pt=0.6),
            Stroke([(0.8, -0.8), (-0.8, 0.8)], width_pt=0.6),
        ],
    ),
    "transformer": Shape(
        "transformer",
        [
            Stroke(_arc(0.68, y=-0.42), PAPER, width_pt=1.1),
            Stroke(_arc(0.68, y=0.42), PAPER, width_pt=1.1),
            Stroke(_arc(0.68, y=-0.42), width_pt=1.1),
        ],
    ),
    "reactor": Shape(
        "reactor",
        [
            Stroke(_arc(0.68), PAPER, PAPER),
            Stroke([*_arc(0.68, degrees=(-90, 180)), (0, 0), (0, 0.68)], width_pt=1.1),
        ],
    ),
    "generator": Shape("generator", [Stroke(_arc(0.42), PAPER, width_pt=0.7), Stroke(_wave(0.27), width_pt=0.6)]),
    "load": Shape("load on a busbar", [Stroke([(-0.22, -0.3), (0.22, -0.3), (0, 0.4), (-0.22, -0.3)], INK)]),
    "breaker": Shape("breaker", [Stroke(_rectangle(0.36, 0.36), INK)]),
    "reclosing": Shape("reclosing breaker", [Stroke(_rectangle(0.42, 0.42), _RECLOSES)]),
    "fuse_saving": Shape(
        "reclosing, with fuse saving",
        [
            Stroke(_rectangle(0.42, 0.42), _RECLOSES),
            Stroke([(-0.42, -0.42), (0, -0.42), (0, 0.42), (-0.42, 0.42), (-0.42, -0.42)], INK),
        ],
    ),
    "fuse": Shape("fuse", [Stroke(_rectangle(0.25, 0.48), PAPER), Stroke([(0, -0.48), (0, 0.48)], width_pt=0.6)]),
    "load_switch": Shape(
        "load switch",
        [Stroke([(-0.32, -0.2), (0.32, -0.2)], width_pt=0.8), Stroke(_arc(0.2, y=0.02), PAPER, width_pt=0.7)],
    ),
    "disconnector": Shape("disconnector", [_TICK]),
    "open": Shape("open point", _open()),
    "open_breaker": Shape("open breaker", _open(Stroke(_rectangle(0.2, 0.2), PAPER, width_pt=0.9))),
    "open_disconnector": Shape("open disconnector", _open(Stroke([(-0.28, 0), (0.28, 0)], width_pt=0.9))),
    "remote_control": Shape(
        "remote control",
        [
            Stroke(
                [(0.14, -0.45), (-0.22, 0.08), (-0.02, 0.08), (-0.14, 0.45), (0.22, -0.1), (0.02, -0.1), (0.14, -0.45)],
                REMOTE,
                REMOTE,
                0.4,
            )
        ],
    ),
    "remote_signal": Shape(
        "remote signalling",
        [
            Stroke(_arc(0.05, y=0.24), REMOTE, REMOTE, 0.6),
            *(Stroke(_arc(radius, y=0.26, degrees=(-120, -60)), None, REMOTE, 0.8) for radius in (0.3, 0.56)),
        ],
    ),
    "arrow": Shape(
        "goes on elsewhere", [Stroke([(-0.42, -0.4), (0.42, -0.4), (0, 0.45), (-0.42, -0.4)], PAPER, "#0b4a8f", 1.1)]
    ),
    "junction": Shape(None, [Stroke(_arc(0.2), INK, PAPER, 0.5)]),
}
