"""Turn a column of cells, typed or text, into text, numbers or flags."""

import math
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netrel.graph.array_types import Flags, Floats, Ints

Cells: TypeAlias = pa.Array | pa.ChunkedArray | pd.Series
TEXT = pa.large_string()

_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
TRUE_WORDS = ("true", "1", "yes", "y", "ja", "j", "waar", "wahr", "1.0", "1,0")
FALSE_WORDS = ("false", "0", "no", "n", "nee", "nein", "onwaar", "falsch", "0.0", "0,0", "")


def to_text(cells: Cells) -> pa.Array:
    """Blank becomes "", and a whole number loses its decimals: pandas makes 12.0 of 12 beside a blank."""
    if isinstance(cells, pd.Series):
        if pd.api.types.is_integer_dtype(cells.dtype) or pd.api.types.infer_dtype(cells) == "string":
            cells = pa.array(cells, from_pandas=True)
        else:
            cells = pa.array([cell_text(cell) for cell in cells.tolist()], TEXT)
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.cast(TEXT).combine_chunks()
    text = cells.cast(TEXT)
    return text.fill_null("") if text.null_count else text


def to_trimmed_text(cells: Cells) -> pa.Array:
    return pc.utf8_trim_whitespace(to_text(cells))


def to_numbers(cells: Cells) -> tuple[Floats, Flags]:
    """The values, NaN where blank or unreadable, and which cells are not finite numbers."""
    if isinstance(cells, pd.Series) and cells.dtype.kind in "iuf":
        values = cells.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
        unreadable = np.isinf(values)
    else:
        text = to_trimmed_text(cells)
        filled = pc.not_equal(text, "")
        try:
            numbers = pc.if_else(filled, text, None).cast(pa.float64())
        except pa.ArrowInvalid:
            numbers = pc.if_else(pc.match_substring_regex(text, _NUMBER), text, None).cast(pa.float64())
        values = numbers.to_numpy(zero_copy_only=False, writable=True)
        unreadable = as_flags(filled) & ~np.isfinite(values)
    values[unreadable] = np.nan
    return values, unreadable


def to_probabilities(cells: Cells) -> tuple[Floats, Flags]:
    """As `to_numbers`, but 1% is 0.01."""
    values, unreadable = to_numbers(cells)
    if unreadable.any():
        text = pc.replace_substring_regex(to_trimmed_text(cells), r"^([0-9.]+)[\s\x{a0}\x{202f}]*%$", r"\1e-2")
        values, unreadable = to_numbers(text)
    return values, unreadable


def to_flags(cells: Cells) -> tuple[Flags, Flags]:
    """The values, false where blank, and which cells are neither true nor false."""
    if isinstance(cells, pd.Series) and cells.dtype.kind == "b":
        return cells.to_numpy(dtype=bool, na_value=False, copy=True), np.zeros(len(cells), bool)
    word = positions_in(pc.ascii_lower(to_trimmed_text(cells)), TRUE_WORDS + FALSE_WORDS)
    return (word >= 0) & (word < len(TRUE_WORDS)), word < 0


def positions_in(text: pa.Array, known: pa.Array | tuple[str, ...]) -> Ints:
    """Where each cell first occurs in `known`, or -1."""
    known = pa.array(known, TEXT) if isinstance(known, tuple) else known
    return pc.index_in(text, value_set=known).fill_null(-1).to_numpy().astype(np.int64)


def as_flags(mask: pa.Array) -> Flags:
    return mask.to_numpy(zero_copy_only=False, writable=True)


def cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float | np.floating):
        return str(int(cell)) if float(cell).is_integer() else "" if math.isnan(cell) else str(cell)
    return "" if pd.isna(cell) is True else str(cell)
