"""The key to a diagram's colours, and to the symbols that occur in it."""

import math
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend_handler import HandlerBase
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D

from netrel.views.colours.colouring import Colouring
from netrel.views.diagram.drawing.painting import DEAD, REMOVED
from netrel.views.diagram.drawing.pen import stroke_path
from netrel.views.diagram.layout.geometry import STEP_PT
from netrel.views.diagram.shapes import INK, SHAPES, Shape
from netrel.views.diagram.sheet import Sheet
from netrel.views.language.language import Language
from netrel.views.maps.labels import shown_text

Entry = tuple[Line2D | Shape, str]

_FONT_PT, _ROW_PT, _LEAST_ROWS, _MOST_IN_ONE_COLUMN, _MOST_COLUMNS = 9, 15.5, 4, 7, 4


class _ShapeHandler(HandlerBase):
    def create_artists(self, legend: Any, shape: Any, *frame: Any) -> list[Artist]:
        left, down, width, height, _, to_picture = frame
        size = STEP_PT * min(1.25, 0.75 / max(shape.reach))
        place = Affine2D().scale(size, -size).translate(width / 2 - left, height / 2 - down) + to_picture
        return [
            PathPatch(stroke_path(one), fc=one.fill or "none", ec=one.colour, lw=one.width_pt, transform=place)
            for one in shape.strokes
        ]


def marker_entry(label: str, marker: Any, colour: str, **style: Any) -> Entry:
    style = {"markersize": 9, "markeredgecolor": INK, "markeredgewidth": 0.6, "linestyle": "", **style}
    return Line2D([], [], marker=marker, markerfacecolor=colour, **style), label


def colour_entries(colouring: Colouring) -> list[Entry]:
    return [marker_entry(shown_text(one.label), one.marker, one.colour) for one in colouring.shades if one.label]


def removed_entry(language: Language) -> Entry:
    return Line2D([], [], color=REMOVED, linewidth=2, linestyle=":"), language.say("removed")


def symbol_entries(sheet: Sheet, has_dead_wires: bool, language: Language) -> list[Entry]:
    used = {symbol.shape for symbol in sheet.symbols}
    entries: list[Entry] = [
        (shape, language.say(shape.meaning)) for name, shape in SHAPES.items() if name in used and shape.meaning
    ]
    dashes = Line2D([], [], color=DEAD, linewidth=1, linestyle="--")
    return entries + [(dashes, language.say("carries no load"))] * has_dead_wires


class Legend:
    """The colours have columns of their own."""

    def __init__(self, title: str, colours: list[Entry], symbols: list[Entry]) -> None:
        self._title, self._colours, self._symbols = title, colours, symbols
        self._rows = max(len(colours), _LEAST_ROWS) if len(colours) <= _MOST_IN_ONE_COLUMN else _LEAST_ROWS
        while sum(math.ceil(len(part) / self._rows) for part in (colours, symbols)) > _MOST_COLUMNS:
            self._rows += 1

    @property
    def height_below_pt(self) -> float:
        return _ROW_PT * (self._rows + 1.5 + self._title.count("\n"))

    def draw_below(self, ax: Axes, top_left: tuple[float, float]) -> None:
        """`top_left` is in shares of the figure."""
        entries = [
            entry for part in (self._colours, self._symbols) for entry in part + _blanks(-len(part) % self._rows)
        ]
        columns = max(len(entries) // self._rows, 1)
        self._draw(ax, entries, ncols=columns, bbox_to_anchor=top_left, bbox_transform=ax.figure.transFigure)

    def draw_beside(self, ax: Axes) -> None:
        self._draw(ax, [*self._colours, *_blanks(1), *self._symbols], bbox_to_anchor=(1.0, 1.0))

    def _draw(self, ax: Axes, entries: list[Entry], **place: Any) -> None:
        handles, labels = zip(*entries or _blanks(1), strict=True)
        style: dict[str, Any] = {
            "loc": "upper left",
            "alignment": "left",
            "frameon": False,
            "borderpad": 0,
            "labelspacing": 0.7,
        }
        legend = ax.legend(
            handles,
            labels,
            title=self._title,
            fontsize=_FONT_PT,
            handler_map={Shape: _ShapeHandler()},
            **style,
            **place,
        )
        for text in (*legend.get_texts(), legend.get_title()):
            text.set(parse_math=False, fontsize=_FONT_PT, color=INK)
        legend.get_title().set_fontweight("bold")


def _blanks(count: int) -> list[Entry]:
    return [(Line2D([], [], linestyle=""), " ")] * count
