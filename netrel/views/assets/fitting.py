"""Fitting a name into a box."""

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from netrel.views.text import printable

_SIZES_PT = (8, 7.5, 7, 6.5, 6)
_MOST_LETTERS = 200


def fitted(name: str, width_pt: float, height_pt: float) -> tuple[str, float]:
    """In lines, with the largest size at which it is whole. A word is broken only if it fits at no size."""
    name = printable(name)
    words = (
        name if len(name) <= _MOST_LETTERS else f"{name[: _MOST_LETTERS // 2]}… {name[-_MOST_LETTERS // 2 :]}"
    ).split()
    for size in _SIZES_PT:
        lines, most = _lines(words, width_pt / size), int(height_pt // size)
        if len(lines) <= most and all(_width(line) <= width_pt / size for line in lines):
            return "\n".join(lines), size
    room = width_pt / size
    lines = _lines([piece for word in words for piece in _pieces(word, room)], room)
    # The end is what tells a name from its neighbours.
    return "\n".join(lines if len(lines) <= most else [*lines[: most - 2], "…", lines[-1]]), size


def _width(text: str) -> float:
    """At a size of one point."""
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=1), ismath=False)[0]


def _lines(words: list[str], room: float) -> list[str]:
    lines = words[:1]
    for word in words[1:]:
        if _width(longer := f"{lines[-1]} {word}") <= room:
            lines[-1] = longer
        else:
            lines.append(word)
    return lines


def _pieces(word: str, room: float) -> list[str]:
    """In halves, so that no letter is left alone on a line."""
    if len(word) < 4 or _width(word) <= room:
        return [word]
    middle = len(word) // 2
    return [*_pieces(word[:middle] + "-", room), *_pieces(word[middle:], room)]
