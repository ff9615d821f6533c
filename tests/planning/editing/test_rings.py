"""The gains along a ring, against a whole analysis of each move."""

import random

import numpy as np
import pytest

import netrel
from netrel.planning.editing import ring_gains as gains_module
from netrel.planning.editing.ring_gains import ring_gains
from netrel.planning.editing.rings import moves_made, open_points_for, ring_of
from netrel.progress import reporting_to
from tests.planning.editing.helpers import Option, example
from tests.random_grids import random_operated_grid, to_network
from tests.thorough import seeds


@pytest.fixture(autouse=True)
def all_the_time_it_takes(monkeypatch):
    monkeypatch.setattr(gains_module, "MOST_SECONDS", 1e6)


def open_points(network):
    return np.flatnonzero(network.grid.switch_open).tolist()


def analysed(result, point, switch):
    """The changes in NGE and SAIDI."""
    network, grid = result.network, result.network.grid
    is_open = grid.switch_open & (grid.switch_branch != grid.switch_branch[point])
    is_open[switch] = True
    moved = netrel.analyse(network.replace(switches=network.every_switch.assign(open=is_open)))
    assert (moved.workings.topology.live_nodes == result.workings.topology.live_nodes).all()
    return [moved.indices[name] - result.indices[name] for name in ("nge_kwh_per_year", "saidi_min")]


def check(result, point, every=1, share=1e-9):
    gains = ring_gains(result, point)
    found = np.column_stack([gains.nge_change_kwh_per_year, gains.saidi_change_min])
    assert gains.switches == ring_of(result, point) and not found[gains.switches.index(point)].any()
    assert not np.isnan(found[~gains.overloads]).any()
    for switch, changes, overloads in list(zip(gains.switches, found, gains.overloads, strict=True))[::every]:
        if switch != point and not overloads:
            off_by = np.abs(changes - analysed(result, point, switch))
            assert (off_by <= share * np.nanmax(np.abs(found), axis=0) + 1e-8).all()
    return gains


def test_a_ring_runs_from_one_feeder_head_to_the_other():
    result = netrel.analyse(example("two_feeders"))
    ids = result.network.ids("switches").tolist()
    side = ["1@{} bay", "1@{}1", "2@{}1", "2@{}2", "3@{}2", "3@{}3", "4@{}3", "4@{}4"]
    a, b = ([f"cable {feeder}{end.format(feeder)}" for end in side] for feeder in "AB")
    assert [ids[one] for one in ring_of(result, ids.index("tie@A4"))] == [*a, "tie@A4", "tie@B4", *reversed(b)]
    assert ring_of(result, 0) == ring_gains(result, 0).switches == []


def test_the_open_points_for_a_switch_are_those_on_whose_ring_it_is():
    result = Option(example("two_feeders")).edit("tie", open_node="A6", closed_node="B2").result
    on_ring = {point: ring_of(result, point) for point in open_points(result.network)}
    found = [open_points_for(result, one) for one in range(result.network.count("switches"))]
    for switch, points in enumerate(found):
        assert points == [point for point, ring in on_ring.items() if switch in ring and switch != point]
    assert set(map(len, found)) == {0, 1, 2}


@pytest.mark.parametrize("seed", seeds(0, 4, 150))
def test_random_grids(seed):
    result = netrel.analyse(to_network(*random_operated_grid(seed)))
    for point in open_points(result.network)[:2]:
        assert check(result, point, every=2).is_exact or len(ring_of(result, point)) == 1


def test_a_town_is_taken_whole_and_an_excerpt_comes_close(monkeypatch):
    result = netrel.analyse(example("town"))
    point = open_points(result.network)[-1]
    assert check(result, point, every=16).is_exact
    monkeypatch.setattr(gains_module, "MOST_WORK_TAKEN_WHOLE", 0)
    assert not check(result, point, every=16, share=0.01).is_exact


def test_with_capacity_there_is_no_figure_from_an_excerpt(monkeypatch):
    monkeypatch.setattr(gains_module, "MOST_WORK_TAKEN_WHOLE", 0)
    result = netrel.analyse(example("town").replace(settings={"capacity": {"max_loading_percent": 100}}))
    point = open_points(result.network)[-1]
    assert check(result, point, every=65).is_exact
    monkeypatch.setattr(gains_module, "_MOST_WORK_OF_A_MOVE", 0)
    assert np.isfinite(ring_gains(result, point).saidi_change_min).sum() == 1


def test_a_move_that_overloads_is_flagged():
    base = example("two_feeders")
    branches = base.branches.assign(r_ohm=0.01, x_ohm=0.01, rating_kva=1100)
    result = netrel.analyse(base.replace(branches=branches, settings={"capacity": {"max_loading_percent": 100}}))
    gains = check(result, *open_points(base))
    # A feeder has 900 kW. The first station that moves over takes its spur along, 450 kW in all.
    fitting = base.ids("switches").take(np.array(gains.switches)[~gains.overloads]).tolist()
    assert fitting == ["tie@A4", "tie@B4"]

    # From an open point that overloads, the same two are the way out, and a smaller overload is still one.
    option = Option(result.network).edit("move_open_point", close="tie@A4", open="cable A3@A2")
    assert (ring_gains(option.result, *open_points(option.network)).overloads == gains.overloads).all()


@pytest.mark.parametrize(("rating_kva", "fits"), [(1100, False), (5000, True)])
def test_without_the_check_the_best_move_that_is_not_flagged_fits(rating_kva, fits):
    base = example("two_feeders")
    is_a = base.branches["id"].str.contains("A")
    # Feeder A fails so often that A4 and its spur are better off on B, which then carries 1,350 kW.
    branches = base.branches.assign(
        rating_kva=rating_kva, failure_rate_km=base.branches["failure_rate_km"] * (1 + 20 * is_a)
    )
    gains = ring_gains(netrel.analyse(base.replace(branches=branches)), *open_points(base))
    place = gains.switches.index(base.ids("switches").tolist().index("cable A4@A4"))
    assert gains.nge_change_kwh_per_year[place] < 0
    assert gains.overloads[place] != fits


def test_without_time_only_the_nearest_get_a_figure(monkeypatch):
    monkeypatch.setattr(gains_module, "MOST_SECONDS", -1)
    monkeypatch.setattr(gains_module, "_WORK_IN_THE_FIRST_ROUND", 1)
    result, heard = netrel.analyse(example("two_feeders")), []
    with reporting_to(lambda *report: heard.append(report)):
        gains = ring_gains(result, *open_points(result.network))
    assert np.flatnonzero(~np.isnan(gains.saidi_change_min)).tolist() == [7, 8]  # of 18, with the open point at 8
    assert heard[0] == ("Open points", 0, 17)


def test_on_rings_that_overlap_every_move_is_found_again():
    base = (
        Option(example("two_feeders"))
        .edit("tie", open_node="A6", closed_node="B2")
        .edit("tie", open_node="A2", closed_node="B6")
        .network
    )
    choose = random.Random(1)
    for _ in range(8):
        option = Option(base)
        for point in base.ids("switches").take(open_points(base)):
            ids = option.network.ids("switches").tolist()
            places = [ids[one] for one in ring_of(option.result, ids.index(point)) if ids[one] != point]
            option = option.edit("move_open_point", close=point, open=choose.choice(places))
        switched = {row["id"]: row["open"] for row in option.scenario.change["switches"]}
        moves = moves_made(option.result, switched)
        assert 2 * len(moves) == len(switched)
        assert all(was in ring_of(option.result, now) for was, now in moves)
