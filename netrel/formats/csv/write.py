"""Write a table as CSV that Excel opens safely and that reads back exactly."""

import codecs
from concurrent.futures import ThreadPoolExecutor
from os import PathLike
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netrel.network.validation.cells import TEXT, to_text

# A spreadsheet would run such text as a formula, so it gets an apostrophe in front. So does text that already looks
# guarded, which lets the reader always take exactly one off.
_NEEDS_GUARD = r"^('*[=+\-@\t\r])"
_GUARDED = r"^'('*[=+\-@\t\r])"
_ROWS_AT_A_TIME = 100_000


def write_csv(frame: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Numbers keep full precision and NaN is blank. UTF-8, with the BOM that Excel needs unless all is ASCII."""
    headers = _text_cells(pa.array([str(name) for name in frame.columns], TEXT))
    columns = [_values(column) for _, column in frame.items()]
    texts = [headers, *(column for column in columns if column.type == TEXT)]
    with Path(path).open("wb") as file, ThreadPoolExecutor(min(pa.cpu_count(), 4)) as threads:
        if not all(pc.all(pc.string_is_ascii(text), min_count=0).as_py() for text in texts):
            file.write(codecs.BOM_UTF8)
        file.write(",".join(headers.to_pylist()).encode() + b"\n")
        for start in range(0, len(frame) if columns else 0, _ROWS_AT_A_TIME):
            parts = [column.slice(start, _ROWS_AT_A_TIME) for column in columns]
            cells = list(threads.map(_cells, parts))  # spelling out numbers is most of the work, and frees the GIL
            lines = pc.binary_join_element_wise(*cells, pa.scalar(",", TEXT))
            block = pa.LargeListArray.from_arrays([0, len(lines)], lines)
            file.write(pc.binary_join(block, pa.scalar("\n", TEXT))[0].as_buffer())
            file.write(b"\n")


def without_guards(text: pa.Array) -> pa.Array:
    """Undo the guard against formulas."""
    if not pc.any(pc.starts_with(text, "'")).as_py():
        return text
    return pc.replace_substring_regex(text, _GUARDED, r"\1", max_replacements=1)


def _values(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if column.dtype == object:
        column = column.infer_objects()
    if column.dtype.kind not in "biuf":
        return to_text(column)
    values = pa.array(column, from_pandas=True)
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def _cells(values: pa.Array) -> pa.Array:
    return _text_cells(values) if values.type == TEXT else values.cast(TEXT).fill_null("")


def _text_cells(text: pa.Array) -> pa.Array:
    if pc.any(pc.match_substring_regex(text, _NEEDS_GUARD)).as_py():
        text = pc.replace_substring_regex(text, _NEEDS_GUARD, r"'\1", max_replacements=1)
    # Semicolons and tabs too: some regional settings make Excel split on them.
    needs_quotes = pc.match_substring_regex(text, '[",;\t\r\n]')
    if not pc.any(needs_quotes).as_py():
        return text
    quote, nothing = pa.scalar('"', TEXT), pa.scalar("", TEXT)
    quoted = pc.binary_join_element_wise(quote, pc.replace_substring(text, '"', '""'), quote, nothing)
    return pc.if_else(needs_quotes, quoted, text)
