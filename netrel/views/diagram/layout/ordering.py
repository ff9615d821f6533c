"""The order from left to right, such that what is tied lies side by side."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from netrel.graph.array_types import Ints
from netrel.views.diagram.layout.tree import Tree, Vertex

_SWEEPS = 2  # the second knows where the first put the far ends
_CROSSING_IN_BAYS = 4
_MOST_BAYS_SHUFFLED, _MOST_TIES_WEIGHED, _MOST_SHUFFLES = 40, 60, 30


def put_in_order(tree: Tree) -> None:
    """Sorts the children of every vertex, and chooses which goes straight on."""
    # By vertex: the far ends of the ties that leave it, or what hangs on it.
    leaving: dict[Vertex, list[Vertex]] = defaultdict(list)
    for tie in tree.ties:
        for near, far in (tie.tied, tie.tied[::-1]):
            above_far = set(far.upwards())
            for vertex in near.upwards():
                if vertex in above_far:
                    break
                leaving[vertex].append(far)
    _choose_main_lines(tree, leaving)

    place = _places(tree)
    for _ in range(_SWEEPS):
        for vertex in tree.top.top_down():
            if len(vertex.children) > 1:
                far_ends = [_seen_from(vertex, leaving[child], place) for child in vertex.children]
                order = _bay_order(far_ends) if vertex.is_bar else _spur_order(vertex, far_ends)
                if order != sorted(order):
                    vertex.children = [vertex.children[at] for at in order]
                    place |= _places(tree) if tree.ties else {}


def _places(tree: Tree) -> dict[Vertex, int]:
    return {vertex: at for at, vertex in enumerate(tree.top.top_down())}


def _choose_main_lines(tree: Tree, leaving: dict[Vertex, list[Vertex]]) -> None:
    """The way to a tie, so that a ring has straight sides. Otherwise the longest."""
    length: dict[Vertex, int] = {}
    leads_on: dict[Vertex, bool] = {}
    for vertex in reversed(list(tree.top.top_down())):
        length[vertex] = 1 + max((length[child] for child in vertex.children), default=0)
        leads_on[vertex] = bool(leaving[vertex])
        if vertex.children and not vertex.is_bar:
            vertex.straight_on = max(vertex.children, key=lambda child: (leads_on[child], length[child]))


def _seen_from(vertex: Vertex, far_ends: list[Vertex], place: dict[Vertex, int]) -> list[int]:
    """For each far end: the number of the child that it is under, or else how far to the left or right it is.

    Left is below 0, and right from the number of children on. A tie that leads straight up pulls neither way.
    """
    seen, above = [], set(vertex.upwards()) if far_ends else set()
    for far in far_ends:
        child = next((one for one in far.upwards() if one.parent is vertex), None)
        if child:
            seen.append(vertex.children.index(child))
        elif far not in above:
            offset = place[far] - place[vertex]
            seen.append(offset if offset < 0 else len(vertex.children) + offset)
    return seen


def _spur_order(vertex: Vertex, far_ends: list[list[int]]) -> list[int]:
    """A spur goes to the side that it is tied to, and otherwise to the outside of the ring."""
    assert vertex.straight_on
    count, main = len(far_ends), vertex.children.index(vertex.straight_on)
    pull = [sum((far >= count) - (far < 0) for far in ends) for ends in far_ends]
    spurs = sorted((at for at in range(count) if at != main), key=pull.__getitem__)
    if len(spurs) == 2:
        return [spurs[0], main, spurs[1]]
    return [*spurs, main] if (pull[spurs[0]] or -pull[main]) < 0 else [main, *spurs]


def _bay_order(far_ends: list[list[int]]) -> list[int]:
    count = len(far_ends)
    ties = np.array([(bay, far) for bay, ends in enumerate(far_ends) for far in ends if not 0 <= far < bay])
    if not len(ties):
        return list(range(count))
    start = min(np.arange(count), _in_chains(far_ends), key=lambda order: _tangle(order[None], ties)[0])
    if count > _MOST_BAYS_SHUFFLED:
        return start.tolist()
    order, shuffles = start, _shuffles(count)
    for _ in range(_MOST_SHUFFLES):
        best = int(np.argmin(_tangle(order[shuffles], ties)))
        if not best:
            break
        order = order[shuffles[best]]
    return order.tolist()


def _in_chains(far_ends: list[list[int]]) -> Ints:
    """Each bay is followed by one that it is tied to, starting at the end of a chain if it has one."""
    count = len(far_ends)
    tied = [sorted({far for far in ends if 0 <= far < count}) for ends in far_ends]
    order: dict[int, None] = {}
    for first in sorted(range(count), key=lambda bay: len(tied[bay]) > 1):
        waiting = [first]
        while waiting:
            if (bay := waiting.pop()) not in order:
                order[bay] = None
                waiting += reversed(tied[bay])
    return np.array(list(order))


def _shuffles(count: int) -> Ints:
    """No change first, and then each run of bays mirrored, rotated by one, or moved to either end."""
    bays = list(range(count))
    found = [bays]
    for start, stop in combinations(range(count + 1), 2):
        before, run, after = bays[:start], bays[start:stop], bays[stop:]
        found += [before + middle + after for middle in (run[::-1], run[1:] + run[:1], run[-1:] + run[:-1])]
        found += [run + before + after, before + after + run]
    return np.array(found)


def _tangle(orders: Ints, ties: Ints) -> Ints:
    """By order: how many bays the ties span, and what their crossings count for."""
    count, place = orders.shape[1], np.argsort(orders, axis=1)
    is_bay = (ties[:, 1] >= 0) & (ties[:, 1] < count)
    near, far = place[:, ties[:, 0]], np.where(is_bay, place[:, np.where(is_bay, ties[:, 1], 0)], ties[:, 1])
    left, right = np.minimum(near, far), np.maximum(near, far)
    span = (np.minimum(right, count) - np.maximum(left, -1)).sum(axis=1)
    left, right = left[:, :_MOST_TIES_WEIGHED, None], right[:, :_MOST_TIES_WEIGHED, None]
    other_left, other_right = left.swapaxes(1, 2), right.swapaxes(1, 2)
    return span + _CROSSING_IN_BAYS * ((left < other_left) & (other_left < right) & (right < other_right)).sum(
        axis=(1, 2)
    )
