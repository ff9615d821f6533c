"""The course of a fault on grids that can be worked out by hand."""

import json
from dataclasses import asdict

import pytest

import netrel
from netrel.results.fault_course import fault_course
from tests.hand_grids import FAILS, feeder, parallel, ring

AT_RATING = {"max_loading_percent": 100}
REMOTE = {"remote_control": True, "remote_signal": True}


def course_of(grid, branch, capacity=None, temporary=False, **times):
    """The course, and each stage as its minutes, its title and the ids in each list that is not empty."""
    result = grid.analyse(capacity, **times)
    network = result.network
    course = fault_course(result, network.branches["id"].tolist().index(branch), temporary)
    tables = {"opened": "switches", "closed": "switches", "isolated_nodes": "nodes", "isolated_branches": "branches"}
    tables |= {"lost": "nodes", "restored": "nodes", "over": "switches"}

    def lists(stage):
        ids = {name: sorted(network.ids(table).iloc[getattr(stage, name)]) for name, table in tables.items()}
        return "; ".join(f"{name.removeprefix('isolated_')} {' '.join(some)}" for name, some in ids.items() if some)

    return course, [(stage.minutes, stage.title, lists(stage)) for stage in course.stages]


@pytest.mark.parametrize("capacity", [None, AT_RATING])
def test_a_ring_is_switched_in_and_over(capacity):
    course, stages = course_of(ring("AB"), "AB", capacity)
    assert stages == [
        (0, "The breaker trips", "opened SA@S; lost A B C"),
        (80, "Find and isolate the fault", "opened AB@A AB@B; branches AB"),
        (110, "Switch in", "closed SA@S; branches AB; restored A; over SA@S"),
        (140, "Switch over by hand", "closed SC@C; branches AB; restored B C; over SC@C"),
        (560, "Repair, and switch back to normal", "opened SC@C; closed AB@A AB@B"),
    ]
    assert [stage.kind for stage in course.stages] == ["trip", "isolate", "restore", "restore", "repair"]
    assert [stage.steps_min for stage in course.stages] == [[], *([5, 30, 30, 15, last] for last in (0, 30, 60, 480))]
    assert (course.rate_per_year, course.remarks) == (0.1, [])
    assert json.loads(json.dumps(asdict(course))) == asdict(course)


def test_a_small_island_gets_a_generator_and_a_large_one_waits():
    assert course_of(feeder(fault="BC"), "BC")[1][3:] == [
        (200, "Connect an emergency generator", "branches BC; restored C"),
        (560, "Repair, and switch back to normal", "closed BC@B BC@C"),
    ]
    assert course_of(feeder(fault="AB"), "AB")[1][3:] == [
        (560, "Repair, and switch back to normal", "closed AB@A AB@B; restored B C")
    ]


def test_a_quick_repair_beats_switching_over():
    grid = ring("AB")
    grid.set("AB", repair_min=45)
    assert course_of(grid, "AB")[1][3:] == [
        (125, "Repair, and switch back to normal", "closed AB@A AB@B; restored B C")
    ]


@pytest.mark.parametrize("capacity", [None, AT_RATING])
def test_the_control_room_goes_first_and_what_it_restores_stays_on(capacity):
    grid = feeder("ABCD", fault="BC")
    grid.add_tie("SD")
    grid.set("SA@S", "AB@A", "CD@D", "SD@D", **REMOTE)
    zone = "nodes B C; branches AB BC CD"
    assert course_of(grid, "BC", capacity, staged=True)[1] == [
        (0, "The breaker trips", "opened SA@S; lost A B C D"),
        (7, "Cut off the zone by remote control", f"opened AB@A CD@D; {zone}"),
        (8, "Switch in from the control room", f"closed SA@S; {zone}; restored A; over SA@S"),
        (9, "Switch over from the control room", f"closed SD@D; {zone}; restored D; over SD@D"),
        (76, "Find and isolate the fault", "opened BC@B BC@C; branches BC"),
        (77, "Switch in", "closed AB@A; branches BC; restored B; over AB@A"),
        (78, "Switch over by remote control", "closed CD@D; branches BC; restored C; over SD@D"),
        (556, "Repair, and switch back to normal", "opened SD@D; closed BC@B BC@C"),
    ]


def test_a_tie_carries_a_part_and_is_named_for_the_rest():
    course, stages = course_of(ring("SA", rating_kva=450), "SA", AT_RATING)
    assert stages[2:4] == [
        (140, "Switch over by hand", "opened AB@A; closed SC@C; branches SA; restored B C; over SC@C"),
        (200, "Connect an emergency generator", "branches SA; restored A"),
    ]
    assert course.remarks == ["The loading limit of 'SC' keeps 1 node ('A') waiting."]


def test_switching_over_early_leaves_off_what_no_tie_can_carry():
    """The remote tie carries B and the manual one C, and neither carries A as well."""
    grid = ring("SA", rating_kva=250)
    grid.add_tie("SB", rating_kva=250)
    grid.set("SB@B", remote_control=True)
    grid.set("load A", p_kw=150)
    early = course_of(grid, "SA", AT_RATING)[1][2]
    assert early == (
        111,
        "Switch over by remote control",
        "opened AB@A BC@B; closed SB@B; branches SA; restored B; over SB@B",
    )
    (row,) = grid.causes("B", AT_RATING)
    assert row.switches_opened == ("AB@A", "BC@B", "SA@A")


def test_an_overload_trips_too():
    course, stages = course_of(parallel([1000, 1000], 1500, **FAILS), "SA1", AT_RATING)
    assert stages[0] == (0, "The breakers trip", "opened SA1@S SA2@S; lost A")
    assert stages[-1][0::2] == (535, "closed SA1@A SA1@S SA2@S; restored A")
    assert course.remarks[0] == "The trip overloads 'SA2', which trips too."


def test_the_heaviest_load_level_is_shown():
    levels = [{"share": 0.75, "load": 0.5}, {"share": 0.25, "load": 1}]
    course, stages = course_of(ring("SA", rating_kva=450), "SA", AT_RATING | {"levels": levels})
    assert "restored B C;" in stages[2][2]
    assert course.rate_per_year == 0.1
    assert course.remarks[-1].startswith("This is the heaviest load level: 100% of the peak, for 25% of the year.")


def test_a_closed_ring_with_breakers_loses_nobody():
    course, stages = course_of(parallel([2000, 2000], 1500, **FAILS), "SA1")
    assert stages == [
        (0, "The breakers trip", "opened SA1@A SA1@S"),
        (55, "Find and isolate the fault", "branches SA1"),
        (535, "Repair, and switch back to normal", "closed SA1@A SA1@S"),
    ]
    assert course.remarks == ["No node loses supply."]


def test_without_a_breaker_the_infeed_trips():
    grid = feeder(fault="BC")
    grid.set("SA@S", kind="load_switch")
    course, stages = course_of(grid, "BC")
    assert stages[0] == (0, "The infeed trips", "lost A B C S")
    assert stages[2] == (110, "Switch in", "branches BC; restored A B S")
    assert course.remarks == ["No breaker or fuse clears this fault, so the infeed 'grid' trips."]


def test_a_solid_end_takes_its_node_along():
    grid = ring("AB")
    grid.tables["switches"].remove(grid.row("AB@B"))
    stages = course_of(grid, "AB")[1]
    assert stages[1][2] == "opened AB@A BC@B; nodes B; branches AB"
    assert stages[3][2] == "closed SC@C; nodes B; branches AB; restored C; over SC@C"


def test_a_normally_open_cable_trips_the_side_that_feeds_it():
    grid = ring("SC")
    grid.set("SC@C", open=False)
    grid.set("SC@S", open=True)
    assert [lists for _, _, lists in course_of(grid, "SC")[1]] == [
        "opened SA@S; lost A B C",
        "opened SC@C; branches SC",
        "closed SA@S; branches SC; restored A B C; over SA@S",
        "closed SC@C",
    ]


def test_a_neighbouring_supply_area_takes_over():
    grid = feeder(fault="BC")
    grid.add_tie("TC")
    grid.add("infeed", id="other", node="T")
    assert course_of(grid, "BC")[1][3] == (
        140,
        "Switch over by hand",
        "closed TC@C; branches BC; restored C; over TC@C",
    )


def lateral(**breaker):
    grid = feeder("AB", fault="AB")
    grid.set("AB@A", kind="fuse")
    grid.set("AB", temporary_rate=0.4)
    grid.set("SA@S", **breaker)
    return grid


def test_a_temporary_fault_blows_the_fuse_unless_that_is_saved():
    course, stages = course_of(lateral(), "AB", temporary=True)
    assert stages == [
        (0, "The fuse blows", "opened AB@A; lost B"),
        (65, "Switch back", "closed AB@A; restored B; over AB@A"),
    ]
    assert (course.rate_per_year, course.remarks, course.stages[1].steps_min) == (0.4, [], [5, 30, 0, 0, 30])
    course, stages = course_of(lateral(fuse_saving=True), "AB", temporary=True)
    assert stages == [
        (0, "The breaker trips", "opened SA@S; lost A B"),
        (0, "Reclose", "closed SA@S; restored A B; over SA@S"),
    ]
    assert course.remarks == [
        "The interruption of 2 nodes ('A', 'B') is momentary, and counts in none of F, D, P and NGE."
    ]


def test_fuse_saving_gives_the_others_a_momentary_interruption_before_a_lasting_fault_blows_the_fuse():
    course, stages = course_of(lateral(fuse_saving=True), "AB")
    assert stages[:2] == [
        (0, "Trip, to save the fuse", "opened SA@S; lost A B"),
        (0, "Reclose, and the fuse blows", "opened AB@A; closed SA@S; restored A; over SA@S"),
    ]
    assert "momentary" in course.remarks[0]


def test_a_brief_outage_is_called_momentary():
    (remark,) = course_of(ring("AB"), "AB", momentary_max_min=110)[0].remarks
    assert remark.startswith("The interruption of 1 node ('A') is momentary")


def test_the_shares_of_refusal_and_maintenance_are_given():
    grid = ring("AB")
    grid.set("SA@S", refusal=0.02)
    grid.set("SA", maintenance_rate=1, maintenance_min=52_560)
    course, stages = course_of(grid, "AB")
    assert stages == course_of(ring("AB"), "AB")[1]
    assert course.remarks == [
        "In 2% of its faults a switch refuses to trip ('SA@S'), and more trips.",
        "In 9.8% of its faults it goes otherwise, as something else is out for maintenance.",
    ]


@pytest.mark.parametrize("capacity", [None, AT_RATING])
def test_a_cable_that_never_fails_shows_what_would_happen(capacity):
    grid = ring(rating_kva=450)
    grid.set("SA", repair_min=480)
    course, stages = course_of(grid, "SA", capacity)
    failing, expected = course_of(ring("SA", rating_kva=450), "SA", capacity)
    assert (course.rate_per_year, stages, course.remarks[1:]) == (0, expected, failing.remarks)
    assert "no failure rate" in course.remarks[0]


def test_there_are_no_stages_without_supply_or_a_repair_time():
    grid = ring("SC")
    grid.set("SC@S", open=True)
    for branch, words in (("SC", "no supply"), ("AB", "no repair time")):
        course, stages = course_of(grid, branch)
        assert not stages
        assert words in course.remarks[0]


@pytest.mark.parametrize("branch", [-1, 3])
def test_a_branch_that_is_not_there_is_refused(branch):
    with pytest.raises(netrel.InputError, match="no branch"):
        fault_course(feeder().analyse(), branch)
