"""Write a table as CSV that Excel opens safely and that reads back exactly."""

import codecs
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netrel.network.validation.cells import TEXT, in_one_piece, to_text, to_text_in_chunks
from netrel.network.validation.characters import Text, any_starts_with, bytes_and_bounds, holds_any, is_ascii
from netrel.threads import in_threads

# A spreadsheet would run such text as a formula, so it gets an apostrophe in front. So does text that already looks
# guarded, which lets the reader always take exactly one off.
_NEEDS_GUARD = r"^('*[=+\-@\t\r])"
_GUARDED = r"^'('*[=+\-@\t\r])"
_GUARD_STARTS = b"'=+-@\t\r"
# Semicolons and tabs too: some regional settings make Excel split on them.
_NEED_QUOTES = b'",;\t\r\n'
_COMMA, _NEW_LINE, _QUOTE, _NOTHING = (pa.scalar(text, TEXT) for text in (",", "\n", '"', ""))
_ROWS_AT_A_TIME = 32_768


def write_csv(frame: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Numbers keep full precision and NaN is blank. UTF-8, with the BOM that Excel needs unless all is ASCII."""
    headers = _text_cells(pa.array([str(name) for name in frame.columns], TEXT))
    columns = [_values(column) for _, column in frame.items()]
    with Path(path).open("wb") as file:
        if not all(is_ascii(text) for text in (headers, *columns) if text.type == TEXT):
            file.write(codecs.BOM_UTF8)
        file.write(",".join(headers.to_pylist()).encode() + b"\n")
        file.writelines(_blocks_of_lines(columns, len(frame) if columns else 0))


def without_guards(text: Text) -> Text:
    """Undo the guard against formulas."""
    if not any_starts_with(text, b"'"):
        return text
    return pc.replace_substring_regex(text, _GUARDED, r"\1", max_replacements=1)


def _values(column: pd.Series) -> pa.Array | pa.ChunkedArray:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if column.dtype == object:
        column = column.infer_objects()
    return pa.array(column, from_pandas=True) if column.dtype.kind in "biuf" else to_text_in_chunks(column)


def _blocks_of_lines(columns: list[pa.Array | pa.ChunkedArray], row_count: int) -> Iterator[memoryview]:
    def block(start: int) -> memoryview:
        return _lines([column.slice(start, _ROWS_AT_A_TIME) for column in columns])

    return in_threads(block, range(0, row_count, _ROWS_AT_A_TIME))


def _lines(columns: list[pa.Array | pa.ChunkedArray]) -> memoryview:
    *others, last = (_cells(in_one_piece(column)) for column in columns)
    last = pc.binary_join_element_wise(last, _NOTHING, _NEW_LINE)
    return bytes_and_bounds(pc.binary_join_element_wise(*others, last, _COMMA))[0]


def _cells(values: pa.Array) -> pa.Array:
    if values.type == TEXT:
        return _text_cells(values)
    if values.type != pa.float64():
        return to_text(values)
    # Spelling out numbers is most of the work, and many repeat. They are compared by their bits, as -0 equals 0.
    encoded = values.view(pa.int64()).dictionary_encode(null_encoding="encode")
    return to_text(encoded.dictionary.view(pa.float64())).take(encoded.indices)


def _text_cells(text: pa.Array) -> pa.Array:
    if any_starts_with(text, _GUARD_STARTS):
        text = pc.replace_substring_regex(text, _NEEDS_GUARD, r"'\1", max_replacements=1)
    if not holds_any(text, _NEED_QUOTES):
        return text
    quoted = pc.binary_join_element_wise(_QUOTE, pc.replace_substring(text, '"', '""'), _QUOTE, _NOTHING)
    return pc.if_else(pc.match_substring_regex(text, f"[{_NEED_QUOTES.decode()}]"), quoted, text)
