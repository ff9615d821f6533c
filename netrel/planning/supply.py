"""How what a scenario supplies differs from the base. Figures are comparable only for the same supply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, look_up, total_by
from netrel.network.differences import rows_in
from netrel.network.network import Network
from netrel.network.validation.cells import positions_in
from netrel.problems import count_of, some_of
from netrel.results.weighting import weigh
from netrel.spelling import folded

_ROUNDING = 1e-6
_AMOUNTS = ("customers", "p_kw")
_GENERAL_PRICES = "(general prices)"


@dataclass(frozen=True)
class SupplyChange:
    """Each text follows the word "it"."""

    cut_off_nodes: list[str]
    customers_dropped: float
    p_kw_dropped: float
    nodes_dropped: int  # counted only in a grid without load or customers, whose averages are over all nodes
    altered: list[str]  # what else happens to the demand that the base supplies
    added: list[str]  # demand that the base does not have
    moved: str  # the same demand at other stations, which is a measure like any other

    @property
    def drops(self) -> bool:
        return max(self.customers_dropped, self.p_kw_dropped, self.nodes_dropped) > _ROUNDING

    @property
    def keeps_demand(self) -> bool:
        """All that the base supplies is still there, so the changes in the indices are the option's true effect."""
        return not (self.drops or self.altered)

    @property
    def why_not_comparable(self) -> str:
        dropped = "nodes" if self.nodes_dropped else _amounts(self.customers_dropped, self.p_kw_dropped)
        return "; ".join([*[f"drops {dropped}"] * self.drops, *self.altered, *self.added])


class _Loads(NamedTuple):
    """By load. Nodes and sectors have the same numbers in both networks."""

    is_supplied: Flags
    amounts: Floats  # a row each for customers and kW; 0 without supply
    node: Ints
    sector: Ints


def supply_change(base: Network, before: Topology, changed: Network, after: Topology) -> SupplyChange:
    position = rows_in(changed, base, "nodes")
    cut_off = before.live_nodes & ~look_up(after.live_nodes, position, True)
    nodes_kept = int((before.live_nodes & look_up(after.live_nodes, position, False)).sum())
    by_nodes = weigh(before).basis == "nodes"

    sectors = [_GENERAL_PRICES, *base.settings.costs.sectors]
    node_count, in_base = base.grid.node_count, rows_in(base, changed, "nodes")
    old = _loads(base, before, np.arange(node_count), sectors)
    new = _loads(changed, after, np.where(in_base == NONE, node_count + np.arange(len(in_base)), in_base), sectors)
    new_row = rows_in(changed, base, "loads")
    # Totals count, as a load that is removed and added under another id has only moved.
    net = _denoised(new.amounts.sum(axis=1) - old.amounts.sum(axis=1))
    unsupplied = old.amounts[:, ~look_up(new.is_supplied, new_row, True)].sum(axis=1)
    dropped, grown = np.maximum(0 - net, unsupplied), net.clip(min=0)

    def node_name(node: int) -> str:
        network, row = (base, node) if node < node_count else (changed, node - node_count)
        return network.table("nodes").text("id", row)

    repriced = _shifted(old, new, "sector", sectors.__getitem__) or _swapped_sectors(base, old, new, new_row)
    altered = [repriced] if repriced else []
    added = [f"adds {_amounts(*grown)}"] if grown.any() else []
    if by_nodes and (more := int(after.live_nodes.sum()) - nodes_kept):
        added.append(f"adds {count_of(more, 'node')} to the averages")

    def totals(name: str) -> tuple[float, float]:
        return getattr(base.grid, name)[before.live_nodes].sum(), getattr(changed.grid, name)[after.live_nodes].sum()

    # These decide what a tie or an emergency generator can carry. They go along with a load that comes or goes.
    for name, what, unit in (("node_peak_kw", "peak load", "kW"), ("node_q_kvar", "reactive load", "kvar")):
        was, now = totals(name)
        if not dropped.any() and abs(now - was) > _ROUNDING and not (grown[1] and (now > was or unit == "kvar")):
            text = f"{'raises' if now > was else 'lowers'} the {what} by {_number(abs(now - was))} {unit}"
            (added if now > was else altered).append(text)
    was, now = totals("node_generation_kw")
    if was - now > _ROUNDING:
        altered.append(f"drops {_number(was - now)} kW of generation")

    return SupplyChange(
        base.table("nodes")["id"].filter(cut_off).to_pylist(),
        float(dropped[0]),
        float(dropped[1]),
        int(before.live_nodes.sum()) - nodes_kept if by_nodes else 0,
        altered,
        added,
        _shifted(old, new, "node", node_name),
    )


def _loads(network: Network, topology: Topology, number_of_node: Ints, sectors: list[str]) -> _Loads:
    """The sectors without prices of their own count as one, as no figure depends on which of them a load has."""
    loads = network.table("loads")
    node = positions_in(loads["node"], network.table("nodes")["id"])
    is_supplied = topology.live_nodes[node]
    amounts = np.nan_to_num([network.column("loads", name).to_numpy() for name in _AMOUNTS]) * is_supplied
    priced, typed = {folded(name): at for at, name in enumerate(sectors) if at}, loads["sector"].dictionary_encode()
    sector = np.array([priced.get(folded(name), 0) for name in typed.dictionary.to_pylist()], dtype=np.int64)
    return _Loads(is_supplied, amounts, number_of_node[node], sector[typed.indices.to_numpy()])


def _swapped_sectors(base: Network, old: _Loads, new: _Loads, new_row: Ints) -> str:
    """Two loads that swap their sectors leave the totals as they were."""
    differs = look_up(new.is_supplied, new_row, False) & (look_up(new.sector, new_row) != old.sector)
    ids = base.table("loads")["id"].filter(differs & old.amounts.any(axis=0)).to_pylist()
    return f"changes the sector of {some_of(ids, 3)}" if ids else ""


def _shifted(old: _Loads, new: _Loads, by: str, name_of: Callable[[int], str]) -> str:
    """In words: the demand that leaves some nodes or sectors, and turns up in others."""
    count = max(getattr(loads, by).max(initial=0) for loads in (old, new)) + 1
    was, now = (np.array([total_by(getattr(one, by), row, count) for row in one.amounts]) for one in (old, new))
    change = _denoised(now - was)
    shifted = np.minimum(change.clip(min=0).sum(axis=1), (0 - change).clip(min=0).sum(axis=1))
    if not shifted.any():
        return ""
    # They are named in the order of the loads, or else of the alphabet.
    order, new_order = (pd.unique(getattr(loads, by)[loads.is_supplied]) for loads in (old, new))

    def named(is_side: Flags) -> str:
        if np.array_equal(order, new_order):
            return some_of(list(map(name_of, order[is_side[order]])), 3)
        return some_of(sorted(map(name_of, np.flatnonzero(is_side).tolist())), 3)

    source, target = (named(side[shifted > 0].any(axis=0)) for side in (change < 0, change > 0))
    return f"moves {_amounts(*shifted)} from {by} {source} to {target}"


def _denoised(change: Floats) -> Floats:
    return np.where(np.abs(change) > _ROUNDING, change, 0.0)


def _amounts(customers: float, p_kw: float) -> str:
    return f"{_number(customers)} customer{'' if customers == 1 else 's'}, {_number(p_kw)} kW"


def _number(amount: float) -> str:
    """Only zero shows as zero."""
    return f"{amount:,.0f}" if amount >= 10 else f"{amount:.2g}"
