"""A batch of variants, small enough to send to a worker, which stacks it there."""

from typing import NamedTuple

import numpy as np

from netrel.engine.edits.edits import Variants
from netrel.engine.edits.excerpts import Excerpt
from netrel.engine.edits.stacks import Stack
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import Members, running_total, total_by
from netrel.network.grid import Grid
from netrel.network.settings.sections import Settings
from netrel.planning.suggest.search.objective import Cost, Objective
from netrel.planning.suggest.search.outcomes import Outcome, Trial, Wanted, run_trial


class Study(NamedTuple):
    grid: Grid
    settings: Settings
    objective: Objective
    nodes_by_rank: Ints
    second: Cost | None = None
    watched: Flags | None = None


class Run(NamedTuple):
    """So many variants on one excerpt, of which the first has no changes."""

    excerpt: Excerpt
    common_causes: Ints
    copies: int


class Batch(NamedTuple):
    runs: list[Run]
    variants: Variants
    wanted: Wanted


def run_batch(study: Study, batch: Batch) -> list[Outcome]:
    variants, sizes = batch.variants, np.array([run.copies for run in batch.runs])
    first = running_total(sizes).tolist()
    stack = Stack(
        study.grid,
        [(run.excerpt, list(range(at, at + run.copies))) for run, at in zip(batch.runs, first, strict=False)],
    )
    for edit in variants.edits:
        stack.apply(edit, Members(edit.variant, variants.count))
    stack.add(variants)
    if len(study.grid.common_rate):
        common = [run.common_causes for run in batch.runs for _ in range(run.copies)]
        stack.add_common_causes(np.repeat(stack.variant, list(map(len, common))), np.concatenate(common))

    def summed(by_node: Floats) -> Floats:
        running, ranks = running_total(by_node[study.nodes_by_rank]), stack.ranks
        return total_by(ranks.node, running[ranks.stop] - running[ranks.start], stack.grid.node_count)

    objective, unchanged = study.objective.on_excerpts(summed), np.repeat(first[:-1], sizes)
    second = study.second.on_excerpts(summed) if study.second else None
    trial = Trial(stack.grid, objective, stack.origins, unchanged, batch.wanted, second, study.watched)
    return run_trial(study.settings, trial)
