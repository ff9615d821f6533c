"""Analysing a grid that was edited a little since an earlier analysis."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from netrel.engine.levels.one_level import normal_capacity
from netrel.engine.topology import Topology
from netrel.network.network import Network
from netrel.network.settings.load_levels import LoadLevel
from netrel.network.settings.sections import Settings
from netrel.results.result import Result, analyse_with

if TYPE_CHECKING:
    from netrel.engine.capacity.check import CapacityCheck


def reanalyse(network: Network, earlier: Sequence[Result]) -> Result:
    """The same as `analyse(network)`, whatever the earlier results are. They are neither changed nor kept.

    With capacity on, it takes over their restorations in the regions that are as they were, and searches the others on
    several cores. All the rest is quick, but for maintenance, and is worked out anew.
    """
    passes = [one for result in earlier for one in result.workings.evaluation.passes]

    def make_check(topology: Topology, settings: Settings, level: LoadLevel | None) -> "CapacityCheck | None":
        if check := normal_capacity(topology, settings, level):
            from netrel.engine.capacity.restorations import Shortcuts

            checks = (one.evaluation.capacity for one in passes if one.level == level)
            check.shortcuts = Shortcuts([one.searches for one in checks if one and one.searches], uses_threads=True)
        return check

    return analyse_with(network, make_check)
