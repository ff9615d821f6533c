"""A row of totals below a table, which is not one of its rows."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from netrel.network.schema import TableSchema
from netrel.network.table import RawTable
from netrel.network.validation.cells import as_flags, to_trimmed_text
from netrel.network.validation.spelling import column_named
from netrel.problems import Notice

_LABEL = re.compile(r"((grand |eind)?tota(l|ls|al|len)|sum|som|summe|gesamt) ?:?", re.IGNORECASE)

Tables = Mapping[str, tuple[TableSchema, RawTable]]


def without_totals(tables: Tables, notices: list[Notice]) -> dict[str, tuple[TableSchema, RawTable]]:
    """Drop a last row whose only text is a word such as Total, unless something refers to it by that name."""
    kept = dict(tables)
    for name, (schema, raw) in tables.items():
        if (last := _last_filled(raw)) is None:
            continue
        label = _totals_label(schema, raw, last)
        if label and not _is_referred_to(name, label, tables):
            columns, numeric = [cells[:last] for cells in raw.columns], [flags[:last] for flags in raw.numeric]
            kept[name] = schema, replace(raw, columns=columns, numeric=numeric)
            text = f"{raw.source.file}: row {raw.source.row(last)} ('{label}') is taken for totals, and skipped."
            notices.append(Notice("note", text))
    return kept


def _last_filled(raw: RawTable) -> int | None:
    if not raw.columns or not len(raw.columns[0]):
        return None
    if any(cells[-1].as_py().strip() for cells in raw.columns):
        return len(raw.columns[0]) - 1
    filled = np.any([as_flags(pc.not_equal(to_trimmed_text(cells), "")) for cells in raw.columns], axis=0)
    return int(np.flatnonzero(filled)[-1]) if filled.any() else None


def _totals_label(schema: TableSchema, raw: RawTable, position: int) -> str | None:
    row = [cells[position].as_py().strip() for cells in raw.columns]
    label = next(filter(None, row))
    text_columns = {column.name for column in schema.columns if column.holds == "text"}
    others = list(zip(raw.headers, row, strict=True))[row.index(label) + 1 :]
    has_more_text = any(cell and column_named(header, schema) in text_columns for header, cell in others)
    return label if _LABEL.fullmatch(label) and not has_more_text else None


def _is_referred_to(name: str, label: str, tables: Tables) -> bool:
    for schema, raw in tables.values():
        references = {column.name for column in schema.columns if column.references == name}
        for header, cells in zip(raw.headers, raw.columns, strict=True):
            if column_named(header, schema) in references and pc.any(pc.equal(to_trimmed_text(cells), label)).as_py():
                return True
    return False
