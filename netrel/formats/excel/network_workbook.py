"""A network as a workbook to edit: with units, descriptions and drop-downs."""

from pathlib import Path
from typing import Any

import pandas as pd

from netrel.formats.excel.read import GUIDE_SHEET, SETTINGS_SHEET
from netrel.formats.excel.write import EXCEL_ROWS, new_workbook
from netrel.network.failure_data.catalogue import component_types
from netrel.network.failure_data.rates import TYPES_THAT_FIT
from netrel.network.network import Network
from netrel.network.schema import TABLES, Column
from netrel.network.settings.sections import Settings, flattened

# Excel's limit on the text of a drop-down list, and on a cell's hint.
_MOST_CHARACTERS = 255


def write_network_workbook(network: Network, path: Path, *, every_column: bool = False) -> None:
    with new_workbook(path, "netrel network") as writer:
        for name, schema in TABLES.items():
            frame = getattr(network, name)
            if len(frame) and not every_column:
                frame = frame[network.given_columns(name)]
            sheet = writer.add(name, frame, [column.name for column in schema.columns if column.holds == "text"])
            for column in (column for column in schema.columns if column.name in frame):
                _guide_entry(sheet, list(frame.columns).index(column.name), column, _choices(network, name, column))
        writer.add(SETTINGS_SHEET, _settings_table(network.settings))
        writer.add(GUIDE_SHEET, _guide())


def _choices(network: Network, table: str, column: Column) -> list[str]:
    if column.holds == "flag":
        return ["true", "false"]
    if column.name not in ("type", "joint_type"):
        return list(column.choices)
    fitting = ("joint",) if column.name == "joint_type" else TYPES_THAT_FIT[table]
    return [name for name, row in component_types(network.settings.data).items() if row.describes in ("", *fitting)]


def _guide_entry(sheet: Any, index: int, column: Column, choices: list[str]) -> None:
    title = f"{column.name} ({column.unit})" if column.unit else column.name
    hint = column.description.replace("`", "")[:_MOST_CHARACTERS]
    sheet.write_comment(0, index, f"{title}\n{hint}")
    rule: dict[str, Any] = {"validate": "any", "input_title": title[:32], "input_message": hint}
    listed = ",".join(choices)
    if choices and len(listed) <= _MOST_CHARACTERS and listed.replace("_", "").replace(",", "").isalnum():
        # A warning and no more: users may add types of their own, and write ja or nee.
        rule |= {"validate": "list", "source": choices, "error_type": "warning"}
    sheet.data_validation(1, index, EXCEL_ROWS - 1, index, rule)


def _settings_table(settings: Settings) -> pd.DataFrame:
    rows = []
    for key, value in flattened(_with_names_quoted(settings.model_dump())):
        section, _, name = key.partition(".")
        field = getattr(type(getattr(settings, section)), "model_fields", {}).get(name)
        if value is not None or field:
            shown = str(list(value)) if isinstance(value, list | tuple) else value
            rows.append((key, shown, (field.description or "").replace("`", "") if field else ""))
    return pd.DataFrame(rows, columns=["key", "value", "description"], dtype=object)


def _with_names_quoted(values: dict[str, Any]) -> dict[str, Any]:
    """Reading takes one pair of quotes off the name of an area or type, so a name that has its own gets another."""
    return {
        f'"{key}"' if key.startswith(("'", '"')) else key: _with_names_quoted(value)
        if isinstance(value, dict)
        else value
        for key, value in values.items()
    }


def _guide() -> pd.DataFrame:
    rows = [
        (name, column.name, column.unit, "yes" if column.required else "", column.description.replace("`", ""))
        for name, schema in TABLES.items()
        for column in schema.columns
    ]
    return pd.DataFrame(rows, columns=["sheet", "column", "unit", "required", "meaning"])
