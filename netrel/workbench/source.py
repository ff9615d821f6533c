"""What the workbench is opened on."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from netrel.network.network import Network
from netrel.network.scenario import Scenario


@dataclass(frozen=True)
class Source:
    name: str  # of the grid
    read: Callable[[], tuple[Network, list[Scenario]]]  # from disk, each time
    inputs: list[Path]  # the network comes first; none is ever written
    folder: Path  # the only place that is written to; it need not exist yet
    made_from: list[str]  # as results list their inputs: by name, without folders
    arguments: list[str]  # NET and its flags as they were typed, for a command that gives the same figures
