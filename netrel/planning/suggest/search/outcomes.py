"""What the engine makes of a stack of variants, each held against the same excerpt without changes."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from netrel.engine.edits.stacks import Origins
from netrel.engine.evaluation import evaluate
from netrel.engine.levels.one_level import NoLoadFlow, at_level
from netrel.engine.outages.layers import Outages
from netrel.engine.topology import Topology, conducting
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import Members, any_by, components, total_by
from netrel.network.grid import Grid
from netrel.network.settings.sections import Capacity, Settings
from netrel.planning.suggest.search.objective import Cost, Objective
from netrel.progress import reporting_to
from netrel.results.causes import cause_elements


class Wanted(Enum):
    VIABILITY = auto()  # the gain is 0 or -inf
    GAIN = auto()
    GAIN_BY_ELEMENT = auto()  # only for variants that add no branch


class Outcome(NamedTuple):
    gain: float  # -inf if nodes are cut off, there is no load flow, or it overloads
    overloads: bool = False  # the normal state is beyond a limit that it was within
    by_element: tuple[Ints, Floats] | None = None  # by where the failure is; a switch's counts with its branch
    second_gain: float = 0  # in the trial's `second` objective
    watched_over_limit: bool = False  # in the normal state, also if it was so before


@dataclass(frozen=True, eq=False)
class Trial:
    """A stack, in which each run of variants on one excerpt starts with a copy that has no changes."""

    grid: Grid
    objective: Objective
    origins: dict[str, Origins]
    unchanged: Ints  # by copy: the one that it is held against
    wanted: Wanted
    second: Cost | None = None
    watched: Flags | None = None  # by element of the whole grid; only for variants that add no branch

    def by_copy(self, table: str, flags: Flags) -> Flags:
        return any_by(self.origins[table].copy, flags, len(self.unchanged))

    def unchanged_rows(self, table: str) -> Ints:
        """For each node or branch that is not new: the same one in the copy without changes."""
        copy = self.origins[table].copy
        first = np.searchsorted(copy, np.arange(len(self.unchanged)))
        return np.arange(len(copy)) - first[copy] + first[self.unchanged[copy]]

    def without(self, copies: Flags) -> Grid:
        return replace(self.grid, infeed_in_service=~copies[self.origins["infeed"].copy])


def run_trial(settings: Settings, trial: Trial) -> list[Outcome]:
    """For the copies that have changes."""
    unchanged, count = trial.unchanged, len(trial.unchanged)
    is_live, overloads = _live_nodes(trial.grid), np.zeros(count, dtype=np.bool_)
    over_limit = overloads
    fails = trial.by_copy("node", is_live[trial.unchanged_rows("node")] & ~is_live)
    if settings.capacity.max_loading_percent is not None:
        overloads, over_limit = _overloads(trial, Topology(trial.without(fails)), settings.capacity)
        fails |= overloads
    total, second, parts = np.zeros(count), np.zeros(count), None
    while trial.wanted is not Wanted.VIABILITY:
        try:
            with reporting_to(None):
                outages = evaluate(trial.without(fails), settings).outages
                total, parts = _totals(trial, outages)
                if trial.second:
                    second, _ = _totals(replace(trial, objective=trial.second, wanted=Wanted.GAIN), outages)
            break
        except NoLoadFlow as failure:
            fails |= trial.by_copy("infeed", failure.unsolved)
    gain, second_gain = (
        np.where(fails | fails[unchanged], -np.inf, one[unchanged] - one).tolist() for one in (total, second)
    )
    changed = np.flatnonzero(unchanged != np.arange(count)).tolist()
    return [
        Outcome(gain[one], bool(overloads[one]), parts[one] if parts else None, second_gain[one], bool(over_limit[one]))
        for one in changed
    ]


def _live_nodes(grid: Grid) -> Flags:
    conducts = conducting(grid)
    part = components(grid.node_count, grid.branch_from[conducts], grid.branch_to[conducts])
    return any_by(part[grid.infeed_nodes], grid.infeed_in_service, grid.node_count)[part]


def _overloads(trial: Trial, topology: Topology, settings: Capacity) -> tuple[Flags, Flags]:
    """By copy, at any load level: it overloads, and a watched element is beyond a limit.

    What is beyond a limit already may stay so without overloading, but may not get worse.
    """
    from netrel.engine.capacity.flow.base_case import BaseCase

    grid, node, branch = trial.grid, trial.unchanged_rows("node"), trial.unchanged_rows("branch")
    found, over_limit = np.zeros((2, len(trial.unchanged)), dtype=np.bool_)
    for state in [at_level(topology, level) for level in settings.levels] or [topology]:
        base = BaseCase(state, settings)
        # As shares of what is allowed, as a new cable has another rating.
        most_loading = np.where(base.overloaded, base.max_current, 0)[branch] / base.allowed_current[branch]
        is_worse = base.current / base.allowed_current > np.pad(most_loading, (0, len(grid.branch_to) - len(branch)))
        too_much = any_by(grid.branch_to, base.overloaded & is_worse, grid.node_count)
        found |= trial.by_copy("node", too_much | (base.voltage < base.min_voltage[node]))
        found |= trial.by_copy("infeed", ~base.is_solved)
        if trial.watched is not None:
            is_beyond = np.append(base.voltage < settings.min_voltage_pu, base.overloaded)
            over_limit |= trial.by_copy("element", is_beyond & trial.watched[trial.origins["element"].row])
    return found, over_limit


def _totals(trial: Trial, outages: Outages) -> tuple[Floats, list[tuple[Ints, Floats]] | None]:
    """By copy: the objective, and if wanted its gains by element."""
    grid, copy, count = trial.grid, trial.origins["node"].copy, len(trial.unchanged)
    if not isinstance(trial.objective, Cost):
        # An excerpt has only some of the failures, so it tells by how much P changes, and not what it is.
        minutes = outages.minutes(outages.events.rate)
        p_min = trial.objective.p_min_per_year + minutes - minutes[trial.unchanged_rows("node")]
        return total_by(copy, trial.objective.by_node(p_min), count), None
    element, copy_of_element = cause_elements(grid)[outages.events.cause], np.append(copy, copy[grid.branch_to])
    cost = total_by(element, trial.objective.prices.by_event(outages), grid.element_count)
    total = total_by(copy_of_element, cost, count)
    if trial.wanted is not Wanted.GAIN_BY_ELEMENT:
        return total, None
    rows = Members(copy_of_element, count)
    own, origin = np.split(rows.rows, rows.first[1:-1]), trial.origins["element"].row
    pairs = zip(own, trial.unchanged.tolist(), strict=True)
    return total, [(origin[elements], cost[own[unchanged]] - cost[elements]) for elements, unchanged in pairs]
