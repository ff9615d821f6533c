"""Numbers as regional settings write them, turned into plain ones, and never by a guess.

`1,234` and `1.234` can each be read in two ways. Such a mark is decimal if other numbers show that it is. It groups
thousands only if other numbers show that, or if the user says so. What the user says does not undo
what a file shows, since the files of one folder need not come from one computer.
"""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netrel.graph.array_types import Flags
from netrel.network.schema import TableSchema
from netrel.network.table import RawTable
from netrel.network.validation.cells import as_flags, to_trimmed_text
from netrel.network.validation.characters import holds_only
from netrel.network.validation.findings import MOST_ROWS_LISTED, Findings
from netrel.network.validation.spelling import column_named
from netrel.problems import InputError, Notice, Problem

_OTHER = {".": ",", ",": "."}
_NAMES = {"point": ".", "comma": ",", ".": ".", ",": ","}
_SPACES = "[ \u00a0\u202f\u2009'\u2019]"
_TAIL = r"([eE][+-]?\d+)?\s*%?$"


def decimal_mark(name: str | None) -> str | None:
    if name is not None and name.lower() not in _NAMES:
        raise InputError([Problem(f"'{name}' is not a decimal mark.", "Choose point or comma.", "--decimal")])
    return _NAMES[name.lower()] if name else None


@dataclass(frozen=True)
class _Column:
    """The cells of one column of numbers, sorted by what each mark in them can be."""

    text: pa.Array
    decimal: dict[str, Flags]  # by mark: it can only be decimal
    grouping: dict[str, Flags]  # it can only group thousands
    either: dict[str, Flags]

    @classmethod
    def of(cls, cells: pa.Array, is_text: Flags) -> "_Column":
        text = pc.replace_substring_regex(to_trimmed_text(cells), "^[\u2212\u2013]", "-")
        spaced = pc.match_substring_regex(text, rf"^[+-]?[1-9]\d{{0,2}}({_SPACES}\d{{3}})+([.,]\d*)?$")
        text = pc.if_else(spaced, pc.replace_substring_regex(text, _SPACES, ""), text)

        def like(pattern: str) -> Flags:
            return as_flags(pc.match_substring_regex(text, pattern)) & is_text

        decimal, grouping, either = {}, {}, {}
        for mark, other in _OTHER.items():
            either[mark] = like(rf"^[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$")
            grouping[mark] = like(rf"^[+-]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?$") & ~either[mark]
            decimal[mark] = like(rf"^[+-]?(\d*[{mark}]\d+|\d+[{mark}]){_TAIL}") & ~either[mark]
        return cls(text, decimal, grouping, either)


def with_plain_numbers(
    tables: dict[str, tuple[TableSchema, RawTable]], stated_mark: str | None, findings: Findings
) -> dict[str, RawTable]:
    columns = {name: _number_columns(schema, raw, stated_mark) for name, (schema, raw) in tables.items()}
    shown = {name: _marks_shown(list(found.values())) for name, found in columns.items()}
    plain = {}
    for name, (schema, raw) in tables.items():
        siblings = (shown[other] for other, (_, table) in tables.items() if table.separator == raw.separator)
        marks = shown[name] or set().union(*siblings)
        if raw.separator == "," and not stated_mark and not shown[name]:
            marks = {"."}
        marks = marks if len(marks) == 1 else set()
        grouping = {mark for mark in _OTHER if any(found.grouping[mark].any() for found in columns[name].values())}
        grouping = {mark for mark in grouping if marks == {_OTHER[mark]}}
        if stated_mark:
            marks, grouping = marks | {stated_mark}, {_OTHER[stated_mark]}
        cells, damaged = list(raw.columns), list(raw.damaged_rows)
        settled: dict[str, str] = {}
        for index, column in columns[name].items():
            cells[index], unsettled = _plain(column, marks, grouping)
            for mark in _OTHER:
                is_usual = mark == "." and mark in marks and raw.separator == ","
                for row in np.flatnonzero(column.either[mark] & ~unsettled)[: 0 if is_usual else 1]:
                    settled.setdefault(mark, f"'{column.text[row].as_py()}' as {float(cells[index][row].as_py()):g}")
            rows = np.flatnonzero(unsettled).tolist()
            damaged += [raw.source.row(row) for row in rows]
            header = column_named(raw.headers[index], schema)
            for row in rows[:MOST_ROWS_LISTED]:
                findings.problems.append(
                    ambiguous(column.text[row].as_py(), raw.source.file, raw.source.row(row), header)
                )
        if settled:
            text = f"{raw.source.file}: numbers that can be read in two ways are read like this: "
            findings.notices.append(Notice("note", f"{text}{', '.join(settled.values())}."))
        plain[name] = replace(raw, columns=cells, damaged_rows=damaged)
    return plain


def _number_columns(schema: TableSchema, raw: RawTable, stated_mark: str | None) -> dict[int, _Column]:
    numeric = {column.name for column in schema.columns if column.holds == "number"}
    indices = [index for index, header in enumerate(raw.headers) if column_named(header, schema) in numeric]
    is_usual = raw.separator == "," and stated_mark != ","
    if is_usual and all(holds_only(raw.columns[index], b"0123456789.eE+-") for index in indices):
        return {}
    is_text = (~raw.numeric[index] if raw.numeric else np.ones(len(raw.columns[index]), bool) for index in indices)
    return {
        index: _Column.of(raw.columns[index], text) for index, text in zip(indices, is_text, strict=True) if text.any()
    }


def _marks_shown(columns: list[_Column]) -> set[str]:
    return {
        mark for mark in _OTHER for column in columns if (column.decimal[mark] | column.grouping[_OTHER[mark]]).any()
    }


def _plain(column: _Column, decimal_marks: set[str], grouping_marks: set[str]) -> tuple[pa.Array, Flags]:
    text, unsettled = column.text, np.zeros(len(column.text), dtype=np.bool_)
    has_comma = column.decimal[","] | column.grouping["."]
    for mark in _OTHER:
        grouped = column.grouping[mark]
        if mark in decimal_marks:
            has_comma = has_comma | (column.either[mark] & (mark == ","))
        elif mark in grouping_marks:
            grouped = grouped | column.either[mark]
        else:
            unsettled |= column.either[mark]
        text = pc.if_else(grouped, pc.replace_substring(text, mark, ""), text)
    return pc.if_else(has_comma, pc.replace_substring(text, ",", "."), text), unsettled


def ambiguous(cell: str, file: str, row: int, column: str | None) -> Problem:
    small, large = cell.replace(",", "."), cell.replace(",", "").replace(".", "")
    message = f"'{cell}' is ambiguous: it is {small} if the mark is decimal, and {large} if it groups thousands."
    remedy = f"Write {large} or {cell}0, or give the decimal mark with --decimal point or --decimal comma."
    return Problem(message, remedy, file, row, column)
