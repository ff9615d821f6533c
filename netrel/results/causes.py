"""The totals broken down by cause and by phase."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from netrel.engine.failures import CAUSE_KINDS, cause_offsets
from netrel.engine.outages.layers import Outages
from netrel.engine.restoration.ways import PHASE_NAMES
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE
from netrel.network.grid import Grid
from netrel.network.network import Network
from netrel.network.table import TEXT_DTYPE
from netrel.network.validation.cells import to_text

PHASES = len(PHASE_NAMES)
_TABLES = ("nodes", "branches", "switches", "common_causes", "infeed")


@dataclass(frozen=True, eq=False)
class Shares:
    """What each cause (row) adds to the totals of a set of nodes in each phase (column)."""

    interrupts: Flags
    saifi: Floats
    saidi_min: Floats
    nge_kwh_per_year: Floats


def share_out(network: Network, outages: Outages, counted: Flags, weight: Floats) -> Shares:
    grid = network.grid
    sums = outages.sum_by_cause(
        cause_offsets(grid).total, counted, weight / (weight[counted].sum() or 1), grid.node_p_kw / 60
    )
    interrupts = sums.nodes_lost > 0
    for values in sums[1:]:  # differences of running totals, which rounding can leave just beside 0
        np.maximum(values, 0, out=values)
        values *= interrupts
    return Shares(interrupts, sums.weighted_frequency, sums.weighted_minutes, sums.kw_minutes)


def total_of_phases(by_cause_and_phase: Floats) -> Floats:
    return np.einsum("ij->i", by_cause_and_phase)  # five times as quick as `sum` over so short an axis


def labels(names: list[str] | tuple[str, ...], number: Ints) -> pd.Series:
    """The text for each number, and "" for NONE."""
    text = pd.array([*names, ""], dtype=TEXT_DTYPE)
    return pd.Series(text.take(np.where(number == NONE, len(names), number)))


def name_causes(network: Network, cause: Ints) -> dict[str, pd.Series]:
    """The `cause` and `kind` columns."""
    ids = pa.chunked_array([to_text(network.ids(table)) for table in _TABLES])
    kind = np.searchsorted(cause_offsets(network.grid)[1:], cause, side="right")
    return {"cause": pd.Series(TEXT_DTYPE.__from_arrow__(ids.take(cause))), "kind": labels(CAUSE_KINDS, kind)}


def cause_elements(grid: Grid) -> Ints:
    """The element at which each cause lies: for a switch its branch, for a common cause its first component."""
    parts = [np.arange(grid.element_count), grid.node_count + grid.switch_branch, grid.common_first]
    return np.append(np.concatenate(parts), grid.infeed_nodes)
