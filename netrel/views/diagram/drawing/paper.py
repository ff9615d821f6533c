"""A page that is as large as its diagram needs to be read."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netrel.views.colours.heading import write_around
from netrel.views.diagram.drawing.legend import Legend
from netrel.views.diagram.drawing.pen import LARGEST_SCALE
from netrel.views.diagram.layout.geometry import STEP_PT, Box

_LEAST_SCALE_IN_PRINT = 0.6  # a station's name is then about 5 points
_MARGIN_PT, _TITLE_LINE_PT, _FIGURES_PT, _CAPTION_LINE_PT, _GAP_PT = 24, 19, 24, 11, 14
# From A4 to A0. None is narrower than A4 on its side, as the title and the legend need that width.
_A3_TO_A0 = list(pairwise((842, 1191, 1684, 2384, 3370)))
_PAPERS = [(842, 595), *(paper for upright in _A3_TO_A0 for paper in (upright[::-1], upright))]


class Page:
    """The title on top, then the diagram, its caption and its legend. `foot_pt` stays free below those."""

    def __init__(self, title: str, figures: str, caption: list[str], legend: Legend, foot_pt: float = 0) -> None:
        self._title, self._figures, self._caption, self._legend, self._foot_pt = (
            title,
            figures,
            caption,
            legend,
            foot_pt,
        )
        self._above_pt = _MARGIN_PT + _TITLE_LINE_PT * (title.count("\n") + 1) + _FIGURES_PT
        self._legend_top_pt = _MARGIN_PT + foot_pt + legend.height_below_pt
        self._below_pt = self._legend_top_pt + _CAPTION_LINE_PT * len(caption) + _GAP_PT

    def axes_on(self, figure: Figure, box: Box, *, is_printed: bool) -> Axes:
        """Sets the figure's size, and gives the axes for the diagram."""
        width, height = self._size_pt(box, is_printed)
        figure.set_size_inches(width / 72, height / 72)
        across, up = width - 2 * _MARGIN_PT, height - self._above_pt - self._below_pt
        ax = figure.add_axes((_MARGIN_PT / width, self._below_pt / height, across / width, up / height))
        write_around(ax, self._title, self._figures, self._caption)
        self._legend.draw_below(ax, ((_MARGIN_PT - 4) / width, self._legend_top_pt / height))
        return ax

    def foot_on(self, figure: Figure) -> Axes:
        width, height = 72 * figure.get_size_inches()
        across = _PAPERS[0][0] - 2 * _MARGIN_PT
        return figure.add_axes((_MARGIN_PT / width, _MARGIN_PT / height, across / width, self._foot_pt / height))

    def write_around(self, ax: Axes) -> None:
        """For axes that the user made."""
        write_around(ax, self._title, self._figures, self._caption)
        self._legend.draw_beside(ax)

    def _size_pt(self, box: Box, is_printed: bool) -> tuple[float, float]:
        across, down = STEP_PT * (box.right - box.left), STEP_PT * (box.bottom - box.top)

        def at(scale: float) -> tuple[float, float]:
            return max(scale * across + 2 * _MARGIN_PT, _PAPERS[0][0]), scale * down + self._above_pt + self._below_pt

        if is_printed:
            least = at(_LEAST_SCALE_IN_PRINT)
            return next((paper for paper in _PAPERS if paper[0] >= least[0] and paper[1] >= least[1]), least)
        return at(max(min(LARGEST_SCALE, _PAPERS[0][0] / max(across, down)), 1))
