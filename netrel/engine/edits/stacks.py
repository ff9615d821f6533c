"""Many variants side by side as one grid of many supply areas, which the engine evaluates like any other."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netrel.engine.edits.affected_groups import AffectedGroups, Extent
from netrel.engine.edits.edits import POSITION_COLUMNS, Edit, Variants, with_rows
from netrel.engine.edits.excerpts import Excerpt, Excerpts, per_unit
from netrel.engine.edits.regions import Regions, top_stands_apart
from netrel.engine.failures import cause_offsets, cause_rates
from netrel.engine.outages.ranges import Ranks
from netrel.engine.state import Evaluation
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import Members, any_by, find_pairs, running_total
from netrel.network.grid import Grid
from netrel.network.settings.sections import Settings
from netrel.progress import tracked

if TYPE_CHECKING:
    from netrel.engine.capacity.check import CapacityCheck

# Large enough for threads to run side by side, and small enough to stay in the processor's cache.
_ELEMENTS_IN_A_STACK = 100_000
_CAPACITY_WEIGHT = 8  # the check takes so many times as long, and smaller stacks share that out over the threads


@dataclass(frozen=True)
class Origins:
    """For each row of a stack: its copy, and the row of the whole grid that it stands for."""

    copy: Ints
    row: Ints

    def find(self, copy: Ints, row: Ints) -> Ints:
        """The rows of the stack for these, which must be in it."""
        return find_pairs((self.copy, self.row), (copy, row))


class Stack:
    """`variant` is by copy. `origins` has a key for each table of the grid, and for its causes."""

    def __init__(self, whole: Grid, copies: list[tuple[Excerpt, list[int]]]) -> None:
        self._whole, self._copies = whole, copies
        self.variant = np.array([number for _, numbers in copies for number in numbers])
        self._first: dict[str, Ints] = {}
        self.origins = {table: self._origins(table, rows) for table, rows in _ROWS.items()}
        starts = cause_offsets(whole)
        firsts = {"node": 0, "branch": starts.branches, "switch": starts.switches, "infeed": starts.infeeds}
        for name, tables in (("element", ("node", "branch")), ("cause", tuple(firsts))):
            copy = np.concatenate([self.origins[table].copy for table in tables])
            self.origins[name] = Origins(copy, np.concatenate([self.origins[one].row + firsts[one] for one in tables]))

        columns = {field.name: self._column(field.name) for field in fields(Grid) if field.name != "area_names"}
        self.grid = Grid(area_names=whole.area_names, **columns)
        self.may_differ: Flags = cause_rates(self.grid) > 0  # by cause
        self.is_merged: Flags = self._tiled([excerpt.is_merged for excerpt, _ in copies])
        ranks = [excerpt.ranks for excerpt, _ in copies]
        self.copy_of_rank = self._copy_by_row([len(one.node) for one in ranks])
        node, start, stop = (self._tiled([getattr(one, name) for one in ranks]) for name in ("node", "start", "stop"))
        self.ranks = Ranks(node + self._first["node"][self.copy_of_rank], start, stop)

    def apply(self, edit: Edit, by_variant: Members) -> None:
        copy, at = by_variant.of_each(self.variant)
        values = edit.values[at]
        if edit.table == "branch":
            values = per_unit(self._whole, edit.column, self._whole.branch_to[edit.row[at]], values)
        getattr(self.grid, edit.column)[self.origins[edit.table].find(copy, edit.row[at])] = values
        self.may_differ |= cause_rates(self.grid) > 0

    def add(self, variants: Variants) -> None:
        """Their new rows, after all others and without origins. Each variant must be one copy, in the same order."""
        branches, switches = variants.new_branches, variants.new_switches
        columns = {**branches.columns, **switches.columns}
        nodes, known = self.origins["node"], len(self._whole.branch_from)
        if len(branches.variant):
            for name, values in branches.columns.items():
                columns[name] = per_unit(self._whole, name, branches.columns["branch_to"], values)
            for name in ("branch_from", "branch_to"):
                columns[name] = nodes.find(branches.variant, columns[name])
            columns["branch_ids"] = np.full(len(branches.variant), known)  # an excerpt's ids are ranks
        if len(switches.variant):
            columns["switch_node"] = nodes.find(switches.variant, columns["switch_node"])
            whole = columns["switch_branch"]
            columns["switch_branch"], is_old = whole - known + len(self.grid.branch_from), whole < known
            columns["switch_branch"][is_old] = self.origins["branch"].find(switches.variant[is_old], whole[is_old])
        self.grid = with_rows(self.grid, columns)

    def add_common_causes(self, copy: Ints, common: Ints) -> None:
        """An excerpt has none. Both elements of each must be kept in its copy."""
        whole, elements = self._whole, self.origins["element"]
        columns = {name: getattr(whole, name)[common] for name in ("common_rate", "common_repair_min")}
        ends = {name: elements.find(copy, getattr(whole, name)[common]) for name in ("common_first", "common_second")}
        self.grid = with_rows(self.grid, columns | ends)

    @cached_property
    def topology(self) -> Topology:
        return Topology(self.grid)

    def capacity(self, settings: Settings, share_of_work: float, is_limited: Flags) -> "CapacityCheck | None":
        """It leaves out the copies without a load flow, and what it cannot tell from merged nodes.

        `is_limited` gives, by cause of the whole grid, whether it meets a limit in the normal state.
        """
        if settings.capacity.max_loading_percent is None:
            return None
        from netrel.engine.capacity.check import CapacityCheck

        check, grid = CapacityCheck(self.topology, settings.capacity, share_of_work), self.grid
        is_unsolved = any_by(self.origins["infeed"].copy, ~check.base.is_solved, len(self.variant))
        check.left_out = is_unsolved[self.origins["element"].copy]
        for end in (grid.branch_from, grid.branch_to):
            tied = end[~self.topology.conducts]
            check.too_coarse[tied] = self.is_merged[tied]
        check.known_to_be_limited = is_limited[self.origins["cause"].row]
        return check

    def _tiled(self, by_excerpt: list[NDArray[Any]]) -> NDArray[Any]:
        copies = zip(by_excerpt, self._copies, strict=True)
        return np.concatenate([values[None].repeat(len(numbers), axis=0).ravel() for values, (_, numbers) in copies])

    def _copy_by_row(self, sizes: list[int]) -> Ints:
        return np.repeat(np.arange(len(self.variant)), np.repeat(sizes, [len(numbers) for _, numbers in self._copies]))

    def _origins(self, table: str, name: str) -> Origins:
        rows = [getattr(excerpt, name) for excerpt, _ in self._copies]
        copy = self._copy_by_row(list(map(len, rows)))
        self._first[table] = running_total(np.bincount(copy, minlength=len(self.variant)))
        return Origins(copy, self._tiled(rows))

    def _column(self, name: str) -> Any:
        grids = [excerpt.grid for excerpt, _ in self._copies]
        values = [np.asarray(getattr(grid, name)) for grid in grids]
        if name.startswith("element_"):
            halves = zip(
                *(np.split(one, [grid.node_count]) for one, grid in zip(values, grids, strict=True)), strict=True
            )
            return np.concatenate([self._tiled(list(half)) for half in halves])
        column = self._tiled(values)
        if name in POSITION_COLUMNS:
            column += self._first[POSITION_COLUMNS[name]][self.origins[name.partition("_")[0]].copy]
        return pa.array(column) if name == "branch_ids" else column


_ROWS = {"node": "nodes", "branch": "branches", "switch": "switches", "infeed": "infeeds"}


def stacks(
    normal: Evaluation, settings: Settings, variants: Variants, among: Flags | None, whole_grid: bool, what: str
) -> Iterator[Stack]:
    """The variants with their edits made, on their excerpts or each on the `whole_grid`. Progress is told as `what`."""
    topology, capacity = normal.topology, normal.capacity
    regions = Regions(topology, top_stands_apart(topology, variants.edits))
    excerpts = Excerpts(topology, regions, settings.restoration, among, capacity.base.loss_kva if capacity else None)
    if whole_grid:
        everything = frozenset(range(topology.groups.count - 1))
        by_extent = {Extent(everything, everything): list(range(variants.count))}
    else:
        by_extent = AffectedGroups(topology).extents(variants, regions if capacity else None)
    by_variant = [Members(edit.variant, variants.count) for edit in variants.edits]
    copies: list[tuple[Excerpt, list[int]]] = []

    def stacked() -> Stack:
        stack = Stack(topology.grid, copies.copy())
        for edit, rows in zip(variants.edits, by_variant, strict=True):
            stack.apply(edit, rows)
        copies.clear()
        return stack

    size, last = 0, None
    each = ((extent, number) for extent, numbers in by_extent.items() for number in numbers)
    for extent, number in tracked(each, what, variants.count):
        if extent is not last:
            last, excerpt = extent, excerpts.of(extent)
        if not copies or copies[-1][0] is not excerpt:
            copies.append((excerpt, []))
        copies[-1][1].append(number)
        size += excerpt.grid.element_count * (_CAPACITY_WEIGHT if capacity else 1)
        if size >= _ELEMENTS_IN_A_STACK:
            size = 0
            yield stacked()
    if copies:
        yield stacked()
