"""The sheets that programs read, with names and a look for people. No value changes, and no column moves."""

import numpy as np
import pandas as pd

from netrel.formats.excel.presentation import HEADER, ColumnLook, Style, StyledTable
from netrel.network.network import Network
from netrel.views.workbook.colours import Colours
from netrel.views.workbook.columns import meaning_of
from netrel.views.workbook.numbers import characters_needed, number_formats

_ABOVE_NUMBERS = HEADER._replace(align="right", indent=2)  # clear of the filter's button
_STYLE_OF_TEXT = {
    "description": Style(text_wrap=True),
    "reason": Style(text_wrap=True),
    "value": Style(align="left"),
}


def with_names(sheet: str, frame: pd.DataFrame, network: Network | None) -> pd.DataFrame:
    """A table that refers to nodes by id gets their names, last."""
    if network is None or "name" in frame or not (sheet == "causes" or "node" in frame):
        return frame
    names = network.column("nodes", "name").set_axis(pd.Index(network.ids("nodes")))
    ids = frame["cause"].where(frame["kind"] == "node") if sheet == "causes" else frame["node"]
    return frame.assign(name=ids.map(names[names != ""].to_dict()).fillna(""))


def styled(sheet: str, frame: pd.DataFrame, colours: Colours) -> StyledTable:
    return StyledTable(frame, {column: look_of(sheet, frame, column, colours) for column in frame.columns})


def look_of(sheet: str, frame: pd.DataFrame, column: str, colours: Colours) -> ColumnLook:
    note, usual = meaning_of(column, sheet)
    alike = np.zeros(len(frame), dtype=np.int64)
    if pd.api.types.is_bool_dtype(frame[column]):
        return ColumnLook([Style(align="center")], alike, 0, note, HEADER._replace(align="center"))
    if not pd.api.types.is_numeric_dtype(frame[column]):
        return ColumnLook([_STYLE_OF_TEXT.get(column, Style())], alike, 0, note, HEADER)
    values = frame[column].to_numpy(dtype=np.float64, na_value=np.nan)
    (formats, format_of_row), (fills, fill_of_row) = number_formats(usual, values), colours.of(sheet, frame, column)
    styles = [fill._replace(num_format=one) for fill in fills for one in formats]
    style_of_row = fill_of_row * len(formats) + format_of_row
    return ColumnLook(styles, style_of_row, characters_needed(usual, values), note, _ABOVE_NUMBERS)
