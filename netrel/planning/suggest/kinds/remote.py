"""Remote control of any switch but a fuse."""

from dataclasses import dataclass

import numpy as np

from netrel.network.network import Network
from netrel.planning.suggest.changes import Change, ChangedSwitch, switch_flags
from netrel.planning.suggest.footprints import Footprints
from netrel.planning.suggest.measures import Found, Measure
from netrel.planning.suggest.new_parts import NewParts


@dataclass(frozen=True)
class RemoteControl(Measure):
    kind = "remote"
    switch: int

    def changes(self, parts: NewParts) -> list[Change]:
        return [ChangedSwitch(self.switch, switch_flags(remote_control=True))]

    def in_words(self, network: Network) -> str:
        return f"Automate '{network.ids('switches').iloc[self.switch]}'"


def remote_controls(network: Network, footprints: Footprints) -> Found:
    grid, is_fuse = network.grid, (network.column("switches", "kind") == "fuse").to_numpy()
    for switch in np.flatnonzero(~grid.switch_remote_control & ~is_fuse).tolist():
        yield RemoteControl(switch), footprints.around_branch(grid.switch_branch[switch])
