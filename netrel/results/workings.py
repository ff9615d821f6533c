"""The arrays behind a result's tables, for netrel's own views and studies."""

from functools import cached_property

from netrel.engine.evaluation import WholeEvaluation
from netrel.memory import give_back_memory
from netrel.network.network import Network
from netrel.results.causes import Shares, share_out
from netrel.results.feeders import Feeders, find_feeders
from netrel.results.weighting import weigh
from netrel.threads import LARGE_TABLE_ROWS


class Workings:
    def __init__(self, network: Network, evaluation: WholeEvaluation) -> None:
        self._network = network
        self.evaluation, self.topology, self.outages = evaluation, evaluation.topology, evaluation.outages
        self.give_back_memory()
        self.weighting = weigh(self.topology)
        self.f_per_year, self.p_min_per_year = self.outages.frequency_and_minutes()

    def give_back_memory(self) -> None:
        if self.topology.grid.node_count > LARGE_TABLE_ROWS:
            give_back_memory()

    @cached_property
    def feeders(self) -> Feeders:
        return find_feeders(self._network, self.topology)

    @cached_property
    def shares(self) -> Shares:
        """Only NGE is by phase."""
        return share_out(
            self._network, self.outages, self.topology.live_nodes, self.weighting.by_node, all_by_phase=False
        )
