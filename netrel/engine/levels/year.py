"""A year of several load levels. After the heaviest, only the causes that a limit touches are worked out again."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netrel.engine.failures import cause_offsets
from netrel.engine.levels.easing import Easing
from netrel.engine.levels.one_level import (
    CheckMaker,
    LevelEvaluation,
    at_level,
    evaluate_level,
    evaluate_without_limits,
)
from netrel.engine.restoration.ways import Way
from netrel.engine.state import Evaluation
from netrel.engine.timing import Timing
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, any_by, distinct, look_up, take
from netrel.network.settings.load_levels import LoadLevel, heaviest_first, shares_of_energy, shares_of_time
from netrel.network.settings.sections import Settings
from netrel.progress import tracked


@dataclass(frozen=True, eq=False)
class Pass:
    """Some causes, worked out at one level. Each stands for that level and for easier ones at which it fares alike."""

    evaluation: LevelEvaluation
    level: LoadLevel | None = None
    share_of_time: Floats | float = 1.0  # by cause, as is the next
    share_of_energy: Floats | float = 1.0


class WeighedPasses(NamedTuple):
    passes: list[Pass]
    weighted: list[Evaluation]  # by pass: its events at their share of the rate
    level_sets: Flags  # a row for each `level_set` of the circumstances, and a column for each level of the settings


class _Outcome(NamedTuple):
    """Of one level, by cause."""

    level: LoadLevel
    source: Ints  # the evaluation that holds its events
    is_limited: Flags
    is_stranded: Flags  # some node waits for the repair, whom a generator might carry at a lower load


def evaluate_year(topology: Topology, settings: Settings, among: Flags | None, make_check: CheckMaker) -> WeighedPasses:
    levels, cause_count = settings.capacity.levels, cause_offsets(topology.grid).total
    evaluations: list[tuple[LevelEvaluation, LoadLevel]] = []
    sources = np.full((len(levels), cause_count), NONE, dtype=np.int32)
    within_limits: list[_Outcome] = []  # the levels that meet none without a fault, the lightest first
    easing = None
    for number in tracked(heaviest_first(levels), "Load levels"):
        level = levels[number]
        scaled = at_level(topology, level)
        check = make_check(scaled, settings, level)
        assert check is not None
        easing = easing or Easing(topology, check)
        is_sound = not (check.base.overloaded.any() or check.base.too_low.any())
        heavier = next((one for one in within_limits if is_sound and easing.is_easier(level, one.level)), None)
        source = np.full(cause_count, len(evaluations)) if heavier is None else heavier.source.copy()
        found = []
        if heavier is None:
            found.append(evaluate_level(scaled, settings, check, among))
        else:
            if heavier.is_limited.any():
                source[heavier.is_limited] = len(evaluations)
                found.append(evaluate_level(scaled, settings, check, heavier.is_limited))
            if (only_stranded := heavier.is_stranded & ~heavier.is_limited).any():
                source[only_stranded] = len(evaluations) + len(found)
                found.append(evaluate_without_limits(scaled, settings, only_stranded))
        check.forget_search()
        evaluations += [(one, level) for one in found]
        sources[number] = source
        if is_sound and not any(one.maintenance.strained_by or one.maintenance.unsolved_by for one in found):
            within_limits.insert(0, _Outcome(level, source, *_touched(found, cause_count)))
        topology = scaled.with_loads_of(topology.grid)  # keeps the trees that were built
    return _weighed(evaluations, sources, settings)


def _touched(evaluations: list[LevelEvaluation], cause_count: int) -> Flags:
    """Two rows by cause: those of `_Outcome`."""
    is_limited, is_stranded = touched = np.zeros((2, cause_count), dtype=np.bool_)
    for evaluation in evaluations:
        cause, effects = evaluation.outages.events.cause, evaluation.effects
        is_limited[cause[np.append(effects.shares.event, effects.in_doubt)]] = True
        for layer in evaluation.outages.layers if evaluation.settings.restoration.emergency_max_kva else ():
            waits = layer.patches.ways & (Way.SWITCH_OVER | Way.EMERGENCY_POWER) == 0
            some_wait = any_by(layer.patches.pattern, waits, layer.pattern_count)
            is_stranded[cause[layer.events][look_up(some_wait, layer.pattern_of_event, False)]] = True
    return touched


def _weighed(evaluations: list[tuple[LevelEvaluation, LoadLevel]], sources: Ints, settings: Settings) -> WeighedPasses:
    """`sources` has a row for each level, and gives for each cause the evaluation that stands for it."""
    levels = settings.capacity.levels
    of_time, of_energy = np.array(shares_of_time(levels)), np.array(shares_of_energy(levels))
    kind, example = distinct(*sources)  # causes that were worked out at the same levels
    passes, weighted, level_sets = [], list[Evaluation](), []
    for number, (evaluation, level) in enumerate(evaluations):
        stands_for = (sources[:, example] == number).T
        is_whole_year = stands_for.sum(axis=1) == np.count_nonzero(of_time)
        time, energy = (np.where(is_whole_year, 1.0, stands_for @ shares) for shares in (of_time, of_energy))
        outages = evaluation.outages
        of_event = kind[outages.events.cause]
        circumstances, sample = distinct(outages.events.circumstances, of_event)
        of_row = of_event[sample]
        given = replace(
            take(outages.timing.circumstances, outages.events.circumstances[sample]),
            level_set=np.where(is_whole_year[of_row], NONE, number * len(example) + of_row),
            load_factor=energy[of_row] / time[of_row],
        )
        events = replace(outages.events, rate=outages.events.rate * time[of_event], circumstances=circumstances)
        timing = Timing(given, settings, evaluation.topology.grid.area_names)
        passes.append(Pass(evaluation, level, time[kind], energy[kind]))
        weighted.append(replace(evaluation, outages=replace(outages, events=events, timing=timing)))
        level_sets.append(stands_for)
    return WeighedPasses(passes, weighted, np.concatenate(level_sets))
