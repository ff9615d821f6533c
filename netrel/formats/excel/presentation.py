"""How a workbook of results is to look. The views decide that, and `write.py` carries it out."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from netrel.graph.array_types import Ints


class Style(NamedTuple):
    """In XlsxWriter's words. What is empty is left as Excel has it."""

    num_format: str = ""
    bg_color: str = ""
    font_color: str = ""
    font_size: int = 0
    bold: bool = False
    align: str = ""
    valign: str = ""
    text_wrap: bool = False
    bottom: int = 0  # the kind of line below it
    bottom_color: str = ""
    indent: int = 0


HEADER = Style(bold=True, bg_color="#DDE6F0", bottom=1)


class Cell(NamedTuple):
    value: object
    style: Style
    span: int = 1  # columns


class PageRow(NamedTuple):
    cells: Sequence[Cell]
    height_points: float
    starts_page: bool = False


class Page(NamedTuple):
    """A sheet to read, as wide as upright A4."""

    name: str
    column_widths: Sequence[float]
    rows: Sequence[PageRow]


class ColumnLook(NamedTuple):
    styles: Sequence[Style]
    style_of_row: Ints
    least_width: int
    note: str  # on its header
    header: Style


class StyledTable(NamedTuple):
    frame: pd.DataFrame
    looks: Mapping[str, ColumnLook]  # for each column


class Presentation(NamedTuple):
    first_sheet: Page
    tables: Mapping[str, StyledTable]
