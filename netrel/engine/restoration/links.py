"""The branches between the sections that hold nodes, for the work that goes switch by switch."""

from typing import NamedTuple

import numpy as np

from netrel.engine.topology import Topology
from netrel.graph.array_types import Ints
from netrel.graph.arrays import offsets, pair_key

# What it takes to make a branch conduct.
NORMALLY_CLOSED, REMOTE_TIE, MANUAL_TIE, LOCKED = range(4)


class Links(NamedTuple):
    """Every branch with a switch, once from each end. Those of a section are adjacent, the preferred one first."""

    first: Ints  # by section
    branch: Ints
    far_section: Ints
    effort: Ints  # by branch
    preference: Ints  # by branch


def find_links(topology: Topology) -> Links:
    grid, sections = topology.grid, topology.sections
    effort = np.where(topology.conducts, NORMALLY_CLOSED, REMOTE_TIE)
    effort[grid.switch_branch[grid.switch_open & ~grid.switch_remote_control]] = MANUAL_TIE
    effort[grid.switch_branch[grid.switch_locked]] = LOCKED
    branch = np.flatnonzero((np.bincount(grid.switch_branch, minlength=len(effort)) > 0) & (effort != LOCKED))
    one, other = sections.of_node[grid.branch_from[branch]], sections.of_node[grid.branch_to[branch]]
    near, far, branch = np.append(one, other), np.append(other, one), np.tile(branch, 2)
    order = np.argsort(pair_key(near, grid.branch_preference[branch]))
    return Links(offsets(near, sections.count), branch[order], far[order], effort, grid.branch_preference)
