"""Read or write a network, in whichever format the path calls for."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from netrel.formats import pandapower
from netrel.formats.cim.reading import documents as cim_documents
from netrel.formats.csv.folder import network_files, read_folder, write_folder
from netrel.formats.excel import WORKBOOKS
from netrel.formats.importing.imported import Imported, complete, let_set_voltage_win
from netrel.formats.importing.options import ImportOptions, units_named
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

_FORMATS = (
    "a folder of CSV tables, an Excel workbook (.xlsx), a Vision file (.vnf), pandapower JSON (.json), "
    "CIM (.xml, .rdf, .zip or a folder) or an OpenDSS master file (.dss)"
)

Contents = tuple[dict[str, RawTable], list[SettingsLayer]]


def read(
    path: str | PathLike[str],
    *,
    settings: GivenSettings = None,
    overrides: Mapping[str, Any] | None = None,
    join_infeeds: bool = False,
    open_out_of_service: bool = False,
    decimal: str | None = None,
    units: str | Iterable[str] | None = None,
    supply_at: str | Iterable[str] = (),
    catalogue_rates: bool = False,
) -> Network:
    """Read a network and check it.

    Parameters
    ----------
    path : str or path
        A folder of CSV tables, a workbook, a Vision file, what pandapower's `to_json` or `to_excel` wrote,
        CIM as a file, a folder or a zip, or an OpenDSS master file.
    settings : str, path or dict, optional
        A TOML file or a nested dict, laid over the network's own settings key by key.
    overrides : dict, optional
        Settings by dotted key, as `--set` takes them. They go on top of both.
    join_infeeds : bool, default False
        Join all infeeds to one, through links that never fail. Imports do so anyway within each supply area.
    open_out_of_service : bool, default False
        Imported lines that are out of service become open points. Otherwise they are left out.
    decimal : {"point", "comma"}, optional
        The decimal mark, which settles numbers such as 1,234.
    units : str or list of str, optional
        The units of a CIM file, such as "m,kV,MW", in place of those inferred. For OpenDSS, that of bare lengths.
    supply_at : str or list of str, optional
        Where a CIM model is supplied: the name or mRID of each busbar, node or source.
    catalogue_rates : bool, default False
        Give an OpenDSS model catalogue types, in place of its own fault rates.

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
    supply_points = (supply_at,) if isinstance(supply_at, str) else tuple(supply_at)
    options = ImportOptions(open_out_of_service, units_named(units), supply_points, catalogue_rates)
    source, found = _contents(Path(path).expanduser(), mark, options, findings)
    findings.notices += options.without_effect(source)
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


def _contents(
    path: Path, mark: str | None, options: ImportOptions, findings: Findings
) -> tuple[str, Contents | Imported]:
    """With the name of its format."""
    _check_path(path)
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix == ".json":
        return "pandapower", pandapower.read_json(path, options.open_out_of_service)
    if suffix == ".vnf":
        from netrel.formats.vision import read_vnf

        return "Vision", read_vnf(path)
    if suffix == ".dss":
        from netrel.formats.opendss.read import read_opendss

        return "OpenDSS", read_opendss(path, options)
    if suffix in cim_documents.SUFFIXES or (path.is_dir() and _holds_cim(path)):
        from netrel.formats.cim.read import read_cim

        if path.is_dir() and network_files(path):
            findings.notices.append(Notice("warning", "settings.toml is not read beside CIM. Give it with --settings."))
        return "CIM", read_cim(path, options)
    if suffix in WORKBOOKS:
        from netrel.formats.excel.cells import Workbook
        from netrel.formats.excel.read import read_workbook
        from netrel.formats.vision import is_export, read_export

        book = Workbook(path)
        if pandapower.is_to_excel(book.sheet_names):
            return "pandapower", pandapower.read_to_excel(book, options.open_out_of_service)
        if is_export(book.sheet_names):
            return "Vision", read_export(book)
        tables, layers = read_workbook(book, path.parent, findings, mark)
    else:
        tables, layers = read_folder(path, findings, mark)
    return "netrel", (tidied({name: (TABLES[name], raw) for name, raw in tables.items()}, mark, findings), layers)


def _holds_cim(folder: Path) -> bool:
    """netrel's own tables go first, as a zip or a fault tree may lie beside them."""
    has_tables = any(path.suffix.lower() == ".csv" for path in network_files(folder))
    return not has_tables and bool(cim_documents.files_in(folder))


def _check_path(path: Path) -> None:
    suffix = path.suffix.lower()
    try:
        if path.is_file():
            pandapower.refuse_pickle_or_database(path)
        if path.is_dir() or (
            path.exists() and suffix in (*WORKBOOKS, ".json", ".vnf", ".dss", *cim_documents.SUFFIXES)
        ):
            return
        if not path.exists():
            match = nearest(path.name, [other.name for other in path.parent.glob("*")], cutoff=0.75)
            message = "There is no such file or folder."
            remedy = f"{did_you_mean(match and str(path.parent / match))}Give {_FORMATS}."
        elif suffix == ".toml" and path.stem != "settings":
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
