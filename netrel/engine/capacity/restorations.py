"""The distinct restorations that a set of faults calls for, each searched once."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from netrel.engine.capacity.flow.circuit import Circuit
from netrel.engine.capacity.overloads import opened_branches
from netrel.engine.capacity.search.stages import Cases, Filled, Operation, Outcome, Report, Verdict, restore_cases
from netrel.engine.capacity.search.tables import Effort, SearchTables
from netrel.engine.restoration.isolation import zone_sections
from netrel.engine.topology import Topology
from netrel.engine.tripping import Trips
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Lists, distinct, look_up, offsets, records, rows_as_lists, running_total
from netrel.progress import tracked

if TYPE_CHECKING:
    from netrel.engine.state import Response

_CASES_AT_A_TIME = 500


@dataclass(frozen=True, eq=False)
class Restorations:
    case_of_fault: Ints
    is_staged: Flags  # by case, as are the next two
    is_limited: Flags
    is_in_doubt: Flags
    outcomes: NDArray[Any]  # rows of `Outcome`
    operations: NDArray[Any]  # rows of `Operation`


def plan_restorations(
    topology: Topology,
    circuit: Circuit,
    search: SearchTables,
    effort: Effort,
    work: Ints,
    response: "Response",
    faults: Ints,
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

    # A report is emptied when half full, and one case lists each section once and each branch once a stage.
    outcomes = records(Outcome, 2 * topology.sections.count)
    operations = records(Operation, 10 * len(circuit.branch) + 1 if effort.wants_switching else 1)
    report = Report(records(Verdict, len(example)), outcomes, operations, records(Filled, 1))
    found = [np.asarray(outcomes)[:0]], [np.asarray(operations)[:0]]

    def work_through(numbers: Ints) -> None:
        for start in tracked(range(0, len(numbers), _CASES_AT_A_TIME), "Restoration"):
            left = numbers[start : start + _CASES_AT_A_TIME]
            while len(left):
                left = left[restore_cases(left, cases, circuit, search, effort, report) :]
                found[0].append(np.asarray(outcomes)[: report.filled[0].outcomes].copy())
                found[1].append(np.asarray(operations)[: report.filled[0].operations].copy())

    kind, sample = distinct(isolation, is_staged, generation)
    work_through(np.sort(sample))
    is_own = report.verdicts.depends_on_trip[sample[kind]]
    searched = np.where(is_own, np.arange(len(example)), sample[kind])
    work_through(np.flatnonzero(searched != sample[kind]))
    verdicts = report.verdicts.is_limited, report.verdicts.is_in_doubt
    return Restorations(searched[case], is_staged, *verdicts, np.concatenate(found[0]), np.concatenate(found[1]))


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
