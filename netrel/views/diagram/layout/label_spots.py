"""Where each kind of label may go, the best place first. The generated layout keeps that first place free."""

from collections.abc import Iterator
from functools import cache

from netrel.views.diagram.layout.geometry import Box, Point, Span
from netrel.views.diagram.lettering import Words, words

BAR_OVERHANG = 2  # beyond its first and last bay
_BESIDE, _OVER = 0.75, 0.66  # clear of the largest switch on a wire that leaves the node
_BELOW_SWITCH = 1.95
_BESIDE_COIL = 0.9
_SHIFTS = (0, 1, 2)
_LONG_BAR, _MOST_SPOTS_ALONG_A_BAR = 30, 40


@cache
def room_for_value() -> Words:
    return words("value", "88.888")


def _box(label: Words, x: float, y: float, right: int, down: int) -> Box:
    """From a corner, to the side that `right` and `down` say. With 0 it is centred."""
    left, top = x + (right - 1) / 2 * label.width, y + (down - 1) / 2 * label.height
    return Box(left, top, left + label.width, top + label.height)


def beside_node(name: Words, span: Span) -> Iterator[tuple[Box, Box]]:
    """For its name and its value, which stay together. They part only to let a wire of the node pass between them.

    A long busbar is named at its left end, where the eye starts, and an upright one above it.
    """
    value, middle = room_for_value(), (span.left + span.right) / 2

    def pair(x: float, y: float, right: int, gap: float = 0) -> tuple[Box, Box]:
        left = x + (right - 1) / 2 * max(name.width, value.width)
        return _box(name, left, y - gap, 1, -1), _box(value, left, y + gap, 1, 1)

    def above(x: float, right: int, shift: float = 0) -> tuple[Box, Box]:
        return pair(x, span.top - _OVER - shift - value.height, right)

    def below(x: float, right: int, shift: float = 0) -> tuple[Box, Box]:
        return pair(x, span.bottom + _OVER + shift + name.height, right)

    sides = [(span.right + _BESIDE, 1), (span.left - _BESIDE, -1)]
    if span.right - span.left >= _LONG_BAR and name.style == "busbar":
        sides.reverse()
    if span.top != span.bottom:
        yield above(middle, 0)
    else:
        for x, right in sides:
            yield pair(x, span.top, right)
            yield pair(x, span.top, right, _OVER)
    for shift in _SHIFTS:
        for x, right in sides:
            yield above(x + right * shift, right)
            yield below(x + right * shift, right)
        yield above(middle, 0, shift)
        yield below(middle, 0, shift)
    for along in range(span.left, span.right)[:_MOST_SPOTS_ALONG_A_BAR]:
        yield above(along, 1)


def room_around_node(label: Words, span: Span) -> list[Box]:
    """For its name and its value."""
    x = span.right + _BESIDE
    return [
        _box(label, x, span.top - _OVER, 1, -1).grown(0.2),
        _box(room_for_value(), x, span.bottom + _OVER, 1, 1).grown(0.2),
    ]


def _around(label: Words, at: Point | tuple[float, float], gap: float) -> list[Box]:
    x, y = at
    ways = (1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)
    return [
        _box(label, x + right * (gap + shift), y + down * (gap + shift), right, down)
        for shift in _SHIFTS
        for right, down in ways
    ]


def beside_coil(label: Words, coil: Point | tuple[float, float]) -> list[Box]:
    return _around(label, coil, _BESIDE_COIL)


def beside_arrow(label: Words, tip: Point) -> list[Box]:
    return _around(label, tip, _BESIDE)


def beside_bay(label: Words, start: Point, way: Point) -> list[Box]:
    """Along the wire that leaves `start`, beyond its switch."""
    (x, y), (right, down) = start, way
    return [
        _box(label, x + side * 0.45, y + down * far, side, down)
        if down
        else _box(label, x + right * far, y - side * 0.45, right, -side)
        for far in (_BELOW_SWITCH + shift for shift in (0, 1, 2, 4, 6))
        for side in (1, -1)
    ]
