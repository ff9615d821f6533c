"""Find a table's header among the first rows of a file or sheet."""

from collections.abc import Sequence

from netrel.network.schema import TableSchema
from netrel.network.validation.spelling import column_named, is_unit_of
from netrel.problems import Notice

ROWS_SEARCHED = 50


def known_columns(row: Sequence[str], schema: TableSchema) -> int:
    return len({column_named(cell, schema) for cell in row} - {None})


def find_header(rows: Sequence[Sequence[str]], schema: TableSchema) -> int | None:
    """The first row that names the most columns, or else the first that is not blank."""
    filled = [index for index, row in enumerate(rows[:ROWS_SEARCHED]) if "".join(row).strip()]
    # Below a row that names the key, a row of data might outscore it by chance.
    for index in filled:
        if (
            any(column_named(cell, schema) == schema.key for cell in rows[index])
            and known_columns(rows[index], schema) > 1
        ):
            return index
    return max(filled, key=lambda index: known_columns(rows[index], schema), default=None)


def is_units_row(row: Sequence[str], headers: Sequence[str], schema: TableSchema) -> bool:
    """Whether all that a row holds is the unit of each of our columns, or a dash."""
    columns = {column.name: column for column in schema.columns}
    cells = [
        (cell.strip(), columns[name])
        for cell, header in zip(row, headers, strict=False)
        if (name := column_named(header, schema)) and cell.strip()
    ]
    return any(column.holds == "number" for _, column in cells) and all(
        is_unit_of(cell, column) or not cell.strip("[]()-") for cell, column in cells
    )


def skipped_units(header: int, label: str) -> Notice:
    return Notice("note", f"{label}: row {header + 2} holds units, and is skipped.")


def skipped_above(rows: Sequence[Sequence[str]], header: int, label: str) -> list[Notice]:
    if not any("".join(row).strip() and not row[0].lower().startswith("sep=") for row in rows[:header]):
        return []
    return [Notice("note", f"{label}: the header is in row {header + 1}, and what stands above it is skipped.")]
