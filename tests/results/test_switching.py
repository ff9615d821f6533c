"""What `explain` says is opened and closed: by hand, and carried out on random towns."""

import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import netrel
from tests.engine.capacity.cases import Limits, analysed, replayed, switched_rows
from tests.hand_grids import feeder, ring
from tests.naive.files import ROOT
from tests.naive.topology import sides
from tests.random_towns import random_town

AT_RATING = {"max_loading_percent": 100}
REMOTE = {"remote_control": True, "remote_signal": True}


def switching(row):
    """The way, and what trips, is opened, is closed and feeds the node."""
    columns = row.tripped_switches, row.switches_opened, row.switches_closed, row.open_points
    return row.way, *(" ".join(ids) for ids in columns)


def only(grid, node, capacity=None, **times):
    (row,) = grid.causes(node, capacity, **times)
    return switching(row)


@pytest.fixture(params=[None, AT_RATING], ids=["unchecked", "checked"])
def capacity(request):
    return request.param


def test_switching_in_isolates_the_fault_and_closes_the_breaker(capacity):
    assert only(ring("BC"), "A", capacity) == ("switch in", "SA@S", "BC@B BC@C", "SA@S", "")


def test_switching_over_closes_the_open_point_too(capacity):
    assert only(ring("AB"), "B", capacity) == ("switch over", "SA@S", "AB@A AB@B", "SA@S SC@C", "SC@C")


def test_a_breaker_at_the_fault_stays_open(capacity):
    assert only(ring("SA"), "A", capacity) == ("switch over", "SA@S", "SA@A", "SC@C", "SC@C")


def test_a_node_that_waits_for_the_repair_has_no_open_point(capacity):
    assert only(feeder(fault="AB"), "B", capacity) == ("repair", "SA@S", "AB@A AB@B", "SA@S", "")


def test_an_island_is_split_between_two_ties():
    """One tie carries two stations and the other one, so the split is between A and B."""
    grid = ring("SA", rating_kva=450)
    grid.add_tie("SA2", rating_kva=250)
    for node, open_point in (("A", "SA2@A"), ("B", "SC@C"), ("C", "SC@C")):
        way, tripped, opened, closed, fed_over = only(grid, node, AT_RATING)
        assert (way, tripped, closed, fed_over) == ("switch over", "SA@S", "SA2@A SC@C", open_point)
        assert opened in ("AB@A SA@A", "AB@B SA@A")


def test_a_first_stage_opens_the_remote_switches_around_the_zone(capacity):
    grid = feeder("ABCD", fault="BC")
    grid.add_tie("SD")
    grid.set("SA@S", "AB@A", "CD@D", "SD@D", **REMOTE)
    found = {node: only(grid, node, capacity, staged=True) for node in "ABD"}
    assert found == {
        "A": ("switch in, staged", "SA@S", "AB@A CD@D", "SA@S", ""),
        "B": ("switch in", "SA@S", "BC@B BC@C", "SA@S", ""),
        "D": ("switch over, staged", "SA@S", "AB@A CD@D", "SA@S SD@D", "SD@D"),
    }


@pytest.mark.parametrize("staged", [False, True])
def test_what_the_tie_cannot_carry_is_switched_off_first(staged):
    """The tie carries B and C, but not A as well."""
    grid = ring("SA", rating_kva=450)
    grid.set("SA@S", "SA@A", "AB@A", "AB@B", "SC@C", **REMOTE)
    way, _, opened, closed, _ = only(grid, "B", AT_RATING, staged=staged)
    assert (way, closed) == ("switch over, staged" if staged else "switch over, remote", "SC@C")
    assert {"AB@A", "AB@B"} & set(opened.split())


def test_during_maintenance_the_switching_starts_from_that_state(capacity):
    """With SA out, the feeder hangs on SC. A fault in AB then trips SC's breaker, and C is switched in."""
    grid = ring("AB")
    grid.set("SA", maintenance_rate=1, maintenance_min=52_560)
    assert {row.in_maintenance: switching(row) for row in grid.causes("C", capacity)} == {
        "": ("switch over", "SA@S", "AB@A AB@B", "SA@S SC@C", "SC@C"),
        "SA": ("switch in", "SC@S", "AB@A AB@B", "SC@S", ""),
    }


def test_after_a_refusal_the_breaker_above_is_closed_again(capacity):
    grid = feeder(fault="BC")
    grid.set("AB@A", kind="breaker", refusal=0.1)
    (row,) = grid.causes("A", capacity)
    assert row.refused_switch == "AB@A"
    assert switching(row) == ("switch in", "SA@S", "BC@B BC@C", "SA@S", "")


def ends_outside_loops(topology):
    """The branch ends with supply that lie in no loop, with all infeeds as one."""
    graph = topology.closed_ends.subgraph(topology.live).copy()
    graph.add_edges_from(("supply", node) for node in topology.infeeds.values())
    return {frozenset(bridge) for bridge in nx.bridges(graph)}


@pytest.mark.parametrize("is_checked", [False, True])
def test_the_switching_supplies_the_node_without_the_fault_a_loop_or_an_overload(is_checked):
    seen = Counter()
    for seed in (*range(8000, 8016), 8020, 8047, 8052, 8056):
        tables, settings = random_town(seed)
        result = analysed(tables, settings if is_checked else settings | {"capacity": {}})
        limits, switches = Limits(tables, settings), {switch["id"]: switch for switch in tables["switches"]}
        for node, row in switched_rows(result, [load["node"] for load in tables["loads"]][1::4]):
            replay, where = replayed(tables, row), (seed, node, row.cause, row.refused_switch)
            assert ("node", node) in replay.after.live, where
            assert replay.after.live.isdisjoint(replay.faulted), where
            ties = [switches[name] for name in row.switches_closed if switches[name].get("open")]
            bridges = ends_outside_loops(replay.after)
            assert all(frozenset(sides(tie)) in bridges for tie in ties), where
            assert set(row.open_points) <= {tie["id"] for tie in ties}, where
            assert (("node", node) in replay.before.live) == (not row.open_points), where
            if "staged" in row.way and not is_checked:
                assert all(switches[name]["remote_control"] for name in (*row.switches_opened, *row.open_points)), where
            obstacle = limits.obstacle(row, replay)
            assert not (is_checked and obstacle), (*where, obstacle)
            seen.update([row.way, "beyond a limit" if obstacle else "fits"])
            seen["several ties"] += len({tie["branch"] for tie in ties}) > 1
            seen["refusal"] += bool(row.refused_switch)
    ways = "switch in", "switch in, staged", "switch over", "switch over, remote", "switch over, staged"
    assert all(seen[name] for name in (*ways, "several ties", "refusal")), seen
    assert is_checked or seen["beyond a limit"] > 10


def test_a_result_is_explained_alike_from_many_threads_and_after_pickling():
    result = netrel.analyse(netrel.read(ROOT / "networks" / "town", overrides={"capacity.max_loading_percent": 100}))
    alone = netrel.explain(result, "M10").causes
    assert alone["bottleneck"].any()
    with ThreadPoolExecutor(3) as threads:
        studies = [result, result, result, pickle.loads(pickle.dumps(result))]
        for explanation in threads.map(netrel.explain, studies, ["M10"] * 4):
            assert explanation.causes.equals(alone)
