"""The page knows a switch by its end: twice the branch, plus one at the `to` end. An edit does not change that."""

from typing import Any

from netrel.network.grid import Grid


def end_of(grid: Grid, switch: Any) -> Any:
    """For one switch, or an array of them."""
    branch = grid.switch_branch[switch]
    ends = 2 * branch + (grid.switch_node[switch] != grid.branch_from[branch])
    return ends if ends.ndim else int(ends)
