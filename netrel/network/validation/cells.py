"""Turn a column of cells, typed or text, into text, numbers or flags."""

import math
from collections.abc import Collection
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netrel.graph.array_types import Flags, Floats, Ints
from netrel.network.validation.characters import Text, may_hold_spaces

Cells: TypeAlias = pa.Array | pa.ChunkedArray | pd.Series
TEXT = pa.large_string()

_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
TRUE_WORDS = ("true", "1", "yes", "y", "ja", "j", "waar", "wahr", "1.0", "1,0")
FALSE_WORDS = ("false", "0", "no", "n", "nee", "nein", "onwaar", "falsch", "0.0", "0,0", "")


def to_text(cells: Cells) -> pa.Array:
    """Blank becomes "", and a whole number loses its decimals: pandas makes 12.0 of 12 beside a blank."""
    return in_one_piece(to_text_in_chunks(cells))


def to_text_in_chunks(cells: Cells) -> Text:
    """As `to_text`, but without the copy that joins chunks."""
    if isinstance(cells, pd.Series):
        if pd.api.types.is_integer_dtype(cells.dtype) or pd.api.types.infer_dtype(cells) == "string":
            cells = pa.array(cells, from_pandas=True)
        else:
            cells = pa.array([cell_text(cell) for cell in cells.tolist()], TEXT)
    text = cells.cast(TEXT)
    return text.fill_null("") if text.null_count else text


def to_trimmed_text(cells: Cells) -> pa.Array:
    return to_text(_trimmed(cells))


def _trimmed(cells: Cells) -> Text:
    """Text from a file stays in its chunks, which spares a copy."""
    text = cells if isinstance(cells, pa.ChunkedArray) and not cells.null_count else to_text(cells)
    return pc.utf8_trim_whitespace(text) if may_hold_spaces(text) else text


def is_blank(cells: Cells) -> Flags:
    return as_flags(pc.equal(pc.binary_length(_trimmed(cells)), 0))


def to_numbers(cells: Cells) -> tuple[Floats, Flags]:
    """The values, NaN where blank or unreadable, and which cells are not finite numbers."""
    if isinstance(cells, pd.Series) and cells.dtype.kind in "iuf":
        values = cells.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
        unreadable = np.isinf(values)
    else:
        text = _trimmed(cells)
        is_filled = pc.not_equal(pc.binary_length(text), 0)
        filled = as_flags(is_filled)
        if not filled.all():
            text = text.filter(is_filled)
        try:
            numbers = text.cast(pa.float64())
        except pa.ArrowInvalid:
            numbers = pc.if_else(pc.match_substring_regex(text, _NUMBER), text, None).cast(pa.float64())
        values = np.full(len(filled), np.nan)
        values[filled] = numbers.to_numpy(zero_copy_only=False)
        unreadable = filled & ~np.isfinite(values)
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
    text = _trimmed(cells)
    word = positions_in(text, TRUE_WORDS + FALSE_WORDS)
    if (word < 0).any():
        word = positions_in(pc.ascii_lower(text), TRUE_WORDS + FALSE_WORDS)
    return (word >= 0) & (word < len(TRUE_WORDS)), word < 0


def positions_of(ids: pd.Series, wanted: Collection[str]) -> dict[str, int]:
    """Of those that are there."""
    if not (names := list(wanted)):
        return {}
    which = positions_in(to_text(ids), pa.array(names, TEXT))
    return {names[which[position]]: position for position in np.flatnonzero(which >= 0).tolist()}


def positions_in(text: Text, known: pa.Array | tuple[str, ...]) -> Ints:
    """Where each cell first occurs in `known`, or -1."""
    known = pa.array(known, text.type) if isinstance(known, tuple) else known
    return pc.index_in(text, value_set=known).fill_null(-1).to_numpy().astype(np.int64)


def as_flags(mask: pa.Array | pa.ChunkedArray) -> Flags:
    return in_one_piece(mask).to_numpy(zero_copy_only=False, writable=True)


def in_one_piece(values: pa.Array | pa.ChunkedArray) -> pa.Array:
    if not isinstance(values, pa.ChunkedArray):
        return values
    return values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()


def cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float | np.floating):
        return str(int(cell)) if float(cell).is_integer() else "" if math.isnan(cell) else str(cell)
    return "" if pd.isna(cell) is True else str(cell)
