"""What a node or a substation is called in a picture, a page or a sheet."""

import re
from collections.abc import Iterable

import numpy as np

from netrel.network.network import Network
from netrel.network.voltage_levels import MAX_MV_KV


def natural_key(name: str) -> list[tuple[int, str]]:
    """A2 before A10."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"(\d+)", name)]


def node_names(network: Network) -> list[str]:
    """Its name, or else its id. A name that does not tell it from another node has the id behind it."""
    ids, names = network.ids("nodes"), network.column("nodes", "name")
    shown = names.where(names != "", ids)
    return shown.where(~shown.duplicated(keep=False) | (shown == ids), shown + " (" + ids + ")").tolist()


def node_name(network: Network, node: int) -> str:
    """One of `node_names`, without the cost of the others."""
    ids, names = network.ids("nodes").array, network.column("nodes", "name").array
    own_id, name = ids[node], names[node]
    if name in ("", own_id):
        return own_id
    is_shared = (names == name).sum() > 1 or ((ids == name) & (names == "")).any()
    return f"{name} ({own_id})" if is_shared else name


def main_busbar_first(network: Network, busbars: Iterable[int]) -> list[int]:
    """A substation is called after the bar that its feeders start from: the MV one with the most branches."""
    grid, ids = network.grid, network.ids("nodes").array
    branches = np.bincount(np.append(grid.branch_from, grid.branch_to), minlength=grid.node_count)
    return sorted(busbars, key=lambda node: (grid.node_kv[node] > MAX_MV_KV, -branches[node], natural_key(ids[node])))
