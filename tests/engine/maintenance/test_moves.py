"""Faults during maintenance, by hand."""

import pytest

from tests.hand_grids import FAILS, feeder, ring, transformers

A_TENTH = {"maintenance_rate": 2, "maintenance_min": 26_280}
TRANSFORMER_SHARE = 2880 / 525_600


def waits(grid, node):
    """The rate of each (component in maintenance, minutes)."""
    return pytest.approx({(row.in_maintenance, row.d_min): row.f_per_year for row in grid.causes(node)})


@pytest.mark.parametrize(
    ("abort", "restore_min"), [({"maintenance_abort_min": 60}, 60), ({"maintenance_abort_min": 2000}, 1800), ({}, 1800)]
)
def test_one_transformer_fails_while_the_other_is_out(abort, restore_min):
    grid = transformers(2, **abort)
    assert grid.column("f_per_year") == [2 * 0.05 * TRANSFORMER_SHARE]
    assert grid.column("d_min") == [5 + 30 + 5 + 15 + restore_min]
    causes = {(row.cause, row.in_maintenance, row.phase) for row in grid.causes("A")}
    assert causes == {("SA1", "SA2", 4), ("SA2", "SA1", 4)}


def test_a_third_transformer_covers_the_fault():
    assert transformers(3).column("f_per_year") == [0]


def test_a_planned_interruption_counts_for_nothing():
    grid = feeder()
    grid.set("AB", "C", **A_TENTH)
    assert grid.column("f_per_year") == [0, 0, 0]


@pytest.mark.parametrize("fault", ["SA", "grid"])
def test_a_node_that_is_off_for_the_work_is_not_lost(fault):
    grid = feeder(fault=fault)
    grid.set("AB", **A_TENTH)
    assert grid.column("f_per_year") == [0.1, 0.09, 0.09]


def test_nothing_is_lost_while_the_node_of_the_infeed_is_out():
    grid = ring("AB")
    grid.set("S", **A_TENTH)
    assert grid.column("f_per_year") == [0.09] * 3


def test_there_is_no_back_feed_while_the_tie_is_out():
    grid = ring("AB")
    grid.set("SC", **A_TENTH)
    assert waits(grid, "C") == {("", 140): 0.09, ("SC", 560): 0.01}
    grid.set("SC", maintenance_abort_min=45)
    assert waits(grid, "C") == {("", 140): 0.09, ("SC", 125): 0.01}
    assert grid.column("d_min") == [110, 138.5, 138.5]


def test_the_open_point_is_closed_for_the_work_and_can_then_fail():
    grid = ring("SC@C")
    grid.set("AB", **A_TENTH)
    assert grid.column("f_per_year") == [0, 0.01, 0.01]
    assert waits(grid, "B") == {("AB", 200): 0.01}


def test_aborting_does_not_help_the_station_of_a_faulted_open_point():
    grid = ring("SC@C")
    grid.set("AB", **A_TENTH, maintenance_abort_min=45)
    assert waits(grid, "B") == {("AB", 125): 0.01}
    assert waits(grid, "C") == {("AB", 200): 0.01}


def test_a_switch_that_is_opened_for_the_work_cannot_fail():
    grid = ring("AB@A")
    grid.set("AB", **A_TENTH)
    assert grid.column("f_per_year") == [0.09] * 3


def test_aborting_does_not_help_a_node_that_would_wait_anyway():
    grid = ring()
    grid.set("B", **FAILS)
    grid.set("SC", **A_TENTH, maintenance_abort_min=45)
    assert grid.column("d_min") == [110, 200, 138.5]


@pytest.mark.parametrize(
    ("changes", "closed"),
    [
        ({}, "SB"),
        ({"SB": {"rating_kva": 9000}}, "SC"),
        ({"SB": {"rating_kva": 2000}, "SC": {"rating_kva": 3000}}, "SC"),
        ({"SC": {"rating_kva": 2000}, "SC@C": {"remote_control": True}}, "SC"),
    ],
)
def test_remote_control_then_rating_then_id_picks_the_tie(changes, closed):
    grid = ring("SC")
    grid.add_tie("SB", **FAILS)
    grid.set("AB", **A_TENTH)
    for name, cells in changes.items():
        grid.set(name, **cells)
    assert [row.cause for row in grid.causes("B")] == [closed]


def test_a_common_cause_is_not_combined_with_maintenance():
    grid = transformers(3)
    grid.add("common_causes", id="fire", first="SA1", second="SA2", **FAILS)
    assert grid.column("f_per_year") == [0]


def test_a_refusal_is_not_combined_with_maintenance():
    grid = ring("AB")
    grid.set("SA@S", refusal=0.2)
    grid.set("SC", **A_TENTH)
    rates = {(row.refused_switch, row.in_maintenance): row.f_per_year for row in grid.causes("C")}
    assert rates == pytest.approx({("", ""): 0.072, ("", "SC"): 0.008, ("SA@S", ""): 0.02})


def test_shares_that_sum_past_one_are_scaled():
    grid = ring("AB")
    grid.set("SC", maintenance_rate=1, maintenance_min=0.9 * 525_600)
    grid.set("C", maintenance_rate=1, maintenance_min=0.6 * 525_600)
    assert waits(grid, "B") == {("SC", 560): 0.06, ("C", 200): 0.04}
