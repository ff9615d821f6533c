"""The totals broken down by cause and by phase."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netrel.engine.failures import CAUSE_KINDS, cause_offsets
from netrel.engine.outages import Outages
from netrel.engine.restoration.ways import PHASE_NAMES, PHASE_OF_WAY
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, total_by
from netrel.network.grid import Grid
from netrel.network.network import Network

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
    events, size = outages.events, int(cause_offsets(network.grid).total) * PHASES
    weight = np.where(counted, weight, 0.0)
    by_node = (counted, weight / (weight.sum() or 1), np.where(counted, network.grid.node_p_kw, 0.0))
    nodes, weights, p_kw = (outages.sum_by_event(values) for values in by_node)
    interrupts = np.zeros(size, dtype=np.bool_)
    saifi, saidi_min, nge = np.zeros((3, size))
    for ways in nodes:
        hit = np.flatnonzero((nodes[ways] > 0) & (events.rate > 0))
        minutes, way = outages.minutes(ways)[hit], outages.way_taken(ways)[hit]
        cell, rate = events.cause[hit] * PHASES + PHASE_OF_WAY[way] - 1, events.rate[hit]
        interrupts[cell] = True
        # The sums are differences of running totals, which rounding can leave just below 0.
        frequency = rate * np.maximum(weights[ways][hit], 0)
        saifi += total_by(cell, frequency, size)
        saidi_min += total_by(cell, frequency * minutes, size)
        nge += total_by(cell, rate * minutes / 60 * np.maximum(p_kw[ways][hit], 0), size)
    return Shares(interrupts.reshape(-1, PHASES), *(values.reshape(-1, PHASES) for values in (saifi, saidi_min, nge)))


def labels(names: list[str] | tuple[str, ...], number: Ints) -> pd.Series:
    """The text for each number, and "" for NONE."""
    text = pd.array([*names, ""], dtype=pd.StringDtype("pyarrow", na_value=np.nan))
    return pd.Series(text.take(np.where(number == NONE, len(names), number)))


def name_causes(network: Network, cause: Ints) -> dict[str, pd.Series]:
    """The `cause` and `kind` columns."""
    ids = pd.concat([network.ids(table) for table in _TABLES], ignore_index=True)
    kind = np.repeat(np.arange(len(CAUSE_KINDS)), np.diff(cause_offsets(network.grid)))
    return {"cause": pd.Series(ids.array.take(cause)), "kind": labels(CAUSE_KINDS, kind[cause])}


def cause_elements(grid: Grid) -> Ints:
    """The element at which each cause lies: for a switch its branch, for a common cause its first component."""
    parts = [np.arange(grid.element_count), grid.node_count + grid.switch_branch, grid.common_first]
    return np.append(np.concatenate(parts), grid.infeed_nodes)
