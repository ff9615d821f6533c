"""Lines, outlines and text on axes whose units are steps. It is made to be quick, as a book has many of each."""

from typing import Any, Final

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, TransformedPatchPath

from netrel.views.diagram.layout.geometry import STEP_PT, Box
from netrel.views.diagram.lettering import BASELINE, LINE_HEIGHT, STYLES, Style, Words
from netrel.views.diagram.shapes import Stroke
from netrel.views.diagram.sheet import Place

LARGEST_SCALE = 1.5
_PDF_FONT = "Helvetica"
_USES_PDF_FONT: Final = "pdf.use14corefonts"


def stroke_path(stroke: Stroke, degrees: float = 0) -> Path:
    path = Path(stroke.points, closed=stroke.points[0] == stroke.points[-1])
    return path.transformed(Affine2D().rotate_deg(-degrees))


class _LineOfText(Text):
    """From its baseline on the left, so that it need not be measured."""

    def draw(self, renderer: RendererBase) -> None:
        font, (x, y) = self.get_fontproperties(), self.get_transform().transform(self.get_position())
        context, usual = renderer.new_gc(), rcParams[_USES_PDF_FONT]
        context.set_foreground(self.get_color())
        y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
        rcParams[_USES_PDF_FONT] = font.get_family() == [_PDF_FONT]
        try:
            renderer.draw_text(context, x, y, self.get_text(), font, 0, mtext=self)
        finally:
            rcParams[_USES_PDF_FONT] = usual
            context.restore()


class Pen:
    """Fits `box` in the axes. Sizes in points are those at full size.

    With `for_pdf`, text goes in the font that every PDF reader has if that has its letters, in a third of the time.
    """

    def __init__(self, ax: Axes, box: Box, *, for_pdf: bool = False) -> None:
        self.ax, self._for_pdf = ax, for_pdf
        left, top, right, bottom = box
        room = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi / STEP_PT
        self.scale = min(float((room / [right - left, bottom - top]).min()), LARGEST_SCALE)
        across, down = room / self.scale
        ax.set(xlim=((left + right - across) / 2, (left + right + across) / 2), ylim=(top + down, top), aspect="equal")
        ax.set_axis_off()
        self._frame: Any = TransformedPatchPath(ax.patch)
        self._fonts: dict[tuple[Style, bool], FontProperties] = {}

    def lines(self, lines: list[Any], width_pt: float, zorder: float, colour: str, **style: Any) -> None:
        if lines:
            moves = [Path.LINETO if at else Path.MOVETO for line in lines for at in range(len(line))]
            path = Path([point for line in lines for point in line], moves)
            style |= {"linewidth": width_pt * self.scale, "edgecolor": colour, "zorder": zorder}
            self.ax.add_artist(PathPatch(path, fill=False, snap=False, **style))

    def stamp(self, path: Path, places: list[Place], zorder: float, width_pt: float, fill: str, edge: str) -> None:
        """The same outline, in steps, at each of the places."""
        if places:
            # matplotlib scales a marker so that its farthest coordinate is half its size.
            size_pt = 2 * float(np.abs(path.vertices).max()) * STEP_PT * self.scale
            marker = MarkerStyle(path.transformed(Affine2D().scale(1, -1)), joinstyle="round")
            style: dict[str, Any] = {"ms": size_pt, "mfc": fill, "mec": edge, "mew": width_pt * self.scale}
            xs, ys = zip(*places, strict=True)
            self.ax.add_artist(Line2D(xs, ys, linestyle="", marker=marker, zorder=zorder, snap=False, **style))

    def write(self, words: Words, left: float, top: float) -> None:
        style = STYLES[words.style]
        for number, line in enumerate(words.lines):
            self.write_line(line, left, top + number * LINE_HEIGHT * style.size_pt / STEP_PT, style)

    def write_line(self, text: str, left: float, top: float, style: Style) -> None:
        if text:
            font = self._font(style, self._for_pdf and text.encode("cp1252", "ignore").decode("cp1252") == text)
            baseline = top + BASELINE * style.size_pt / STEP_PT
            line = _LineOfText(left, baseline, text, color=style.colour, fontproperties=font, parse_math=False)
            line.set_zorder(9)
            line.set_clip_path(self._frame)
            self.ax.add_artist(line)

    def _font(self, style: Style, is_the_readers: bool) -> FontProperties:
        if (style, is_the_readers) not in self._fonts:
            family, usual = (_PDF_FONT, "medium") if is_the_readers else ("sans-serif", "normal")
            weight, size = "bold" if style.is_bold else usual, style.size_pt * self.scale
            self._fonts[style, is_the_readers] = FontProperties(family=[family], size=size, weight=weight)
        return self._fonts[style, is_the_readers]
