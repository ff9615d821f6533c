"""Read or write a network, in whichever format the path calls for."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from netrel.formats import pandapower
from netrel.formats.csv.folder import read_folder, write_folder
from netrel.formats.excel import WORKBOOKS
from netrel.formats.importing.imported import Imported, complete, let_set_voltage_win
from netrel.formats.importing.supply_points import network_with_joined_infeeds
from netrel.formats.results import FILE_SUFFIXES
from netrel.formats.safe_write import new_file, new_folder
from netrel.formats.tables.regional_numbers import decimal_mark
from netrel.formats.tables.tidying import tidied
from netrel.formats.toml.settings_file import GivenSettings, layers_from_overrides, with_given_settings
from netrel.network.network import Network
from netrel.network.schema import TABLES
from netrel.network.settings.layers import SettingsLayer
from netrel.network.table import RawTable
from netrel.network.validation.findings import Findings
from netrel.problems import InputError, Notice, Problem
from netrel.spelling import did_you_mean, nearest

_FORMATS = "a folder of CSV tables, an Excel workbook (.xlsx), a Vision file (.vnf) or pandapower JSON (.json)"
_NOT_PANDAPOWER = "--open-out-of-service had no effect: only pandapower networks have lines that are out of service."

Contents = tuple[dict[str, RawTable], list[SettingsLayer]]


def read(
    path: str | PathLike[str],
    *,
    settings: GivenSettings = None,
    overrides: Mapping[str, Any] | None = None,
    join_infeeds: bool = False,
    open_out_of_service: bool = False,
    decimal: str | None = None,
) -> Network:
    """Read a network and check it.

    Parameters
    ----------
    path : str or path
        A folder of CSV tables, a workbook, a Vision file, or what pandapower's `to_json` or `to_excel` wrote.
    settings : str, path or dict, optional
        A TOML file or a nested dict, laid over the network's own settings key by key.
    overrides : dict, optional
        Settings by dotted key, as `--set` takes them. They go on top of both.
    join_infeeds : bool, default False
        Join all infeeds to one, through links that never fail. Imports do so anyway within each supply area.
    open_out_of_service : bool, default False
        pandapower's lines that are out of service become open points. Otherwise they are left out.
    decimal : {"point", "comma"}, optional
        The decimal mark, which settles numbers such as 1,234.

    Returns
    -------
    Network
        Its `notices` say what looks wrong, and what was assumed or ignored.

    Raises
    ------
    InputError
        With every problem found, each with its file, row, column and remedy.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders", overrides={"restoration.crew_min": 45})
    >>> network.infeed["node"].tolist(), network.settings.restoration.crew_min
    (['grid'], 45.0)
    """
    findings, mark = Findings(), decimal_mark(decimal)
    found = _contents(Path(path).expanduser(), mark, open_out_of_service, findings)
    tables, layers = complete(found, findings) if isinstance(found, Imported) else found
    layers = with_given_settings(layers, settings, findings, mark)
    layers += layers_from_overrides(overrides or {}, findings, mark)
    if isinstance(found, Imported):
        let_set_voltage_win(tables, layers, findings)
    if join_infeeds:
        return network_with_joined_infeeds(tables, layers, findings)
    return Network.from_raw(tables, layers, findings.problems, findings.notices)


def write_network(network: Network, path: Path) -> None:
    """All files or none, and never over anything."""
    if path.suffix.lower() == ".xlsx":
        from netrel.formats.excel.network_workbook import write_network_workbook

        with new_file(path) as draft:
            write_network_workbook(network, draft)
    elif path.suffix.lower() in FILE_SUFFIXES:
        remedy = "Give the name of a new folder, for CSV tables, or of an .xlsx file."
        raise InputError([Problem(f"A network cannot be written as a {path.suffix} file.", remedy, str(path))])
    else:
        with new_folder(path) as folder:
            write_folder(network, folder)


def _contents(path: Path, mark: str | None, open_out_of_service: bool, findings: Findings) -> Contents | Imported:
    _check_path(path)
    suffix, book = "" if path.is_dir() else path.suffix.lower(), None
    if suffix == ".json":
        return pandapower.read_json(path, open_out_of_service)
    if suffix in WORKBOOKS:
        from netrel.formats.excel.cells import Workbook

        book = Workbook(path)
        if pandapower.is_to_excel(book.sheet_names):
            return pandapower.read_to_excel(book, open_out_of_service)
    if open_out_of_service:
        findings.notices.append(Notice("note", _NOT_PANDAPOWER))
    if suffix == ".vnf":
        from netrel.formats.vision import read_vnf

        return read_vnf(path)
    if book is None:
        tables, layers = read_folder(path, findings, mark)
    else:
        from netrel.formats.excel.read import read_workbook
        from netrel.formats.vision import is_export, read_export

        if is_export(book.sheet_names):
            return read_export(book)
        tables, layers = read_workbook(book, path.parent, findings, mark)
    return tidied({name: (TABLES[name], raw) for name, raw in tables.items()}, mark, findings), layers


def _check_path(path: Path) -> None:
    suffix = path.suffix.lower()
    try:
        if path.is_file():
            pandapower.refuse_pickle_or_database(path)
        if path.is_dir() or (path.exists() and suffix in (*WORKBOOKS, ".json", ".vnf")):
            return
        if not path.exists():
            match = nearest(path.name, [other.name for other in path.parent.glob("*")], cutoff=0.75)
            message = "There is no such file or folder."
            remedy = f"{did_you_mean(match and str(path.parent / match))}Give {_FORMATS}."
        elif suffix == ".xml" or (suffix == ".toml" and path.stem != "settings"):
            message = "This is not a network."
            remedy = f"Give {_FORMATS}. A scenario comes after that, and an asset model goes to 'netrel asset analyse'."
        elif suffix in (".csv", ".toml"):
            message, remedy = "This is one file of a network, not all of it.", f"Give the folder: '{path.parent}'."
        elif suffix in (".xls", ".xlsb", ".ods"):
            message, remedy = f"netrel does not read {suffix} workbooks.", "Save it as .xlsx."
        else:
            message, remedy = "netrel cannot read this kind of file.", f"Give {_FORMATS}."
    except OSError as error:
        message, remedy = f"The path cannot be opened: {error.strerror}.", "Check the path and its permissions."
    raise InputError([Problem(message, remedy, str(path))])
