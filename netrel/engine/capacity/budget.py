"""How much of the full search a restoration gets when many variants of a grid are checked.

The full search for every fault in every state of maintenance would take hours, and a plan that is a little worse
matters in proportion to how often it is used.
"""

import numpy as np

from netrel.engine.topology import Topology
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import look_up, total_by

# So many elements, over all variants, can be searched in full within seconds.
_ELEMENTS_SEARCHED_IN_FULL = 5000
# A state that holds for a sixth of the time or more counts as much as the normal one.
_FULL_WEIGHT = 1 / 6
# Enough for a feeder with one tie.
LEAST_SHARE = 1 / 100
# A kilometre of cable is out for about so long. A section that is out for longer gets more, up to the second figure.
_USUAL_REPAIR_MIN_PER_YEAR = 10
_MOST_RAISED_SHARE = 1 / 8


def share_of_work(elements: int, weight: float) -> float:
    """For variants with so many elements together, each of which counts in the results with this weight."""
    affordable = (_ELEMENTS_SEARCHED_IN_FULL / elements) ** 2  # both the searches and their load flows grow
    return min(max(affordable, weight / _FULL_WEIGHT, LEAST_SHARE), 1)


def shares_by_isolation(topology: Topology, isolated: Ints, share: float) -> Floats:
    grid, sections = topology.grid, topology.sections
    repair_min_per_year = total_by(sections.of_element, grid.element_rate * grid.element_repair_min, sections.count)
    raised = share * look_up(repair_min_per_year, isolated, 0).sum(axis=1) / _USUAL_REPAIR_MIN_PER_YEAR
    return np.clip(raised, share, max(share, _MOST_RAISED_SHARE))
