"""The arrays behind a result's tables, for netrel's own views and studies."""

from functools import cached_property

import numpy as np
import pandas as pd

from netrel.engine.evaluation import WholeEvaluation
from netrel.graph.array_types import Flags, Floats
from netrel.memory import give_back_memory
from netrel.network.network import Network
from netrel.results.bottlenecks import bottleneck_table
from netrel.results.causes import Shares, assumed_causes, is_mostly_repair, share_out, total_of_phases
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

    @cached_property
    def nge_kwh_per_year(self) -> Floats:
        """By node."""
        outages, minutes = self.outages, self.p_min_per_year
        if outages.has_load_levels:
            minutes = outages.minutes(outages.load_weighted_rate) * (minutes > 0)
        return minutes / 60 * self.topology.grid.node_p_kw

    @cached_property
    def momentary_per_year(self) -> Floats:
        """By node."""
        return self.outages.momentary.frequency() if self.outages.has_momentary else np.zeros_like(self.f_per_year)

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

    @cached_property
    def bottlenecks(self) -> pd.DataFrame:
        return bottleneck_table(self._network, self.evaluation, self.weighting)

    @property
    def p_min_by_cause(self) -> Floats:
        return total_of_phases(self.shares.saidi_min)

    @cached_property
    def is_assumed(self) -> Flags:
        """By cause: its rate is assumed, or else a repair time that gives most of its NGE."""
        by_rate = assumed_causes(self._network, ("failure_rate", "failure_rate_km", "lifetime"))
        by_repair = assumed_causes(self._network, ("repair_min",)) & ~by_rate
        return by_rate | (by_repair & is_mostly_repair(self.shares.nge_kwh_per_year)) if by_repair.any() else by_rate

    @cached_property
    def assumed_shares(self) -> tuple[float, float]:
        """The shares of the grid's P and NGE that come from assumed failure data."""
        if not self.is_assumed.any():
            return 0.0, 0.0
        return self.shares.due_to(self.is_assumed)
