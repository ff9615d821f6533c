"""The usual symbols of a fault tree. Each hangs from the point (x, y), at which its output leaves."""

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from netrel.assets.systems.logic import Gate
from netrel.views.assets.sketch import PLAIN_FILL, SOFT, UNIT_FILL, Sketch

_SIZE = 0.5  # in inches; the outlines are one wide and one high


def _outline(start: tuple[float, float], *sides: tuple[float, ...]) -> Path:
    """A side is the x and y of its end, after those of the point that it bends toward if it is curved."""
    codes = [code for side in sides for code in ([Path.LINETO] if len(side) == 2 else [Path.CURVE3] * 2)]
    corners = np.concatenate([start, *sides, start]).reshape(-1, 2)
    return Path(corners, [Path.MOVETO, *codes, Path.CLOSEPOLY])


_AND = _outline((-0.5, -1), (-0.5, -0.5), (-0.48, -0.02, 0, 0), (0.48, -0.02, 0.5, -0.5), (0.5, -1))
_OR = _outline((-0.5, -1), (-0.52, -0.25, 0, 0), (0.52, -0.25, 0.5, -1), (0, -0.62, -0.5, -1))
_SECOND_CURVE = _outline((-0.5, -1.14), (0, -0.76, 0.5, -1.14), (0, -0.76, -0.5, -1.14))
_GATES = {
    "and": [_AND],
    "or": [_OR],
    "at_least": [_OR],
    "xor": [_OR, _SECOND_CURVE],
    "not": [_outline((0, -0.2), (0.55, -1), (-0.55, -1)), Path.circle((0, -0.1), 0.1)],
}
_BASIC_EVENT = Path.circle((0, -0.32), 0.32)
_TRANSFER = _outline((0, 0), (0.38, -0.62), (-0.38, -0.62))
_HOUSE = _outline((0, 0), (0.4, -0.3), (0.4, -0.8), (-0.4, -0.8), (-0.4, -0.3))


def _at(x: float, y: float, leftward: bool = False) -> Affine2D:
    return Affine2D().scale(_SIZE).rotate_deg(-90 * leftward).translate(x, y)


def draw_gate(sketch: Sketch, x: float, y: float, gate: Gate, *, leftward: bool = False) -> None:
    for outline in _GATES[gate.kind]:
        sketch.shape(outline.transformed(_at(x, y, leftward)), PLAIN_FILL)
    word = f"{gate.least}/{len(gate.inputs)}" if gate.kind == "at_least" else gate.kind.upper()
    centre_x, centre_y = _at(x, y, leftward).transform((0, {"not": -0.84, "and": -0.6}.get(gate.kind, -0.53)))
    sketch.text(centre_x, centre_y, word, 6 if gate.kind == "not" or len(word) > 3 else 7.5, weight="bold")


def draw_basic_event(sketch: Sketch, x: float, y: float, *, leftward: bool = False) -> None:
    sketch.shape(_BASIC_EVENT.transformed(_at(x, y, leftward)), UNIT_FILL)


def draw_transfer(sketch: Sketch, x: float, y: float, remark: str) -> None:
    """For a gate whose inputs are not drawn here."""
    sketch.shape(_TRANSFER.transformed(_at(x, y)), PLAIN_FILL)
    sketch.text(x, y - 0.82 * _SIZE, remark, 7, color=SOFT)


def draw_house_event(sketch: Sketch, x: float, y: float, is_true: bool) -> None:
    """For an event that is certain, one way or the other."""
    sketch.shape(_HOUSE.transformed(_at(x, y)), PLAIN_FILL)
    sketch.text(x, y - 0.52 * _SIZE, "true" if is_true else "false", 7)
