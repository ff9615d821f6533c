"""Every measure of each kind that a grid allows, with the feeders that it touches."""

from netrel.engine.state import Evaluation
from netrel.network.network import Network
from netrel.planning.suggest.footprints import Footprints
from netrel.planning.suggest.kinds.breaker import breakers
from netrel.planning.suggest.kinds.open_point import open_point_moves
from netrel.planning.suggest.kinds.remote import remote_controls
from netrel.planning.suggest.kinds.tie import PossibleTies
from netrel.planning.suggest.measures import Found


class Candidates:
    def __init__(self, network: Network, evaluation: Evaluation) -> None:
        self._network, self._grid, self._topology = network, network.grid, evaluation.topology
        self._capacity = evaluation.capacity
        self.footprints = Footprints(self._topology)
        self.ties = PossibleTies(network, self.footprints, checks_capacity=self._capacity is not None)

    def of_kind(self, kind: str) -> Found:
        finders = {
            "open_point": lambda: open_point_moves(self._network, self._topology, self.footprints, self._may_carry),
            "breaker": lambda: breakers(self._topology, self.footprints),
            "remote": lambda: remote_controls(self._network, self.footprints),
            "tie": self.ties.to_try,
        }
        return finders[kind]()

    def _may_carry(self, closed: int, opened: int) -> bool:
        if self._capacity is None or closed == opened:
            return True
        return self._capacity.carries(opened, closed)
