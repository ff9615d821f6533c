"""Analysing a grid that was edited a little since an earlier analysis."""

from collections.abc import Sequence

from netrel.network.network import Network
from netrel.results.result import Result, analyse


def reanalyse(network: Network, earlier: Sequence[Result]) -> Result:
    """The same as `analyse(network)`. The earlier results are of nearly the same grid, the nearest first."""
    return analyse(network)
