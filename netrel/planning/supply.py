"""How what a scenario supplies differs from the base. Figures are comparable only for the same supply."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags
from netrel.graph.arrays import look_up
from netrel.network.network import Network
from netrel.problems import count_of, some_of
from netrel.results.weighting import weigh
from netrel.spelling import folded

_ROUNDING = 1e-6
_AMOUNTS = ["customers", "p_kw"]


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


def supply_change(base: Network, before: Topology, changed: Network, after: Topology) -> SupplyChange:
    position = pd.Index(changed.ids("nodes")).get_indexer(base.ids("nodes"))
    cut_off = before.live_nodes & ~look_up(after.live_nodes, position, True)
    nodes_kept = int((before.live_nodes & look_up(after.live_nodes, position, False)).sum())
    by_nodes = weigh(before).basis == "nodes"

    priced = {folded(name): name for name in base.settings.costs.sectors}
    old, new = _supplied_loads(base, before, priced), _supplied_loads(changed, after, priced)
    is_same = old.equals(new)  # as with most options, which then skip the slow grouping
    # Totals count, as a load that is removed and added under another id has only moved.
    net = _denoised(new[_AMOUNTS].sum() - old[_AMOUNTS].sum())
    unsupplied = old[~_is_among(old["id"], new["id"]) & _is_among(old["id"], changed.ids("loads"))]
    dropped, grown = np.maximum(0 - net, unsupplied[_AMOUNTS].sum()), net.clip(lower=0)

    altered = [] if is_same else _repriced(old, new)
    added = [f"adds {_amounts(*grown)}"] if grown.any() else []
    if by_nodes and (more := int(after.live_nodes.sum()) - nodes_kept):
        added.append(f"adds {count_of(more, 'node')} to the averages")

    def totals(name: str) -> tuple[float, float]:
        return getattr(base.grid, name)[before.live_nodes].sum(), getattr(changed.grid, name)[after.live_nodes].sum()

    # These decide what a tie or an emergency generator can carry. They go along with a load that comes or goes.
    for name, what, unit in (("node_peak_kw", "peak load", "kW"), ("node_q_kvar", "reactive load", "kvar")):
        was, now = totals(name)
        if not dropped.any() and abs(now - was) > _ROUNDING and not (grown["p_kw"] and (now > was or unit == "kvar")):
            text = f"{'raises' if now > was else 'lowers'} the {what} by {_number(abs(now - was))} {unit}"
            (added if now > was else altered).append(text)
    was, now = totals("node_generation_kw")
    if was - now > _ROUNDING:
        altered.append(f"drops {_number(was - now)} kW of generation")

    return SupplyChange(
        base.ids("nodes")[cut_off].tolist(),
        float(dropped["customers"]),
        float(dropped["p_kw"]),
        int(before.live_nodes.sum()) - nodes_kept if by_nodes else 0,
        altered,
        added,
        "" if is_same else _shifted(old, new, "node"),
    )


def _supplied_loads(network: Network, topology: Topology, priced: dict[str, str]) -> pd.DataFrame:
    """The sectors without prices of their own count as one, as no figure depends on which of them a load has."""
    loads = pd.DataFrame({name: network.column("loads", name) for name in ("id", "node", *_AMOUNTS)}).fillna(0)
    code, sectors = pd.factorize(network.column("loads", "sector"))
    loads["sector"] = np.array([priced.get(folded(name), "(general prices)") for name in sectors], dtype=object)[code]
    return loads[topology.live_nodes[pd.Index(network.ids("nodes")).get_indexer(loads["node"])]]


def _is_among(ids: pd.Series, others: pd.Series) -> Flags:
    """Many times quicker than `isin` on a large grid."""
    return pd.Index(others).get_indexer(ids) >= 0


def _repriced(old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    if shifted := _shifted(old, new, "sector"):
        return [shifted]
    # Two loads that swap their sectors leave the totals as they were.
    both = old.merge(new, on="id", suffixes=("", "_new"))
    ids = both["id"][(both["sector"] != both["sector_new"]) & both[_AMOUNTS].any(axis=1)].tolist()
    return [f"changes the sector of {some_of(ids, 3)}"] if ids else []


def _shifted(old: pd.DataFrame, new: pd.DataFrame, by: str) -> str:
    """In words: the demand that leaves some nodes or sectors, and turns up in others."""
    was, now = (loads.groupby(by, sort=False)[_AMOUNTS].sum() for loads in (old, new))
    change = _denoised(now.sub(was, fill_value=0))
    shifted = np.minimum(change.clip(lower=0).sum(), (0 - change).clip(lower=0).sum())
    if not shifted.any():
        return ""
    change = change.loc[:, shifted > 0]
    source, target = (some_of(change.index[side.any(axis=1)].tolist(), 3) for side in (change < 0, change > 0))
    return f"moves {_amounts(*shifted)} from {by} {source} to {target}"


def _denoised(change: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    return change.where(change.abs() > _ROUNDING, 0.0)


def _amounts(customers: float, p_kw: float) -> str:
    return f"{_number(customers)} customer{'' if customers == 1 else 's'}, {_number(p_kw)} kW"


def _number(amount: float) -> str:
    """Only zero shows as zero."""
    return f"{amount:,.0f}" if amount >= 10 else f"{amount:.2g}"
