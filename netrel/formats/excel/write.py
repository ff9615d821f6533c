"""Tables as sheets of a workbook. Text is always written as text, so nothing in it is ever run as a formula."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from netrel.formats.excel.presentation import HEADER, Page, Style, StyledTable
from netrel.problems import InputError, Problem

EXCEL_ROWS = 1_048_576
_EXCEL_COLUMNS = 16_384
_EXCEL_CELL_CHARACTERS = 32_767
_ROWS_MEASURED = 200
_WIDEST_COLUMN = 60
_WIDTH_OF_A_LANDSCAPE_PAGE = 210  # characters, in the smallest print that can be read
_HIGHEST_ROW_POINTS = 409  # Excel's limit
_NOTE_PIXELS = {"width": 280, "height": 80}
_A4 = 9


class _EveryDigit(float):
    """XlsxWriter formats a number to 16 digits, and a float can need 17."""

    def __format__(self, _specification: str) -> str:
        return repr(float(self)).upper().removesuffix(".0")


class SheetWriter:
    def __init__(self, book: Any, label: str) -> None:
        self.book, self._label = book, label
        self._text = book.add_format({"num_format": "@"})
        self._formats: dict[Style, Any] = {Style(): None}

    def add(self, name: str, frame: pd.DataFrame, text_columns: Collection[str] = ()) -> Any:
        """`text_columns` are formatted as text, so that Excel leaves a 007 typed there as it is."""
        sheet = self._sheet_for(name, frame)
        for index, (header, column) in enumerate(frame.items()):
            sheet.set_column(index, index, _width(column), self._text if header in text_columns else None)
            sheet.write_string(0, index, str(header), self._format(HEADER))
            self._write_column(sheet, index, column, [None] * len(column))
        return sheet

    def add_styled(self, name: str, table: StyledTable) -> None:
        sheet, total_width = self._sheet_for(name, table.frame), 0
        for index, (header, column) in enumerate(table.frame.items()):
            look = table.looks[str(header)]
            total_width += (width := max(_width(column), look.least_width))
            sheet.set_column(index, index, width)
            sheet.write_string(0, index, str(header), self._format(look.header))
            if look.note:
                sheet.write_comment(0, index, look.note, _NOTE_PIXELS)
            formats = np.array([self._format(style) for style in look.styles], dtype=object)
            self._write_column(sheet, index, column, formats[look.style_of_row].tolist())
        _print_on_a4(sheet, pages_wide=math.ceil(total_width / _WIDTH_OF_A_LANDSCAPE_PAGE))
        sheet.set_landscape()
        sheet.repeat_rows(0)
        sheet.repeat_columns(0)

    def add_page(self, page: Page) -> None:
        sheet = self.book.add_worksheet(page.name)
        for index, width in enumerate(page.column_widths):
            sheet.set_column(index, index, width)
        for number, row in enumerate(page.rows):
            sheet.set_row(number, min(row.height_points, _HIGHEST_ROW_POINTS))
            index = 0
            for value, style, span in row.cells:
                if span > 1:
                    sheet.merge_range(number, index, number, index + span - 1, None, self._format(style))
                sheet.write_blank(number, index, None, self._format(style))
                self._write(sheet, number, index, value, self._format(style))
                index += span
        sheet.hide_gridlines(2)
        sheet.set_h_pagebreaks([number for number, row in enumerate(page.rows) if row.starts_page])
        _print_on_a4(sheet, pages_wide=1)

    def add_column(self, sheet: Any, index: int, cells: Sequence[str]) -> None:
        """One more column beside a table, header first."""
        sheet.set_column(index, index, min(max(map(len, cells)) + 2, _WIDEST_COLUMN), self._text)
        sheet.write_string(0, index, cells[0], self._format(HEADER))
        for row, cell in enumerate(cells[1:], start=1):
            self._write(sheet, row, index, cell)

    def _sheet_for(self, name: str, frame: pd.DataFrame) -> Any:
        if len(frame) >= EXCEL_ROWS:
            raise self._too_much(f"'{name}' has {len(frame):,} rows, and a sheet holds {EXCEL_ROWS - 1:,}.")
        if len(frame.columns) > _EXCEL_COLUMNS:
            raise self._too_much(f"'{name}' has {len(frame.columns):,} columns, and a sheet holds {_EXCEL_COLUMNS:,}.")
        sheet = self.book.add_worksheet(name)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
        return sheet

    def _format(self, style: Style) -> Any:
        if style not in self._formats:
            self._formats[style] = self.book.add_format({key: value for key, value in style._asdict().items() if value})
        return self._formats[style]

    def _write_column(self, sheet: Any, index: int, column: pd.Series, formats: list[Any]) -> None:
        for row, (cell, cell_format) in enumerate(zip(column.tolist(), formats, strict=True), start=1):
            if type(cell) is float and math.isfinite(cell):  # nearly all of a large result
                sheet.write_number(row, index, _EveryDigit(cell), cell_format)
            else:
                self._write(sheet, row, index, cell, cell_format)

    def _write(self, sheet: Any, row: int, column: int, cell: object, cell_format: Any = None) -> None:
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, cell_format)
        elif isinstance(cell, int | float) and math.isfinite(cell) and float(cell) == cell:
            sheet.write_number(row, column, _EveryDigit(cell), cell_format)
        elif pd.isna(cell) is not True and (text := str(cell)):
            if len(text) > _EXCEL_CELL_CHARACTERS:
                raise self._too_much(f"A cell in row {row + 1} of '{sheet.name}' is longer than Excel allows.")
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own markup
                sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [cell_format]))
            else:
                sheet.write_string(row, column, text, cell_format)

    def _too_much(self, message: str) -> InputError:
        return InputError([Problem(message, "Write to a folder of CSV tables instead.", self._label)])


def _width(column: pd.Series) -> int:
    sample = column.iloc[:_ROWS_MEASURED].tolist()
    width = max([len(str(column.name)) + 2, *(len(cell) if isinstance(cell, str) else 10 for cell in sample)])
    return min(width + 2, _WIDEST_COLUMN)


def _print_on_a4(sheet: Any, pages_wide: int) -> None:
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.6, right=0.6, top=0.6, bottom=0.75)
    sheet.fit_to_pages(pages_wide, 0)
    sheet.set_footer("&L&F, &A&R&P / &N")


@contextmanager
def new_workbook(path: Path, subject: str) -> Iterator[SheetWriter]:
    book = xlsxwriter.Workbook(path, {"use_zip64": True})
    book.set_properties({"subject": subject})
    yield SheetWriter(book, path.name)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None
