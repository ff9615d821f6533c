"""The whole method: the lasting faults at each load level, and then the interruptions without damage."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.joining import joined
from netrel.engine.levels.one_level import CheckMaker, evaluate_level, normal_capacity
from netrel.engine.levels.year import Pass, evaluate_year
from netrel.engine.state import Evaluation
from netrel.engine.topology import Topology
from netrel.engine.without_damage import without_damage
from netrel.graph.array_types import Flags, Ints
from netrel.network.grid import Grid
from netrel.network.settings.sections import Settings


@dataclass(frozen=True, eq=False)
class WholeEvaluation(Evaluation):
    """Its events are those of each pass in turn, and then those without damage. `capacity` is of the heaviest level."""

    passes: list[Pass]
    level_sets: Flags  # see `WeighedPasses`

    @property
    def first_events(self) -> Ints:
        """Where the events of each pass start, and where the last ones end."""
        return np.cumsum([0, *(len(one.evaluation.outages.events.rate) for one in self.passes)])


def evaluate(
    grid: Grid, settings: Settings, among: Flags | None = None, make_check: CheckMaker = normal_capacity
) -> WholeEvaluation:
    """`among` limits the work to some causes, by number."""
    topology = Topology(grid)
    if settings.capacity.levels_in_use:
        passes, parts, level_sets = evaluate_year(topology, settings, among, make_check)
    else:
        only = evaluate_level(topology, settings, make_check(topology, settings, None), among)
        passes, parts, level_sets = [Pass(only)], [only], np.zeros((0, 0), dtype=np.bool_)
    whole = joined([*parts, *without_damage(topology, settings, among)], settings)
    for one in (topology, *(each.evaluation.topology for each in passes)):
        one.forget_trees()
    return WholeEvaluation(topology, whole.outages, whole.feeding, whole.capacity, whole.effects, passes, level_sets)
