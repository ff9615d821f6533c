"""Two outcomes of an event laid over each other."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netrel.engine.outages.ranges import LostRanges
from netrel.engine.restoration.ways import NOT_LOST
from netrel.graph.array_types import Ints
from netrel.graph.arrays import offsets
from netrel.graph.compiled import inlined, kernel

_BEYOND_ALL_RANKS = 1 << 62


@dataclass(frozen=True)
class Overlay:
    """Ranges of the normal state's node ranks that are lost before or after an edit, sorted by row and start."""

    row: Ints
    start: Ints
    stop: Ints
    ways_before: Ints
    ways_after: Ints


class Side(NamedTuple):
    """Row r of an overlay takes the ranges `first[r]:last[r]`."""

    first: Ints
    last: Ints
    start: Ints
    stop: Ints
    ways: Ints


def side(ranges: LostRanges, rows: Ints) -> Side:
    first = offsets(ranges.row, int(rows.max(initial=0)) + 1)
    return Side(first[rows], first[rows + 1], ranges.start, ranges.stop, ranges.ways)


def lay_over(before: Side, after: Side, covered: Side) -> Overlay:
    """Outside the covered ranges a node fares as before."""
    room = 2 * sum(int((one.last - one.first).sum()) for one in (before, after, covered))
    columns = np.empty((5, room), dtype=np.int64)
    return Overlay(*columns[:, : _sweep(before.first, before, after, covered, columns)])


@inlined
def _look_at(ranges: Side, row: int, at: int, rank: int) -> tuple[int, int, int]:
    """The range that a sweep has come to, the ways at this rank, and the next rank at which those change."""
    if at < ranges.last[row] and ranges.stop[at] <= rank:
        at += 1
    if at == ranges.last[row]:
        return at, NOT_LOST, _BEYOND_ALL_RANKS
    if rank < ranges.start[at]:
        return at, NOT_LOST, ranges.start[at]
    return at, ranges.ways[at], ranges.stop[at]


@kernel
def _sweep(rows: Ints, before: Side, after: Side, covered: Side, columns: Ints) -> int:
    count = 0
    for row in range(len(rows)):
        at_before, at_after, at_covered, rank = before.first[row], after.first[row], covered.first[row], 0
        while rank < _BEYOND_ALL_RANKS:
            at_before, old, old_until = _look_at(before, row, at_before, rank)
            at_after, new, new_until = _look_at(after, row, at_after, rank)
            at_covered, is_covered, covered_until = _look_at(covered, row, at_covered, rank)
            new, until = new if is_covered else old, min(old_until, new_until, covered_until)
            if old != NOT_LOST or new != NOT_LOST:
                columns[0, count], columns[1, count], columns[2, count] = row, rank, until
                columns[3, count], columns[4, count] = old, new
                count += 1
            rank = until
    return count
