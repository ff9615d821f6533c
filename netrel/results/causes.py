"""The totals broken down by cause and by phase."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from netrel.engine.failures import CAUSE_KINDS, cause_offsets
from netrel.engine.outages.layers import CauseSums, Outages
from netrel.engine.restoration.ways import PHASE_NAMES
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.network.grid import Grid
from netrel.network.network import Network
from netrel.network.table import TEXT_DTYPE
from netrel.network.validation.cells import TEXT, to_text
from netrel.problems import some_of

PHASES = len(PHASE_NAMES)
_REPAIR_PHASE = 3
_FEW_CAUSES = 100
_TABLES = ("nodes", "branches", "switches", "common_causes", "infeed")


@dataclass(frozen=True, eq=False)
class Shares:
    """What each cause (row) adds to the totals of a set of nodes in each phase (column)."""

    interrupts: Flags
    saifi: Floats
    saidi_min: Floats
    nge_kwh_per_year: Floats
    maifi: Floats  # `interrupts` takes these in too

    def due_to(self, causes: Flags) -> tuple[float, float]:
        """The shares of P and of NGE."""
        figures = map(total_of_phases, (self.saidi_min, self.nge_kwh_per_year))
        of_p, of_nge = (float(figure[causes].sum() / (figure.sum() or 1)) for figure in figures)
        return of_p, of_nge


def share_out(
    network: Network, outages: Outages, counted: Flags, weight: Floats, all_by_phase: bool, cause_count: int = 0
) -> Shares:
    """Unless `all_by_phase`, SAIFI and SAIDI get one column for all phases, which spares a large grid much memory."""
    weight, kwh_per_minute = weight / (weight[counted].sum() or 1), network.grid.node_p_kw / 60
    cause_count = cause_count or cause_offsets(network.grid).total

    def summed(some: Outages) -> tuple[Flags, CauseSums]:
        sums = some.sum_by_cause(cause_count, counted, weight, kwh_per_minute, all_by_phase)
        interrupts = sums.nodes_lost != 0
        for values in sums[1:]:  # differences of running totals, which rounding can leave just beside 0
            np.maximum(values, 0, out=values)
            if values.shape == interrupts.shape:
                values *= interrupts
        return interrupts, sums

    interrupts, sums = summed(outages)
    maifi = np.zeros(sums.weighted_frequency.shape)
    if outages.has_momentary:
        interrupts_briefly, brief = summed(outages.momentary)
        interrupts, maifi = interrupts | interrupts_briefly, brief.weighted_frequency
    return Shares(interrupts, sums.weighted_frequency, sums.weighted_minutes, sums.kw_minutes, maifi)


def phase_totals(network: Network, outages: Outages, counted: Flags, weight: Floats) -> Shares:
    """With one row for all causes."""
    as_one_cause = replace(outages, events=replace(outages.events, cause=np.zeros_like(outages.events.cause)))
    return share_out(network, as_one_cause, counted, weight, all_by_phase=True, cause_count=1)


def total_of_phases(by_cause_and_phase: Floats) -> Floats:
    return np.einsum("ij->i", by_cause_and_phase)  # five times as quick as `sum` over so short an axis


def labels(names: list[str] | tuple[str, ...], number: Ints) -> pd.Series:
    """The text for each number, and "" for NONE."""
    return pd.Series(TEXT_DTYPE.__from_arrow__(pa.array(["", *names], TEXT).take(number + 1)))


def name_causes(network: Network, cause: Ints) -> dict[str, pd.Series]:
    """The `cause` and `kind` columns."""
    starts, tables = cause_offsets(network.grid), [to_text(network.ids(table)) for table in _TABLES]
    kind = np.searchsorted(starts[1:], cause, side="right")
    if len(cause) < _FEW_CAUSES:  # taking from the tables as one would copy them all
        ids = pa.array([tables[of][one - starts[of]] for one, of in zip(cause.tolist(), kind, strict=True)], TEXT)
    else:
        ids = pa.chunked_array(tables).take(cause)
    return {"cause": pd.Series(TEXT_DTYPE.__from_arrow__(ids)), "kind": labels(CAUSE_KINDS, kind)}


def named(network: Network, table: str, rows: Ints | Flags) -> str:
    return some_of(network.ids(table).array[rows])


def cause_types(network: Network) -> pd.Series:
    """By cause: its catalogue type, or ""."""
    return _by_cause(network, "type")


def cause_mrids(network: Network) -> pd.Series | None:
    """None if no component has one."""
    tables = (network.typed_table(table) for table in _TABLES)
    return _by_cause(network, "mrid") if any(table.filled("mrid").any() for table in tables) else None


def _by_cause(network: Network, column: str) -> pd.Series:
    blank = pd.Series("", index=range(len(network.grid.common_rate)), dtype=TEXT_DTYPE)
    texts = (blank if table == "common_causes" else network.column(table, column) for table in _TABLES)
    return pd.concat(texts, ignore_index=True)


def assumed_causes(network: Network, columns: tuple[str, ...]) -> Flags:
    """By cause: it has the type that netrel chose, and the user has given none of these for it or for that type."""
    own_types = network.settings.data.types
    given = [name for name, own in own_types.items() if any(getattr(own, column) is not None for column in columns)]
    assumed = []
    for table in _TABLES:
        rows = np.zeros(network.count(table), dtype=np.bool_)
        if table != "common_causes" and "assumed_type" in network.given_columns(table):
            types = network.column(table, "type")
            rows = ((types != "") & (types == network.column(table, "assumed_type")) & ~types.isin(given)).to_numpy()
            for column in set(columns).intersection(network.given_columns(table)):
                rows = rows & network.column(table, column).isna().to_numpy()
        assumed.append(rows)
    return np.concatenate(assumed)


def is_mostly_repair(by_phase: Floats) -> Flags:
    """The phases are on the last axis."""
    return 2 * by_phase[..., _REPAIR_PHASE] > by_phase.sum(axis=-1)


def cause_elements(grid: Grid) -> Ints:
    """The element at which each cause lies: for a switch its branch, for a common cause its first component."""
    parts = [np.arange(grid.element_count), grid.node_count + grid.switch_branch, grid.common_first]
    return np.append(np.concatenate(parts), grid.infeed_nodes)
