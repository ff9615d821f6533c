"""Ids that a spreadsheet or a script turned from 12 into 12.0."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from netrel.network.schema import NODE_PREFIX, TableSchema
from netrel.network.table import RawTable
from netrel.network.validation.cells import to_trimmed_text
from netrel.network.validation.characters import holds_any
from netrel.network.validation.spelling import column_named
from netrel.problems import Notice

_WITH_ZERO = rf"^((?:{NODE_PREFIX})?\d+)[.,]0$"


def with_whole_ids(
    tables: dict[str, RawTable], schemas: dict[str, TableSchema], notices: list[Notice]
) -> dict[str, RawTable]:
    """Take off the `.0`, unless that is part of a numbering such as 1.0, 1.1, or would make two ids one."""
    columns = {name: list(raw.columns) for name, raw in tables.items()}
    index_of = {
        (name, column_named(header, schemas[name])): index
        for name, raw in tables.items()
        for index, header in enumerate(raw.headers)
    }
    wanted: list[tuple[str, str, tuple[str, ...]]] = [(name, "id", (name,)) for name in tables]
    wanted += [(name, c.name, (c.references,)) for name in tables for c in schemas[name].columns if c.references]
    wanted += [("common_causes", column, ("nodes", "branches")) for column in ("first", "second")]
    changed = {}
    for name, column, targets in wanted:
        if (index := index_of.get((name, column))) is None or not _any_with_zero(columns[name][index]):
            continue
        text = to_trimmed_text(columns[name][index])
        whole = pc.replace_substring_regex(text, _WITH_ZERO, r"\1")
        if column == "id":
            if (
                len(pc.unique(whole)) < len(pc.unique(text))
                or pc.any(pc.match_substring_regex(whole, r"^\d+[.,]\d+$")).as_py()
            ):
                continue
        else:
            for target in (target for target in targets if (target, "id") in index_of):
                ids = to_trimmed_text(columns[target][index_of[target, "id"]])
                is_known = pc.is_in(pc.replace_substring_regex(text, f"^{NODE_PREFIX}", ""), value_set=ids)
                whole = pc.if_else(is_known, text, whole)
        if not whole.equals(text):
            columns[name][index], changed[tables[name].source.file] = whole, True
    if changed:
        notices.append(Notice("note", f"Ids such as 12.0 are read as 12 in {', '.join(changed)}."))
    return {name: replace(raw, columns=columns[name]) for name, raw in tables.items()}


def _any_with_zero(cells: pa.Array) -> bool:
    return holds_any(cells, b".,") and any(pc.any(pc.ends_with(cells, ending)).as_py() for ending in (".0", ",0"))
