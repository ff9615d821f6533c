"""Cells whose value a spreadsheet has lost: errors, formulas never calculated, and entries turned into dates."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from netrel.network.schema import TableSchema
from netrel.network.table import RawTable
from netrel.network.validation.cells import as_flags, to_text
from netrel.network.validation.characters import any_starts_with
from netrel.network.validation.findings import MOST_ROWS_LISTED, Findings
from netrel.network.validation.spelling import column_named
from netrel.problems import Problem, count_of

NOT_CALCULATED = "#formula without a value"

# As English, Dutch and German Excel write them in a CSV file.
_ERROR = (
    r"^(#(N/A|N/B|NV|GETTING_DATA|(NAME|NAAM)\?|(DIV/0|DEEL/0|REF|VERW|BEZUG|VALUE|WAARDE|WERT|NUM|GETAL|ZAHL|NULL|LEEG"
    rf"|SPILL|OVERLOOP|CALC)!)|{NOT_CALCULATED})$"
)
_LABELS = ("name",)  # no result depends on these


def report_errors(schema: TableSchema, raw: RawTable, findings: Findings) -> RawTable:
    for index in _columns_that_count(schema, raw):
        if any_starts_with(raw.columns[index], b"#"):
            text = to_text(raw.columns[index])
            spoilt = np.flatnonzero(as_flags(pc.match_substring_regex(text, _ERROR))).tolist()
            uncalculated = {row for row in spoilt if text[row].as_py() == NOT_CALCULATED}
            message, remedy = "The formula has never been calculated.", "Open the workbook in Excel and save it."
            raw = _reported(schema, raw, index, sorted(uncalculated), message, remedy, findings)
            message, remedy = "The cell holds the spreadsheet error {}.", "Mend the formula, or type the value."
            errors = [row for row in spoilt if row not in uncalculated]
            raw = _reported(schema, raw, index, errors, message, remedy, findings)
    return raw


def report_dates(schema: TableSchema, raw: RawTable, typed: Sequence[Sequence[object]], findings: Findings) -> RawTable:
    """`typed` holds the same columns as `raw`, before they became text."""
    message = "The cell holds the date or time {}, which Excel makes of entries such as 1-2 and 1:30."
    dated = [column.name for column in schema.columns if column.dates]
    for index in _columns_that_count(schema, raw):
        if column_named(raw.headers[index], schema) in dated:
            continue
        kinds = {datetime.date, datetime.datetime, datetime.time, datetime.timedelta}
        dates = [row for row, cell in enumerate(typed[index]) if type(cell) in kinds]
        remedy = "Format the cell as Text for an id or as General for a number, and type it again."
        raw = _reported(schema, raw, index, dates, message, remedy, findings)
    return raw


def _columns_that_count(schema: TableSchema, raw: RawTable) -> list[int]:
    return [index for index, header in enumerate(raw.headers) if column_named(header, schema) not in (None, *_LABELS)]


def _reported(
    schema: TableSchema, raw: RawTable, index: int, positions: list[int], message: str, remedy: str, findings: Findings
) -> RawTable:
    column, source = column_named(raw.headers[index], schema), raw.source
    for position in positions[:MOST_ROWS_LISTED]:
        text = message.format(raw.columns[index][position].as_py())
        findings.problems.append(Problem(text, remedy, source.file, source.row(position), column))
    if rest := positions[MOST_ROWS_LISTED:]:
        text = f"The same mistake is in {count_of(len(rest), 'more row')}, up to row {source.row(rest[-1])}."
        findings.problems.append(Problem(text, "Mend them in the same way.", source.file, source.row(rest[0]), column))
    return replace(raw, damaged_rows=[*raw.damaged_rows, *map(source.row, positions)])
