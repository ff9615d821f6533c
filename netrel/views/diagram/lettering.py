"""The size of a label, known before any picture is made."""

import textwrap
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from netrel.views.diagram.layout.geometry import STEP_PT
from netrel.views.text import printable

LINE_HEIGHT, BASELINE = 1.15, 0.88  # over the size of the font, from the top of a line
_LETTERS_IN_A_LINE, _MOST_LINES = 16, 3
_ROOM_FOR_HINTING = 1.04


class Style(NamedTuple):
    size_pt: float
    is_bold: bool
    colour: str


STYLES = {
    "station": Style(8, False, "#1c2430"),
    "busbar": Style(9, True, "#1c2430"),
    "feeder": Style(9, True, "#0b4a8f"),
    "branch": Style(7.5, False, "#555d68"),
    "elsewhere": Style(7.5, False, "#0b4a8f"),
    "note": Style(8, True, "#9c2f00"),
    "value": Style(7, False, "#555d68"),
}


class Words(NamedTuple):
    style: str
    lines: tuple[str, ...]
    width: float  # in steps
    height: float


def words(style: str, text: str, *more_lines: str) -> Words:
    size_pt, is_bold, _ = STYLES[style]
    lines = (*_wrapped(text), *(line for more in more_lines if more for line in _wrapped(more)))
    width_pt = max(text_width_pt(line, size_pt, is_bold) for line in lines)
    return Words(style, lines, width_pt / STEP_PT, len(lines) * LINE_HEIGHT * size_pt / STEP_PT)


def text_width_pt(text: str, size_pt: float, is_bold: bool = False) -> float:
    return size_pt * _ROOM_FOR_HINTING * sum(_advance(letter, is_bold) for letter in text)


def _wrapped(text: str) -> list[str]:
    """A name that is too long keeps its end, which is what tells it from its neighbours."""
    text = printable(text)
    if len(text) <= _LETTERS_IN_A_LINE:
        return [text]
    lines = textwrap.wrap(text, _LETTERS_IN_A_LINE + 4) or [""]
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…" + text[-_LETTERS_IN_A_LINE:]]


@cache
def _advance(letter: str, is_bold: bool) -> float:
    """As a share of the font's size. A letter that the font lacks may be as wide as a Chinese one."""
    font = _font(is_bold)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100 if font.get_char_index(ord(letter)) else 1.15


@cache
def _font(is_bold: bool) -> Any:
    """The one that comes with matplotlib. It is wider than what browsers and PDF readers put in its place."""
    import matplotlib
    from matplotlib.ft2font import FT2Font

    name = "DejaVuSans-Bold.ttf" if is_bold else "DejaVuSans.ttf"
    font = FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", name)))
    font.set_size(100, 72)
    return font
