"""The distinct restorations that a set of faults calls for, each searched once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netrel.engine.capacity.flow.circuit import Circuit
from netrel.engine.capacity.overloads import opened_branches
from netrel.engine.capacity.reuse.changed_regions import SolvedGrid
from netrel.engine.capacity.reuse.earlier_searches import EarlierSearches, Searches
from netrel.engine.capacity.search.running import SearchRun
from netrel.engine.capacity.search.stages import Cases
from netrel.engine.capacity.search.tables import Effort, SearchTables
from netrel.engine.restoration.isolation import zone_sections
from netrel.engine.topology import Topology
from netrel.engine.tripping import Trips
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Lists, distinct, look_up, offsets, rows_as_lists, running_total

if TYPE_CHECKING:
    from netrel.engine.state import Response


class Shortcuts(NamedTuple):
    """Ways to the same restorations in less time. Earlier searches give no operations."""

    earlier: Sequence[Searches] = ()
    uses_threads: bool = False


NO_SHORTCUTS = Shortcuts()


@dataclass(frozen=True, eq=False)
class Restorations:
    case_of_fault: Ints
    is_staged: Flags  # by case, as are the next two
    is_limited: Flags
    is_in_doubt: Flags
    outcomes: NDArray[Any]  # rows of `Outcome`
    operations: NDArray[Any]  # rows of `Operation`
    searches: Searches


def plan_restorations(
    topology: Topology,
    circuit: Circuit,
    search: SearchTables,
    effort: Effort,
    work: Ints,
    response: "Response",
    faults: Ints,
    shortcuts: Shortcuts,
) -> Restorations:
    """Faults that isolate the same and lose the same generation share a search, unless switching in meets a limit.

    `work` is by isolation, and takes the place of that in `effort`.
    """
    case, example = distinct(response.isolation[faults], response.faults.trip[faults])
    isolation, trip = response.isolation[faults[example]], response.faults.trip[faults[example]]
    is_staged, generation = response.is_staged[trip], _lost_generation(topology, response.trips)[trip]
    isolated = response.isolations.sections[isolation]
    zones = (
        zone_sections(topology, np.where(is_staged[:, None], isolated, NONE))
        if is_staged.any()
        else rows_as_lists(isolated[:, :0])
    )
    opened, infeeds = (listed(topology, response.trips).picked(trip) for listed in (opened_branches, _tripped_infeeds))
    cases = Cases(rows_as_lists(isolated), zones, opened, infeeds, generation != NONE, work[isolation])

    solved, is_searched = SolvedGrid(topology, circuit), np.zeros(len(example), dtype=np.bool_)
    run = SearchRun(cases, circuit, search, effort, shortcuts.uses_threads)
    earlier, verdicts = EarlierSearches(shortcuts.earlier, solved, cases), np.asarray(run.verdicts)

    def work_through(numbers: Ints) -> None:
        is_searched[numbers], before = True, len(run.outcomes)
        left, known = earlier.take_over(numbers, verdicts)
        run.work_through(left)
        if len(left) < len(numbers):  # in the order of a full search, so that sums round alike
            both = np.concatenate([*known, *run.outcomes[before:]])
            run.outcomes[before:] = [both.take(np.argsort(both["case"], kind="stable"))]

    kind, sample = distinct(isolation, is_staged, generation)
    work_through(np.sort(sample))
    is_own = verdicts["depends_on_trip"][sample[kind]]
    searched = np.where(is_own, np.arange(len(example)), sample[kind])
    work_through(np.flatnonzero(searched != sample[kind]))
    outcomes, operations = np.concatenate(run.outcomes), np.concatenate(run.operations)
    searches = Searches(solved, cases, is_searched, verdicts, outcomes)
    flags = is_staged, verdicts["is_limited"], verdicts["is_in_doubt"]
    return Restorations(searched[case], *flags, outcomes, operations, searches)


def _lost_generation(topology: Topology, trips: Trips) -> Ints:
    """By trip: a number that only trips that lose the same generators share, and NONE for those that lose none."""
    grid, lost = topology.grid, trips.lost
    generates = topology.groups.total((grid.node_generation_kw != 0) | (grid.node_generation_kvar != 0)) > 0
    count = running_total(generates[topology.group_tree.vertex])
    ranges = np.flatnonzero(count[lost.stop] > count[lost.start])
    first = offsets(lost.row[ranges], len(trips))
    only = np.where(np.diff(first) == 1, first[:-1], NONE)
    ends = (look_up(count[end[ranges]], only) for end in (lost.start, lost.stop))
    number = distinct(np.where(only == NONE, np.arange(len(trips)), NONE), *ends)[0]
    return np.where(np.diff(first) > 0, number, NONE)


def _tripped_infeeds(topology: Topology, trips: Trips) -> Lists:
    """By trip: the nodes of the infeeds in its groups."""
    infeed_of_group = np.full(topology.groups.count, NONE)
    infeed_of_group[topology.groups.of_infeed] = topology.grid.infeed_nodes[topology.grid.infeed_in_service]
    return rows_as_lists(look_up(infeed_of_group, trips.groups))
