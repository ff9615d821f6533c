"""Lay out headings, sentences and small tables on a sheet as wide as A4."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

import numpy as np
import pandas as pd

from netrel.formats.excel.presentation import HEADER, Cell, Page, PageRow, Style
from netrel.views.workbook.colours import Colours
from netrel.views.workbook.columns import meaning_of
from netrel.views.workbook.numbers import number_formats
from netrel.views.workbook.tables import look_of

SEVEN_COLUMNS, EIGHT_COLUMNS = (31, *[14] * 6), (24, *[13] * 7)  # their widths, in characters
_LINE_POINTS, _HEADING_POINTS, _GAP_POINTS = 15, 20, 9
# A little less than fits on A4 when these widths are scaled to it, so that our breaks come before Excel's own.
_PAGE_POINTS = 900
_RULE_COLOUR = "#c8ced6"

TEXT = Style(text_wrap=True, valign="top", align="left")
_TITLE = TEXT._replace(bold=True, font_size=18)
_HEADING = TEXT._replace(bold=True, font_size=13, font_color="#1f3a5f")
_HEADER = HEADER._replace(text_wrap=True)


class PageWriter:
    def __init__(self, title: str, colours: Colours, widths: tuple[int, ...] = SEVEN_COLUMNS) -> None:
        self.colours, self._widths = colours, widths
        self._sections = [[PageRow([Cell(title, _TITLE, len(self._widths))], 28)]]

    def heading(self, text: str) -> None:
        height = _HEADING_POINTS * _lines(text, sum(self._widths) * 0.8)
        self._sections.append([PageRow([], _GAP_POINTS), PageRow([Cell(text, _HEADING, len(self._widths))], height)])

    def paragraph(self, *sentences: str) -> None:
        for sentence in sentences:
            self.row([Cell(sentence, TEXT)])

    def row(self, cells: Sequence[Cell], stretch: bool = True) -> None:
        """With `stretch` the last cell takes the rest of the row. Excel does not fit a row to merged cells itself."""
        *first, last = cells
        cells = [*first, last._replace(span=len(self._widths) - sum(cell.span for cell in first))] if stretch else cells
        starts = accumulate((cell.span for cell in cells), initial=0)
        lines = (
            _lines(cell.value, sum(self._widths[start : start + cell.span]))
            for cell, start in zip(cells, starts, strict=False)
            if isinstance(cell.value, str)
        )
        self._sections[-1].append(PageRow(cells, _LINE_POINTS * max(lines, default=1)))

    def figure(self, label: str, column: str, value: float | None, unit: str) -> None:
        number = number_cell(value, meaning_of(column).number_format)
        bold = number._replace(style=number.style._replace(bold=True))
        self.row([Cell(label, TEXT), bold, Cell(f"  {unit}", TEXT)])

    def table(self, sheet: str, frame: pd.DataFrame, headers: Mapping[str, str]) -> None:
        """Some columns of some rows of a sheet, which look as they do there."""
        columns = []
        for column in headers:
            look = look_of(sheet, frame, column, self.colours)
            styles = (look.styles[at]._replace(valign="top", align="right") for at in look.style_of_row)
            is_number = pd.api.types.is_numeric_dtype(frame[column])
            cells = zip(frame[column].tolist(), styles, strict=True)
            columns.append([Cell(value, style if is_number else TEXT) for value, style in cells])
        self.grid(list(headers.values()), zip(*columns, strict=True))

    def grid(self, headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        """Columns that do not fit go on in a table below, which repeats the first."""
        rows, room = list(rows), len(self._widths) - 1
        for start in range(1, len(headers), room):
            if start > 1:
                self._sections[-1].append(PageRow([], _GAP_POINTS))
            part = slice(start, start + room)
            self._fitting_grid([headers[0], *headers[part]], [[row[0], *row[part]] for row in rows])

    def _fitting_grid(self, headers: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """The first column of text takes the room that is left."""
        aligns = [cell.style.align for cell in rows[0]] if rows else ["left"] * len(headers)
        spans = [1] * len(headers)
        spans[aligns.index("left") if "left" in aligns else 0] += len(self._widths) - len(headers)
        self.row([Cell(text, _HEADER._replace(align=a), n) for text, a, n in zip(headers, aligns, spans, strict=True)])
        for row in rows:
            cells = zip(row, spans, strict=True)
            self.row(
                [
                    Cell(cell.value, cell.style._replace(bottom=1, bottom_color=_RULE_COLOUR), span)
                    for cell, span in cells
                ]
            )

    def page(self, name: str) -> Page:
        """A section that does not fit on what is left of a page starts the next."""
        rows, used = [], 0.0
        for section in self._sections:
            for number, row in enumerate(section):
                needed = row.height_points if number else sum(one.height_points for one in section)
                starts_page = used > 0 and used + min(needed, _PAGE_POINTS / 3) > _PAGE_POINTS
                used = row.height_points + (0 if starts_page else used)
                rows.append(row._replace(starts_page=starts_page))
        return Page(name, self._widths, rows)


def number_cell(value: float | None, usual_format: str) -> Cell:
    formats, (choice,) = number_formats(usual_format, np.array([math.nan if value is None else value]))
    return Cell("-" if value is None else value, Style(formats[choice], valign="top", align="right"))


def _lines(text: str, width: float) -> int:
    """A width counts digits, and the letters of a sentence are narrower."""
    letters = int(width * (1.12 if width > SEVEN_COLUMNS[0] else 1))
    return sum(len(textwrap.wrap(line, letters)) or 1 for line in text.split("\n"))
