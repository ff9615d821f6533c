"""A finished sheet: all that a picture or a page draws, apart from the colours. Places are in steps, y down."""

from dataclasses import dataclass
from typing import NamedTuple

from netrel.graph.arrays import NONE
from netrel.views.diagram.layout.geometry import Box, Span, Wire
from netrel.views.diagram.lettering import Words

Place = tuple[float, float]

DOT_RADIUS, JOINT_RADIUS, BAR_HALF_WIDTH = 0.5, 0.28, 0.3


class Symbol(NamedTuple):
    shape: str  # a key of SHAPES
    place: Place
    degrees: float = 0  # turned from pointing down, towards pointing right
    switch: int = NONE


class Label(NamedTuple):
    words: Words
    box: Box
    node: int = NONE  # that it names, or that an arrow leads to


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    is_own: bool
    box: Box
    nodes: dict[int, Span]
    joints: set[int]  # the nodes that are no station, and get a small dot
    wires: list[Wire]
    lines: list[tuple[int, list[Place]]]  # each branch as it is drawn: with a gap where it passes under a busbar
    leads: list[tuple[Place, Place]]  # to infeeds, generators and loads
    symbols: list[Symbol]
    labels: list[Label]
    value_boxes: dict[int, Box]  # by node
    unnamed: list[int]  # the nodes for whose names there was no room
