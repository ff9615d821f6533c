"""A network as a folder of CSV tables and a settings file."""

import re
from pathlib import Path

import pandas as pd
import tomli_w

from netrel.formats.csv.read import read_csv
from netrel.formats.csv.write import write_csv
from netrel.formats.scenarios.words import is_scenario_sheet
from netrel.formats.tables.table_names import advice_on_a_list_of_parts, table_names
from netrel.formats.toml.settings_file import layers_from_file
from netrel.network.network import Network
from netrel.network.schema import TABLES
from netrel.network.settings.layers import SettingsLayer
from netrel.network.table import RawTable, TableSource
from netrel.network.validation.dutch.words import nearly_dutch_for
from netrel.network.validation.findings import Findings
from netrel.problems import InputError, Notice, Problem, some_of
from netrel.spelling import did_you_mean, nearest

SETTINGS_FILE = "settings.toml"
_TABLE_FILES = {f"{name}.csv": schema for name, schema in TABLES.items()}
_FILES = (*_TABLE_FILES, SETTINGS_FILE)
_DATA_SUFFIXES = (
    ".csv",
    ".toml",
    ".txt",
    ".tsv",
    ".xlsx",
    ".xls",
    ".ini",
    ".json",
    ".yaml",
    ".yml",
    ".tml",
    ".cvs",
    "",
)


def read_folder(folder: Path, findings: Findings, mark: str | None) -> tuple[dict[str, RawTable], list[SettingsLayer]]:
    files, others = _list_files(folder, findings)
    lookalikes = {path.name: name for path in others if (name := _file_meant(path)) and name not in files}
    if not files.keys() & _TABLE_FILES and not lookalikes:
        raise InputError([Problem("There is no network in this folder.", _where_to_look(others), str(folder))])

    tables = {}
    for name, schema in _TABLE_FILES.items():
        if name in files:
            table = read_csv(files[name], files[name].name, schema, findings)
            if not table.headers and not table.unreadable:
                if schema.required:
                    required = ", ".join(column.name for column in schema.columns if column.required)
                    remedy = f"Start it with the column names ({required}), then a row for each {schema.singular}."
                    findings.problems.append(Problem("The file is empty.", remedy, table.source.file))
                    table = RawTable(table.source, unreadable=True)
                else:
                    findings.notices.append(Notice("warning", f"{table.source.file}: the file is empty."))
            tables[schema.name] = table
        else:
            tables[schema.name] = RawTable(TableSource(name), unreadable=schema.required)
            if schema.required:
                near = next((other for other, meant in lookalikes.items() if meant == name), None)
                required = ", ".join(column.name for column in schema.columns if column.required)
                remedy = f"Save '{near}' as CSV under that name." if near else f"Add it, with the columns {required}."
                message = "The file is missing" + (", so there is no infeed." if schema.name == "infeed" else ".")
                findings.problems.append(Problem(message, remedy, name))

    layers = (
        layers_from_file(files[SETTINGS_FILE], files[SETTINGS_FILE].name, findings, mark)
        if SETTINGS_FILE in files
        else []
    )
    catalogues = {Path(layer.origin).name for layer in layers}
    others = [path for path in others if not is_scenario_sheet(path.stem)]
    unread = []
    for path in (path for path in others if path.name not in catalogues and path.is_file()):
        is_csv, advice = path.suffix.lower() == ".csv", did_you_mean(lookalikes.get(path.name)).strip()
        if advice := advice or (advice_on_a_list_of_parts(path.stem) if is_csv else ""):
            findings.notices.append(Notice("warning", f"{path.name} is not read. {advice}"))
        elif is_csv:
            unread.append(path.name)
    if unread:
        findings.notices.append(
            Notice("note", f"files that are not tables of a network, and not read: {some_of(unread)}.")
        )
    return tables, layers


def network_files(folder: Path) -> list[Path]:
    """Its tables and its settings file."""
    return list(_list_files(folder, Findings())[0].values())


def write_folder(network: Network, folder: Path) -> None:
    """Fill an empty folder. Tables and columns that hold nothing are left out."""
    for file, schema in _TABLE_FILES.items():
        if schema.required or len(network.typed_column(schema.name, "id")):
            columns = {name: network.typed_column(schema.name, name) for name in network.given_columns(schema.name)}
            write_csv(pd.DataFrame(columns, copy=False), folder / file)
    settings = _without_empty_tables(network.settings.as_dict())
    (folder / SETTINGS_FILE).write_bytes(tomli_w.dumps(settings).encode("utf-8"))


def _without_empty_tables(settings: dict) -> dict:
    sections = {
        name: {key: value for key, value in section.items() if value != {}} if isinstance(section, dict) else section
        for name, section in settings.items()
    }
    return {name: section for name, section in sections.items() if section != {}}


def _list_files(folder: Path, findings: Findings) -> tuple[dict[str, Path], list[Path]]:
    """Our files by their lower-case name, so that a folder means the same on every system, and everything else."""
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~")))
    except OSError as error:
        problem = Problem(f"The folder cannot be read: {error.strerror}.", "Check its permissions.", str(folder))
        raise InputError([problem]) from None
    files: dict[str, Path] = {}
    stems = table_names({path.name: path.stem for path in paths if path.suffix.lower() in (".csv", ".toml")})
    names = {path: stems.get(path.name, "") + path.suffix.lower() for path in paths}
    for path, name in names.items():
        if name in files:
            findings.problems.append(Problem(f"There is also a '{files[name].name}'.", "Keep one of them.", path.name))
        elif name in _FILES:
            files[name] = path
    return files, [path for path in paths if names[path] not in _FILES]


def _where_to_look(paths: list[Path]) -> str:
    if scripts := [path.name for path in paths if path.suffix.lower() == ".dss"]:
        masters = [name for name in scripts if "master" in name.lower()] or scripts
        return f"For OpenDSS give the master file, such as {some_of(masters, 3)}."
    inside = [path.name for path in paths if path.is_dir() and _holds_nodes(path)]
    remedy = "Give the folder that holds nodes.csv, branches.csv and infeed.csv"
    return remedy + (f", such as {some_of(inside)} inside this one." if inside else ", or start one with 'netrel new'.")


def _file_meant(path: Path) -> str | None:
    if path.suffix.lower() not in _DATA_SUFFIXES or path.is_dir():
        return None
    stem = re.sub(r"[\W_]+", "_", path.name.lower().split(".")[0])
    files = {name.split(".")[0]: name for name in _FILES}
    # Also `grid - switches.csv` and `switches (1).csv`.
    match = nearest(stem, files, cutoff=0.75) or next((name for name in files if f"_{name}_" in f"_{stem}_"), None)
    match = match or nearly_dutch_for(stem, files)
    return files[match] if match else None


def _holds_nodes(folder: Path) -> bool:
    try:
        return (folder / "nodes.csv").is_file()
    except OSError:
        return False
