"""The engine's inner loops. In `fold` and `cut_off`, a vertex is known by its position in the `CutTree`."""

import numpy as np

from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.compiled import inlined, kernel

ROOT = 0
REMOVED = -1  # a segment that is a removed vertex
SIBLINGS = -2  # a segment of whole subtrees, each of them cut off on its own


@kernel
def search(first: Ints, second: Ints, vertex_count: int, root: int) -> tuple[Ints, Ints, Ints, Flags]:
    """Depth first from the root: the vertices as found, their parents and subtree sizes, and which are pendant.

    A vertex is pendant if removing its parent cuts it off.
    """
    next_slot = np.full(vertex_count, -1, np.int64)
    later_slot = np.empty(2 * len(first), np.int64)
    for edge in range(len(first)):
        later_slot[2 * edge] = next_slot[first[edge]]
        next_slot[first[edge]] = 2 * edge
        later_slot[2 * edge + 1] = next_slot[second[edge]]
        next_slot[second[edge]] = 2 * edge + 1

    found = np.empty(vertex_count, np.int64)
    found_as = np.full(vertex_count, -1, np.int64)
    earliest = np.full(vertex_count, 0, np.int64)
    parent = np.full(vertex_count, -1, np.int64)
    size = np.full(vertex_count, 1, np.int64)
    pendant = np.full(vertex_count, False)
    found[0], found_as[root], count, vertex = root, 0, 1, root
    while vertex >= 0:
        slot = next_slot[vertex]
        if slot < 0:
            above = parent[vertex]
            if above >= 0:
                size[above] += size[vertex]
                earliest[above] = min(earliest[above], earliest[vertex])
                pendant[vertex] = earliest[vertex] >= found_as[above]
            vertex = above
            continue
        next_slot[vertex] = later_slot[slot]
        other = first[slot // 2] if slot % 2 else second[slot // 2]
        if found_as[other] < 0:
            found[count], found_as[other], earliest[other], parent[other] = other, count, count, vertex
            count += 1
            vertex = other
        else:
            earliest[vertex] = min(earliest[vertex], found_as[other])
    return found[:count], parent, size, pendant


@kernel
def arrange(found: Ints, sibling_order: Ints, parent: Ints, size: Ints, pendant: Flags) -> tuple[Ints, Ints, Ints]:
    """Give each vertex a preorder position, pendant children first, and its block and the size of what it cuts off."""
    position = np.full(len(parent), -1, np.int64)
    taken = np.full(len(parent), 1, np.int64)
    cut_size = np.full(len(parent), 1, np.int64)
    for wanted in (True, False):
        for vertex in sibling_order:
            above = parent[vertex]
            if above >= 0 and pendant[vertex] == wanted:
                position[vertex] = taken[above]
                taken[above] += size[vertex]
                if wanted:
                    cut_size[above] = taken[above]
    block = np.full(len(parent), ROOT, np.int64)
    position[found[0]] = ROOT
    for vertex in found[1:]:
        position[vertex] += position[parent[vertex]]
        block[vertex] = position[vertex] if pendant[vertex] else block[parent[vertex]]
    return position, block, cut_size


@kernel
def fold(parent: Ints, values: Floats, downward: bool, minimum: bool) -> Floats:
    """Sum the values, or keep the least, from parents to children or from children to parents, in place."""
    for step in range(1, len(parent)):
        child = step if downward else len(parent) - step
        source, target = (parent[child], child) if downward else (child, parent[child])
        values[target] = min(values[target], values[source]) if minimum else values[target] + values[source]
    return values


@kernel
def runs_of_equal_reach(parent: Ints, end: Ints, reach: Ints) -> tuple[Ints, Ints]:
    """Take the least `reach` of each subtree, in place. Also give the end of the later siblings with the same."""
    run_end = end.copy()
    for at in range(len(parent) - 1, 0, -1):
        reach[parent[at]] = min(reach[parent[at]], reach[at])
        if end[at] < end[parent[at]] and reach[end[at]] == reach[at]:
            run_end[at] = run_end[end[at]]
    return reach, run_end


@inlined
def _first_at_least(values: Ints, start: int, stop: int, wanted: int) -> int:
    while start < stop:
        middle = (start + stop) // 2
        if values[middle] < wanted:
            start = middle + 1
        else:
            stop = middle
    return start


@inlined
def _any_target_within(sorted_targets: Ints, width: int, start: int, stop: int, low: int, high: int) -> bool:
    """Whether one of the loop edges `start:stop` ends in `low:high`. Level n holds them sorted in runs of 2**n."""
    level = 0
    while start < stop:
        for run in (start if start % 2 else -1, stop - 1 if stop % 2 else -1):
            if run >= 0:
                run_start = level * width + (run << level)
                run_stop = run_start + (1 << level)
                at = _first_at_least(sorted_targets, run_start, run_stop, low)
                if at < run_stop and sorted_targets[at] < high:
                    return True
        start, stop, level = (start + 1) // 2, stop // 2, level + 1
    return False


@inlined
def _insert(values: Ints, count: int, value: int) -> int:
    """Add a value to the sorted set `values[:count]`, and give the new count."""
    at = count
    while at > 0 and values[at - 1] > value:
        at -= 1
    if at > 0 and values[at - 1] == value:
        return count
    for index in range(count, at, -1):
        values[index] = values[index - 1]
    values[at] = value
    return count + 1


@inlined
def _leader_of(leader: Ints, part: int) -> int:
    while leader[part] != part:
        leader[part] = leader[leader[part]]
        part = leader[part]
    return part


@kernel
def join(leader: Ints, first: Ints, second: Ints) -> Ints:
    """Union-find over the edges. Planning calls this thousands of times, and scipy's checks would cost more than it."""
    for edge in range(len(first)):
        one, other = _leader_of(leader, first[edge]), _leader_of(leader, second[edge])
        leader[max(one, other)] = min(one, other)
    part, count = np.empty(len(leader), np.int64), 0
    for vertex in range(len(leader)):
        if leader[vertex] == vertex:
            part[vertex], count = count, count + 1
        else:
            part[vertex] = part[leader[vertex]]
    return part


@kernel
def not_cut_off(position: Ints, row: Ints, removals: Ints, cut_end: Ints) -> Flags:
    """Whether each position is in the tree, and no vertex in its row of removals cuts it off alone."""
    reached = position >= 0
    for at in range(len(position)):
        for column in range(removals.shape[1]):
            removed = removals[row[at], column]
            if 0 <= removed <= position[at] < cut_end[removed]:
                reached[at] = False
    return reached


@kernel
def cut_off(
    removals: Ints,
    parent: Ints,
    end: Ints,
    cut_end: Ints,
    block: Ints,
    first_child: Ints,
    children: Ints,
    first_loop: Ints,
    loop_targets: Ints,
    loop_width: int,
    highest_reach: Ints,
    run_end: Ints,
    capacity: int,
) -> tuple[int, Ints, Ints, Ints, Ints]:
    """For each row of removed vertices, the ranges that no longer reach the root, and the island of each range.

    The removed vertices split the preorder into a few segments, each within one part of the tree. Parts are joined
    again by loop edges, which always lead to an ancestor. Gives the number of ranges first; if that passes
    `capacity`, the arrays hold only the first ones.
    """
    size, width = len(parent), removals.shape[1]
    rows, starts = np.empty(capacity, np.int64), np.empty(capacity, np.int64)
    stops, islands = np.empty(capacity, np.int64), np.empty(capacity, np.int64)
    removed, entangled = np.empty(width, np.int64), np.full(width, False)
    bounds, parts = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    leader, island_of = np.empty(size, np.int64), np.empty(size, np.int64)
    count = island_count = 0

    for row in range(len(removals)):
        removed_count = 0
        for column in range(width):
            if removals[row, column] >= 0:
                removed_count = _insert(removed, removed_count, removals[row, column])

        # Nearly every row is one vertex, or a vertex and a child on no loop, and then no loop needs looking for.
        top, low = removed[0], removed[removed_count - 1]
        if removed_count == 1 or (
            removed_count == 2 and parent[low] == top and low < cut_end[top] and cut_end[low] == end[low]
        ):
            at = top
            while at < cut_end[top]:
                if at in (top, low):
                    stop = at + 1
                elif at < low:
                    stop = low
                else:
                    stop = cut_end[low] if at < cut_end[low] else cut_end[top]
                island = SIBLINGS
                if end[at] >= stop:
                    island, island_count = island_count, island_count + 1
                if count < capacity:
                    rows[count], starts[count], stops[count], islands[count] = row, at, stop, island
                at, count = stop, count + 1
            continue

        bounds[0], bounds[1], bound_count, any_entangled = ROOT, size, 2, False
        for i in range(removed_count):
            vertex = removed[i]
            # Alone in its block, a vertex leaves the rest of that block in one piece.
            entangled[i] = False
            for j in range(removed_count):
                other = removed[j]
                if j != i and (block[other] == block[vertex] or other == parent[block[vertex]]):
                    entangled[i] = any_entangled = True
                if vertex < other < end[vertex]:
                    child = children[
                        _first_at_least(children, first_child[vertex], first_child[vertex + 1], other + 1) - 1
                    ]
                    bound_count = _insert(bounds, _insert(bounds, bound_count, child), end[child])
            for bound in (vertex, vertex + 1, cut_end[vertex], end[vertex]):
                bound_count = _insert(bounds, bound_count, bound)
            child = cut_end[vertex]
            while entangled[i] and child < end[vertex]:
                # Children that reach above all removed vertices stay with the root, however many they are.
                child = run_end[child] if highest_reach[child] < top else end[child]
                bound_count = _insert(bounds, bound_count, child)

        leader[ROOT] = ROOT
        for segment in range(bound_count - 1):
            at, part = bounds[segment], ROOT
            for i in range(removed_count - 1, -1, -1):
                vertex = removed[i]
                if at == vertex:
                    part = REMOVED
                    break
                if not vertex < at < end[vertex]:
                    continue
                if at >= cut_end[vertex] and not entangled[i]:
                    at = parent[vertex]
                    continue
                part = children[_first_at_least(children, first_child[vertex], first_child[vertex + 1], at + 1) - 1]
                if at == part and end[part] < bounds[segment + 1]:
                    part = SIBLINGS if at < cut_end[vertex] else ROOT
                else:
                    leader[part], island_of[part] = part, -1
                break
            parts[segment] = part

        for upper in range(bound_count - 1 if any_entangled else 0):
            part, holds_ancestors = parts[upper], False
            for i in range(removed_count):
                holds_ancestors |= part >= 0 and bounds[upper] < removed[i] < end[part]
            for lower in range(upper + 1, bound_count - 1 if holds_ancestors else 0):
                if parts[lower] < 0:
                    continue
                one, two = _leader_of(leader, part), _leader_of(leader, parts[lower])
                loops_start, loops_stop = first_loop[bounds[lower]], first_loop[bounds[lower + 1]]
                if one != two and _any_target_within(
                    loop_targets, loop_width, loops_start, loops_stop, bounds[upper], bounds[upper + 1]
                ):
                    leader[max(one, two)] = min(one, two)

        for segment in range(bound_count - 1):
            island = parts[segment]
            if island == REMOVED:
                island, island_count = island_count, island_count + 1
            elif island != SIBLINGS:
                part = _leader_of(leader, island)
                if part == ROOT:
                    continue
                if island_of[part] < 0:
                    island_of[part], island_count = island_count, island_count + 1
                island = island_of[part]
            if count < capacity:
                rows[count], starts[count], stops[count] = row, bounds[segment], bounds[segment + 1]
                islands[count] = island
            count += 1
    return count, rows, starts, stops, islands
