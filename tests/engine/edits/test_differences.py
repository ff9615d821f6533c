"""Variants on excerpts, against the same on the whole grid and against each edited grid evaluated from scratch."""

import os
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from netrel import threads
from netrel.engine.edits import stacks
from netrel.engine.edits.differences import Scope, evaluate_variants
from netrel.engine.edits.edits import Edit, Variants
from netrel.engine.failures import cause_offsets, live_failures
from netrel.engine.maintenance.states import maintenance_states
from netrel.engine.state import evaluate_state
from netrel.engine.topology import Topology
from netrel.graph.arrays import NONE
from tests.engine.substations import random_substations
from tests.random_areas import random_areas
from tests.random_grids import random_grid, random_operated_grid, to_network
from tests.random_towns import random_town

ON_EXCERPTS, ON_WHOLE_GRID = Scope(whole_grid=False, share_of_work=1), Scope(whole_grid=True, share_of_work=1)
GRIDS = {
    random_grid: range(8),
    random_operated_grid: range(2000, 2008),
    random_areas: range(4000, 4012),
    random_town: range(8000, 8005),
    random_substations: range(3),
}
WAYS, MINUTES, RATE = range(3)


def from_scratch(grid, settings):
    topology = Topology(grid)
    return evaluate_state(topology, settings, live_failures(topology), None)


def fill(table, outages, event, cause, ways):
    """`ways` has a row for each of these events, and a column for each node."""
    events = outages.events
    ways = ways * (events.rate[event] > 0)[:, None]
    circumstances = np.repeat(events.circumstances[event], ways.shape[1])
    table[WAYS, cause] = ways
    table[MINUTES, cause] = outages.timing.quickest_of_each(ways.ravel(), circumstances)[0].reshape(ways.shape)
    table[RATE, cause] = events.rate[event][:, None] * (ways != 0)


def outcomes(evaluation):
    """The ways, minutes and rate of the event without a refusal, by cause and node."""
    grid, outages = evaluation.topology.grid, evaluation.outages
    ways = np.zeros((len(outages.events.rate), grid.node_count), dtype=np.int64)
    for node in range(grid.node_count):
        event, own = outages.events_losing(node)
        ways[event, node] = own
    plain = np.flatnonzero(outages.events.refused_switch == NONE)
    table = np.zeros((3, cause_offsets(grid).total, grid.node_count))
    fill(table, outages, plain, outages.events.cause[plain], ways[plain])
    return table


def outcomes_of_variants(normal, settings, variants, scope, seen):
    """The same by variant. A cause that is not listed keeps its normal outcome."""
    rank, grid = normal.topology.node_rank, normal.topology.grid
    tables = np.repeat(outcomes(normal)[None], variants.count, axis=0)
    for differences in evaluate_variants(normal, settings, variants, scope, "Variants"):
        overlay, stack = differences.overlay, differences.stack
        ways = np.zeros((differences.overlay_row.max(initial=0) + 1, grid.node_count), dtype=np.int64)
        for row, start, stop, after in zip(overlay.row, overlay.start, overlay.stop, overlay.ways_after, strict=True):
            ways[row, (start <= rank) & (rank < stop)] = after
        for variant in stack.variant:
            rows = np.flatnonzero(differences.variant == variant)
            tables[variant][:, differences.cause[rows]] = 0
            rows = rows[differences.event_after[rows] != NONE]
            event, cause = differences.event_after[rows], differences.cause[rows]
            fill(tables[variant], differences.evaluation.outages, event, cause, ways[differences.overlay_row[rows]])
        covered = np.bincount(stack.copy_of_rank, stack.ranks.stop - stack.ranks.start, len(stack.variant))
        seen["stacks"] += 1
        seen["merged nodes"] += int(stack.is_merged.sum())
        seen["variants with foreign regions"] += int((covered < normal.topology.live_nodes.sum()).sum())
    return tables


def edited(grid, variants, number):
    columns = {edit.column: getattr(grid, edit.column).copy() for edit in variants.edits}
    for edit in variants.edits:
        own = edit.variant == number
        columns[edit.column][edit.row[own]] = edit.values[own]
    return replace(grid, **columns)


def some(rng, rows, count):
    return rng.permutation(rows)[:count]


def maintenance(grid, rng):
    topology = Topology(grid)
    sections = np.unique(topology.sections.of_element[topology.live])
    return grid, maintenance_states(topology, some(rng, sections, 10))


def other_edits(grid, rng):
    """One cell or two for each variant, in a grid with one tie locked."""
    locked = some(rng, np.flatnonzero(grid.switch_open), 1)
    grid = replace(grid, switch_locked=np.isin(np.arange(len(grid.switch_open)), locked))
    topology = Topology(grid)
    area = topology.supply_area
    one, other = area[grid.switch_node], area[grid.node_count + grid.switch_branch]
    may_close = np.flatnonzero(topology.open_points & (one == other) & (one != NONE))
    switches, closed = np.arange(len(grid.switch_open)), np.flatnonzero(topology.closed)
    cells = [[("switch_locked", row, False)] for row in locked]
    cells += [[("switch_open", row, False)] for row in some(rng, may_close, 2)]
    cells += [[("switch_open", row, True)] for row in some(rng, closed, 2)]
    for column, rows in (
        ("switch_remote_control", switches),
        ("switch_remote_control", np.flatnonzero(grid.switch_open)),
        ("switch_remote_signal", switches),
        ("switch_protective", np.flatnonzero(grid.switch_protective)),
        ("switch_protective", np.flatnonzero(~grid.switch_protective)),
    ):
        cells += [[(column, row, not getattr(grid, column)[row])] for row in some(rng, rows, 1)]
    cells += [[("node_p_kw", row, 0 if grid.node_p_kw[row] else 900)] for row in some(rng, grid.node_count, 2)]
    cells += [[("element_rate", row, 0.5), ("element_repair_min", row, 77)] for row in some(rng, grid.element_count, 2)]
    edits = [
        Edit(column, np.array([number]), np.array([row]), value)
        for number, own in enumerate(cells)
        for column, row, value in own
    ]
    return grid, Variants(len(cells), edits)


def prepared(make, seed, edit):
    """Without common causes, which variants leave out."""
    tables, settings = make(seed)
    network = to_network(tables | {"common_causes": []}, settings | {"capacity": {}})
    grid, variants = edit(network.grid, np.random.default_rng(seed))
    return from_scratch(grid, network.settings), network.settings, variants


def check_seed(make, seed, edit, seen):
    normal, settings, variants = prepared(make, seed, edit)
    on_excerpts = outcomes_of_variants(normal, settings, variants, ON_EXCERPTS, seen)
    on_whole_grid = outcomes_of_variants(normal, settings, variants, ON_WHOLE_GRID, Counter())
    before, live = outcomes(normal), normal.topology.live_nodes
    for number in range(variants.count):
        expected = outcomes(from_scratch(edited(normal.topology.grid, variants, number), settings))[..., live]
        seen["variants that change something"] += not np.allclose(expected, before[..., live])
        columns = {edit.column for edit in variants.edits if number in edit.variant}
        for name, found in (("whole grid", on_whole_grid), ("excerpts", on_excerpts)):
            message = f"seed {seed}, variant {number} of {columns}, on {name}"
            np.testing.assert_allclose(found[number][..., live], expected, rtol=1e-12, err_msg=message)


@pytest.mark.parametrize("edit", [maintenance, other_edits])
@pytest.mark.parametrize("make", GRIDS)
def test_every_cause_fares_as_on_the_edited_grid(make, edit):
    seen = Counter()
    for seed in GRIDS[make]:
        check_seed(make, seed, edit, seen)
    assert seen["variants that change something"] > 20
    assert seen["merged nodes"] > 10
    if make in (random_areas, random_substations):
        assert seen["variants with foreign regions"] > 20


@pytest.mark.parametrize("edit", [maintenance, other_edits])
@pytest.mark.parametrize("thread_count", [1, 4])
@pytest.mark.parametrize("stack_size", [1, 80])
def test_the_size_of_a_stack_and_threads_change_nothing(stack_size, thread_count, edit, monkeypatch):
    case, together, apart = prepared(random_substations, 1, edit), Counter(), Counter()
    expected = outcomes_of_variants(*case, ON_EXCERPTS, together)
    monkeypatch.setattr(stacks, "_ELEMENTS_IN_A_STACK", stack_size)
    monkeypatch.setattr(threads, "MOST_THREADS", thread_count)
    monkeypatch.setattr(os, "cpu_count", lambda: 4)
    np.testing.assert_array_equal(outcomes_of_variants(*case, ON_EXCERPTS, apart), expected)
    assert together["stacks"] == 1
    assert apart["stacks"] > 2
