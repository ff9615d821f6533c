"""Staged restoration and areas, by hand.

Behind a remote-controlled breaker, the crew switches in after 80 + 1 minutes, the control room after 5 + 5 + 1 + 1.
"""

import pytest

from tests.hand_grids import FAILS, feeder, ring

POLDER = {"polder": {"crew_min": 70}}


def automated(fault, *switches):
    grid = ring(fault)
    grid.set(*switches, remote_control=True)
    return grid


def test_one_remote_switch_halfway_earns_something_only_when_staged():
    grid = automated("BC", "SA@S", "AB@A")
    assert grid.column("d_min") == [81, 81, 111]
    assert grid.column("d_min", staged=True) == [12, 81, 111]
    assert grid.column("f_per_year", staged=True) == [0.1] * 3


def test_the_steps_of_the_first_stage():
    grid = automated("BC", "SA@S", "AB@A")
    grid.set("SA@S", remote_signal=True)
    (row,) = grid.causes("A", staged=True, crew_remote_min=2, isolate_remote_min=3, switch_in_remote_min=4)
    assert (row.signal_min, row.crew_min, row.locate_min, row.isolate_min, row.restore_min) == (1, 2, 5, 3, 4)
    assert (row.phase, row.d_min) == (1, 15)


def test_staging_needs_a_remote_breaker():
    assert automated("BC", "AB@A", "SC@C").column("d_min", staged=True) == [110, 110, 111]


def test_behind_the_zone_only_a_remote_open_point_is_quick():
    assert automated("SA", "SA@S", "BC@B").column("d_min", staged=True) == [111, 111, 111]
    grid = automated("SA", "SA@S", "BC@B", "SC@C")
    assert grid.column("d_min", staged=True) == [82, 82, 13]
    (row,) = grid.causes("C", staged=True)
    assert (row.phase, row.open_points) == (2, ("SC@C",))


def test_a_station_fault_is_staged_too():
    assert automated("B", "SA@S", "AB@B", "BC@B", "SC@C").column("d_min", staged=True) == [12, 200, 13]


def test_a_node_that_never_lost_supply_is_in_no_breakdown():
    grid = automated("BC", "AB@A", "BC@B")
    grid.set("AB@A", kind="breaker")  # A keeps its supply, B is back after 12 minutes and C after 111
    result = grid.analyse(staged=True)
    for table in (result.causes, result.phases):
        assert table.saifi.sum() == pytest.approx(0.2 / 3)
        assert table.saidi_min.sum() == pytest.approx(0.1 * (12 + 111) / 3)


def test_a_slow_control_room_does_not_hold_up_the_crew():
    assert automated("BC", "SA@S", "AB@A").column("d_min", staged=True, locate_remote_min=200) == [81, 81, 111]


@pytest.mark.parametrize(
    ("fault", "in_polder", "minutes"),
    [
        ("B", "B", 150),
        ("B", "A", 110),
        ("BC", "BC", 150),
        ("BC", "B", 150),
        ("BC", "C", 110),
        ("BC@C", "C", 150),
        ("BC@C", "BC", 110),
    ],
)
def test_the_area_of_the_fault_sets_the_times(fault, in_polder, minutes):
    grid = feeder(fault=fault)
    grid.set(in_polder, area="polder")
    assert [row.d_min for row in grid.causes("A", areas=POLDER)] == [minutes]


def test_the_area_of_a_branch_wins_over_that_of_its_node():
    grid = feeder(fault="BC")
    grid.set("B", area="polder")
    grid.set("BC", area="city")
    assert grid.column("d_min", areas=POLDER) == [110, 110, 200]


@pytest.mark.parametrize(("first", "second", "minutes"), [("AB", "BC", 150), ("BC", "AB", 110)])
def test_a_common_cause_is_in_the_area_of_its_first_component(first, second, minutes):
    grid = feeder()
    grid.set("AB", area="polder")
    grid.add("common_causes", id="trench", first=first, second=second, **FAILS)
    assert [row.d_min for row in grid.causes("A", areas=POLDER)] == [minutes]


def test_an_area_keeps_the_other_times_and_applies_to_the_first_stage():
    grid = automated("BC", "SA@S", "AB@A")
    grid.set("BC", area="polder")
    areas = {"polder": {"crew_min": 70, "locate_remote_min": 9}}
    assert grid.column("d_min", staged=True, signal_min=6, areas=areas) == [17, 122, 152]


def test_a_fault_that_loses_nobody_is_no_cause():
    grid = automated("BC", "SA@S", "AB@B")
    grid.add_branch("BC2", "breaker")
    grid.set("BC@B", "BC@C", kind="breaker")
    result = grid.analyse(staged=True)
    assert list(result.causes.cause) == []
    assert result.phases.saifi.sum() == 0
