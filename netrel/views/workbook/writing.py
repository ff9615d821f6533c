"""Write a network or results. It is a view, as a workbook of results has a page to read and colour bands."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from netrel.formats.excel.presentation import Presentation
from netrel.formats.results import Results, write_results
from netrel.network.network import Network


def write(content: Network | Results, /, path: str | PathLike[str]) -> None:
    """Write a network or the results of a study: all files, or none.

    Parameters
    ----------
    content : Network, or what a study returns
        A network never replaces anything. Results replace earlier results, and nothing else.
    path : str or path
        A folder, for CSV tables, or a name that ends in .xlsx, for a workbook.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If something else is in the way, or the path cannot be written.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> netrel.write(network, "two_feeders_copy.xlsx")
    >>> netrel.read("two_feeders_copy.xlsx").branches.equals(network.branches)
    True
    >>> netrel.write(netrel.analyse(network), "two_feeders_results")
    """
    if isinstance(content, Network):
        from netrel.formats.files import write_network

        write_network(content, Path(path).expanduser())
    elif isinstance(content, Results):
        write_study(content, path)
    else:
        raise TypeError(f"write takes a Network or the results of a study, not {type(content).__name__}.")


def write_study(
    results: Results, path: str | PathLike[str], inputs: Sequence[Path] = (), made_from: Sequence[str] = ()
) -> None:
    """A workbook lists what it is `made_from`, and nothing is written over the `inputs`."""

    def present(tables: dict[str, pd.DataFrame]) -> Presentation:
        from netrel.views.workbook.overview import presentation

        return presentation(results, tables, made_from)

    write_results(results, path, present, inputs)
