"""Which switches and stations get a symbol, on a picture and in the report alike."""

from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.results.result import Result

INK, SOFT, _RECLOSES = "#1c2430", "#555d68", "#35d0e0"


class SwitchSymbol(NamedTuple):
    label: str
    glyph: str  # for a legend that is text
    marker: str  # as matplotlib names it
    size: float  # over that of a node
    colour: str
    recloses: bool = False
    is_half_dark: bool = False


SWITCH_SYMBOLS = (
    SwitchSymbol("breaker", "■", "s", 0.62, INK),
    SwitchSymbol("reclosing breaker", "□", "s", 0.85, _RECLOSES, recloses=True),
    SwitchSymbol("reclosing, with fuse saving", "◧", "s", 0.85, _RECLOSES, recloses=True, is_half_dark=True),
    SwitchSymbol("open point", "◇", "D", 0.8, "white"),
)
BREAKER, RECLOSING, FUSE_SAVING, OPEN_POINT = range(len(SWITCH_SYMBOLS))


def switch_symbols(network: Network) -> Ints:
    """By switch: its symbol, or NONE."""
    grid, is_breaker = network.grid, (network.column("switches", "kind") == "breaker").to_numpy()
    return np.select(
        [grid.switch_open, grid.switch_fuse_saving, grid.switch_reclosing, is_breaker],
        [OPEN_POINT, FUSE_SAVING, RECLOSING, BREAKER],
        NONE,
    )


def signalling_stations(result: Result) -> Flags:
    """By node. A substation's bare busbars are left out: they usually signal, and are crowded as it is."""
    grid = result.network.grid
    is_substation = result.workings.feeders.of_element[: grid.node_count] == 0
    return (grid.node_signalling_stations > 0) & (~is_substation | (grid.node_p_kw > 0))
