"""Read settings from a TOML file, a sheet, a dict or the command line."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import compress
from os import PathLike
from pathlib import Path
from typing import Any

from netrel.formats.tables.loose_table import read_loose_table
from netrel.formats.tables.regional_numbers import ambiguous
from netrel.formats.toml.document import read_toml
from netrel.network.schema import CATALOGUE, SWITCH_KINDS
from netrel.network.settings.layers import Key, SettingsLayer
from netrel.network.settings.sections import Settings
from netrel.network.table import RawTable
from netrel.network.validation.cells import FALSE_WORDS, TRUE_WORDS, cell_text
from netrel.network.validation.dutch.words import in_english
from netrel.network.validation.findings import Findings
from netrel.network.validation.parsing import parse_table
from netrel.problems import Harm, InputError, Notice, Problem, some_of
from netrel.spelling import folded

# The names under these are the user's own, and may hold dots.
_NAMED_TABLE = re.compile(
    r"""(?P<section>restoration\.areas|data\.types|costs\.sectors|growth\.sectors)"""
    r"""\.(?P<quote>["']?)(?P<name>.+)(?P=quote)\.(?P<key>\w+)""",
    re.IGNORECASE | re.DOTALL,
)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_TWO_READINGS_IN_A_LIST = re.compile(r"=\s*[1-9]\d{0,2}\.\d{3}(?=\s*[,}])")
_FLAGS = ("staged", "example", "per_km", "own_limits", "narrow_search")
_WORDS = ("locate", "environment", "default_switch")

GivenSettings = str | PathLike[str] | Mapping[str, Any] | Settings | None


def with_given_settings(
    layers: list[SettingsLayer], settings: GivenSettings, findings: Findings, mark: str | None = None
) -> list[SettingsLayer]:
    """Another network's settings replace all. A file or a dict is laid over them."""
    if isinstance(settings, Settings):
        return [SettingsLayer("settings", settings.as_dict())]
    if settings is None:
        return layers
    if isinstance(settings, Mapping):
        given = with_catalogue(SettingsLayer("settings", settings), Path(), findings, mark)
    else:
        given = layers_from_file(Path(settings).expanduser(), str(Path(settings)), findings, mark)
    defined = {name for layer in given for name in layer.type_names}
    for layer in (layer for layer in layers if layer.may_be_a_mere_list):
        if twice := sorted(layer.type_names & defined):
            text = (
                f"{layer.origin} and {given[-1].origin} both give the type {some_of(twice)}, and their values are "
                "merged. If the sheet is a mere list, rename it. If it should count, add a column 'like' to it."
            )
            findings.notices.append(Notice("warning", text, Harm.GRAVE))
    return layers + given


def layers_from_file(path: Path, label: str, findings: Findings, mark: str | None) -> list[SettingsLayer]:
    try:
        return with_catalogue(
            SettingsLayer(label, *read_toml(path, label, findings.notices)), path.parent, findings, mark
        )
    except InputError as error:
        findings.problems.extend(error.problems)
        return [SettingsLayer(label, {}, incomplete=True)]


def layers_from_overrides(overrides: Mapping[str, Any], findings: Findings, mark: str | None) -> list[SettingsLayer]:
    """One layer for each dotted key, such as `restoration.crew_min`."""
    layers = (SettingsLayer("--set", _nested(key_of(dotted), value)) for dotted, value in overrides.items())
    return [part for layer in layers for part in with_catalogue(layer, Path(), findings, mark)]


def layers_from_rows(
    rows: Sequence[Sequence[object]], label: str, folder: Path, findings: Findings, mark: str | None
) -> list[SettingsLayer]:
    """A sheet of dotted keys and values, with or without the header `key`, `value`. A blank value sets nothing."""
    texts = [[in_english(cell_text(cell), ("key", "value")) for cell in row] for row in rows]
    header = next((index for index, row in enumerate(texts) if "key" in row and "value" in row), -1)
    key_at, value_at = (0, 1) if header < 0 else (texts[header].index("key"), texts[header].index("value"))
    layers, row_of_key = [], dict[Key, int]()
    for number, row in enumerate(rows[header + 1 :], start=header + 2):
        key, value = cell_text(row[key_at]).strip(), row[value_at] if value_at < len(row) else ""
        if not cell_text(value).strip():
            continue
        if not key or row_of_key.setdefault(key_of(key), number) != number:
            message = f"'{key}' is already set in row {row_of_key[key_of(key)]}." if key else "This value has no key."
            findings.problems.append(Problem(message, "Give each value a key of its own.", label, number))
            continue
        if isinstance(value, str) and (unclear := _TWO_READINGS.fullmatch(value.strip())):
            if not mark:
                findings.problems.append(ambiguous(unclear[0], label, number, None))
                continue
            value = unclear[0].replace(unclear[1], "." if unclear[1] == mark else "")
        if isinstance(value, str) and (unclear := _TWO_READINGS_IN_A_LIST.search(value)):
            if not mark:
                findings.problems.append(ambiguous(unclear[0].lstrip("= "), label, number, None))
                continue
            value = _TWO_READINGS_IN_A_LIST.sub(lambda found: found[0].replace(".", "." * (mark == ".")), value)
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        layers += with_catalogue(SettingsLayer(label, _nested(key_of(key), value), row=number), folder, findings, mark)
    return layers


def key_of(dotted: str) -> Key:
    if named := _NAMED_TABLE.fullmatch(dotted.strip()):
        return (*named["section"].lower().split("."), named["name"], named["key"].lower())
    return tuple(map(folded, dotted.split(".")))


def _nested(key: Key, value: object) -> Any:
    nested = _parse_value(value) if isinstance(value, str) else value
    if key[-1].endswith("_bands") and not isinstance(nested, list):
        nested = value  # 15,30 is two edges, not a decimal comma
    if isinstance(nested, str) and nested.endswith("%") and type(number := _parse_value(nested[:-1])) in (int, float):
        if key[-1].endswith("_percent"):
            nested = number
        elif key[-1] in ("refusal", "spread") or key[-1].endswith("_pu"):
            nested = float(Decimal(str(number)) / 100)
    if key == ("capacity", "max_loading_percent") and str(nested).lower() == "none":
        nested = None
    if key[-1] in _FLAGS and nested in (0, 1):
        nested = bool(nested)
    if key[-1] in _WORDS and isinstance(nested, str):
        nested = in_english(nested, SWITCH_KINDS) or folded(nested)
    for part in reversed(key):
        nested = {part: nested}
    return nested


def with_catalogue(layer: SettingsLayer, folder: Path, findings: Findings, mark: str | None) -> list[SettingsLayer]:
    """Swap `[data] catalogue` for the types in that file, so that the network needs the file no more."""
    if not layer.has(("data", "catalogue")):
        return [layer]
    data = dict(layer.values["data"])
    name = data.pop("catalogue")
    layer = replace(layer, values={**layer.values, "data": data})
    if not isinstance(name, str | Path):
        problem = Problem(
            f"data.catalogue cannot be {name!r}.", "Write the name of a CSV or Excel file, in quotes.", layer.origin
        )
        findings.problems.append(problem)
        return [replace(layer, incomplete=True)]
    problems_before = len(findings.problems)
    table = read_loose_table(folder / name, str(name), CATALOGUE, findings, mark=mark)
    return [layer_of_types(table, str(name), findings, problems_before), layer]


def layer_of_types(raw: RawTable, label: str, findings: Findings, problems_before: int) -> SettingsLayer:
    """`problems_before` is how many there were before the table was read."""
    table = parse_table(CATALOGUE, raw, findings)
    findings.notices.extend(table.notices)
    names = table["type"].to_pylist()
    types: dict[str, dict[str, Any]] = {name: {} for name in names}
    for column in CATALOGUE.column_names[1:]:
        for name, cell in compress(zip(names, table.series(column).tolist(), strict=True), table.filled(column)):
            types[name][column] = cell
    return SettingsLayer(
        label,
        {"data": {"types": types}},
        incomplete=len(findings.problems) > problems_before,
        row_of_type={name: table.source.row(position) for position, name in enumerate(names)},
    )


def _parse_value(text: str) -> Any:
    text = text.strip()
    # A comma before exactly three digits may group thousands, so that stays text and is rejected.
    is_decimal_comma = re.fullmatch(r"[+-]?\d*,\d+", text) and not _TWO_READINGS.fullmatch(text)
    for number in (int, float):
        with suppress(ValueError):
            return number(text.replace(",", ".") if is_decimal_comma else text)
    if text and text.lower() in (*TRUE_WORDS, *FALSE_WORDS):
        return text.lower() in TRUE_WORDS
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"list = {text}")["list"]
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text
