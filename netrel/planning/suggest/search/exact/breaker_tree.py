"""The best places for any number of breakers, by dynamic programming over the tree of the grid.

What a failure costs is taken to depend only on the nearest new breaker above it. The engine gives that cost, from
trying each breaker alone. It is the recursion of the p-median problem on a tree (Tamir, 1996).
`is_exact` tells whether the grid bears the assumption out. If not, it makes a good start.
"""

import numpy as np

from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, look_up, total_by
from netrel.graph.cut_tree import CutTree
from netrel.network.settings.sections import Times
from netrel.planning.suggest.candidates import Candidates, Plan
from netrel.planning.suggest.changes import NewSwitch
from netrel.planning.suggest.search.gains import Gains

_MOST_WORK, _MOST_WORK_IF_EXACT = 4_000_000, 60_000_000
_MOST_CELLS = 100_000_000


def is_exact(candidates: Candidates) -> bool:
    """Whether nothing but the nearest breaker above a failure bears on its cost, and a breaker brings no failures."""
    survey, grid = candidates.survey, candidates.survey.grid
    restoration = survey.settings.restoration
    areas = [restoration.in_area(name) for name in grid.area_names]
    steps = [name.removesuffix("_remote_min") for name in Times.model_fields if name.endswith("_remote_min")]
    # Otherwise it matters which stations and switches share a group with the failure.
    has_one_speed = all(
        getattr(one, f"{step}_min") == getattr(one, f"{step}_remote_min") for one in areas for step in steps
    )
    # A breaker on a solid end also cuts what lies beyond it loose, which helps if that can be fed another way.
    has_back_feed = grid.switch_open.any() or restoration.emergency_max_kva > 0
    for measure in candidates.measures:
        ((part, data),) = measure.changes.items()
        if isinstance(part, NewSwitch) and has_back_feed:
            return False
        if any(data.columns[name] for name in ("switch_rate", "switch_refusal", "switch_spontaneous_rate")):
            return False
    return bool(
        has_one_speed
        and restoration.locate == "fixed"
        and survey.evaluation.capacity is None
        and not survey.topology.is_in_a_cycle().any()
        and not (grid.switch_refusal.any() or grid.switch_rate.any() or grid.common_rate.any())
        and not (grid.element_maintenance_share.any() or grid.has_trips_without_damage)
    )


def is_affordable(gains: Gains, exact: bool, effort: float) -> bool:
    """Every breaker must be tried alone."""
    work = sum(map(gains.trials.work_of, gains.candidates.footprints))
    return work <= effort * (_MOST_WORK_IF_EXACT if exact else _MOST_WORK)


class BreakerTree:
    """Each candidate hangs under the nearest one above it, unless there is a breaker or a fuse between the two."""

    def __init__(self, gains: Gains) -> None:
        tree, top_of, is_shielded = _element_tree(gains.candidates)
        self._numbers = sorted(np.flatnonzero(top_of != NONE).tolist(), key=top_of.__getitem__)
        # By position in the tree: the candidate at or above it, as its place in `_numbers`.
        under, parent = np.full(tree.size, NONE), tree.parent.tolist()
        under[top_of[self._numbers]] = np.arange(len(self._numbers))
        for position in np.flatnonzero((under == NONE) & ~is_shielded).tolist()[1:]:
            under[position] = under[parent[position]]
        self._above = under[tree.parent[top_of[self._numbers]]].tolist()
        self._children: list[list[int]] = [[] for _ in range(len(self._numbers) + 1)]  # the last is for the root
        self._depth: list[int] = []
        for place, above in enumerate(self._above):
            self._children[above].append(place)
            self._depth.append(0 if above == NONE else self._depth[above] + 1)
        self._under, self._gains = look_up(under, tree.position), gains

    def best(self, most: int) -> list[tuple[Plan, float]] | None:
        """For 0 to `most` breakers: the best plan and its gain. None if the tables would not fit in memory."""
        savings, most = self._saved_by_each_above(), min(most, len(self._numbers))
        size = [1] * len(self._children)
        for place in reversed(range(len(self._numbers))):
            size[self._above[place]] += size[place]
        if sum((depth + 2) * min(count, most) for depth, count in zip(self._depth, size, strict=False)) > _MOST_CELLS:
            return None
        # Rows of a table: the depth of the nearest new breaker above, after one for none. Columns: how many are placed.
        tables: dict[int, Floats] = {}
        shares: dict[int, list[Ints]] = {}
        is_placed: dict[int, np.ndarray] = {}
        for place in (*reversed(range(len(self._numbers))), NONE):
            rows = 1 if place == NONE else self._depth[place] + 2
            below, shares[place] = np.zeros((rows, 1)), []
            for child in self._children[place]:
                below, share = _best_split(below, tables.pop(child), most)
                shares[place].append(share)
            if place != NONE:
                saved, gap = savings[place], np.full((rows - 1, 1), -np.inf)
                without = np.hstack([below[:-1] + saved[:-1, None], gap])[:, : most + 1]
                with_it = np.append(-np.inf, below[-1] + saved[-1])[: most + 1]
                is_placed[place], tables[place] = with_it > without, np.maximum(with_it, without)
        return [(self._traced(count, shares, is_placed), gain) for count, gain in enumerate(below[0].tolist())]

    def _traced(self, count: int, shares: dict[int, list[Ints]], is_placed: dict[int, np.ndarray]) -> Plan:
        chosen, waiting = [], [(NONE, 0, count)]
        for place, row, left in waiting:
            if place != NONE and is_placed[place][row, left]:
                chosen.append(self._numbers[place])
                row, left = self._depth[place] + 1, left - 1
            for child, share in zip(self._children[place][::-1], shares[place][::-1], strict=True):
                if given := int(share[row, left]):
                    waiting.append((child, row, given))
                    left -= given
        return frozenset(chosen)

    def _saved_by_each_above(self) -> list[Floats]:
        """By candidate: what is saved on the failures just under it by no breaker, by each above it, and by itself.

        The last also holds all else that it changes, such as its own failures.
        """
        first = np.append(0, np.cumsum(np.array(self._depth) + 2))
        savings, last_below = np.zeros(first[-1]), list(range(len(self._numbers)))
        for place in reversed(range(len(self._numbers))):
            if (above := self._above[place]) != NONE:
                last_below[above] = max(last_below[above], last_below[place])
        root = np.arange(len(self._numbers))
        for place, above in enumerate(self._above):
            root[place] = place if above == NONE else root[above]
        for place, found in enumerate(self._gains.by_element(self._numbers)):
            assert found is not None
            cell, gain = self._under[found[0]], found[1]
            is_below = (cell > place) & (cell <= last_below[place]) & (root[cell] == root[place])
            cell = np.where(is_below, cell, place)
            cells, at = np.unique(cell, return_inverse=True)
            savings[first[cells] + self._depth[place] + 1] = total_by(at, gain, len(cells))
        return np.split(savings, first[1:-1])


def _element_tree(candidates: Candidates) -> tuple[CutTree, Ints, np.ndarray]:
    """The tree; by measure, the position just below it or NONE; and by position, whether protection is just above."""
    survey, grid = candidates.survey, candidates.survey.grid
    switch = survey.end_switches.ravel()
    node = np.column_stack([grid.branch_from, grid.branch_to]).ravel()
    branch, closed = grid.node_count + np.arange(len(node)) // 2, look_up(survey.topology.closed, switch, True)
    tree = CutTree.below_common_root(grid.element_count, node[closed], branch[closed], grid.infeed_nodes)

    def below(nodes: Ints, branches: Ints) -> Ints:
        upper, lower = np.sort([tree.position[nodes], tree.position[branches]], axis=0)
        return np.where((upper != NONE) & (tree.parent[lower] == upper), lower, NONE)

    sites = np.array([(one.site.station, one.site.branch) for one in candidates.measures]).reshape(-1, 2)
    is_shielded = np.zeros(tree.size + 1, dtype=np.bool_)
    protects = closed & look_up(grid.switch_protective, switch, False)
    is_shielded[below(node[protects], branch[protects])] = True
    return tree, below(sites[:, 0], grid.node_count + sites[:, 1]), is_shielded[:-1]


def _best_split(one: Floats, other: Floats, most: int) -> tuple[Floats, Ints]:
    """For each number of breakers: the most that two parts save together, and how many go to the other part."""
    width = min(one.shape[1] + other.shape[1] - 1, most + 1)
    best, share = np.full((len(one), width), -np.inf), np.zeros((len(one), width), dtype=np.int32)
    is_swapped = one.shape[1] < other.shape[1]
    long, short = (other, one) if is_swapped else (one, other)
    for given in range(min(short.shape[1], width)):
        total = long[:, : width - given] + short[:, given, None]
        span = slice(given, given + total.shape[1])
        is_better = total > best[:, span]
        np.copyto(best[:, span], total, where=is_better)
        np.copyto(share[:, span], given, where=is_better)
    return best, np.arange(width, dtype=np.int32) - share if is_swapped else share
