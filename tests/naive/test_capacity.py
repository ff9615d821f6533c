"""The naive capacity check against sums by hand, and whether the random grids reach each of its rules."""

import math
from itertools import combinations

import networkx as nx
import pytest

from tests.hand_grids import FAILS, HandGrid, feeder, parallel, ring
from tests.naive.analysis import Analysis
from tests.naive.answers import sure_answer
from tests.naive.capacity import NoFlowAfterTrip, NoNormalFlow
from tests.naive.hand_cases import CASES, case, shared_feeder
from tests.naive.load_flow import LoadFlow
from tests.naive.switching import Switchboard, after_trip, open_switches_in
from tests.naive.topology import Topology, nodes_among
from tests.random_areas import MESH_SEEDS, random_mesh
from tests.random_towns import TOWN_SEEDS, random_town


def analyse(hand_case):
    return Analysis(hand_case.tables, hand_case.settings)


@pytest.mark.parametrize("name", CASES)
def test_naive_version_matches_the_hand_case(name):
    analysis = analyse(CASES[name])
    assert analysis.doubts == set()
    for node, (rate, minutes) in CASES[name].expected.items():
        found = analysis.nodes[node]
        assert (found["f_per_year"], found["p_min_per_year"]) == pytest.approx((rate, rate * minutes)), node


def test_load_flow_matches_the_formula_for_one_transformer():
    grid = HandGrid(A=1000)
    grid.add_branch("SA", r_ohm=2, x_ohm=0, voltage_ratio=1.05)
    grid.set("S", kv=50)
    grid.set("load A", peak_kw=2000)
    state = after_trip(Topology(grid.tables), frozenset())
    flow = LoadFlow(grid.tables, 1.02).flow(state, state.nodes)
    no_load = 1.02 * 1.05
    voltage = (no_load + math.sqrt(no_load**2 - 4 * 0.02 * 2)) / 2
    assert flow.voltages == pytest.approx({"S": 1.02, "A": voltage})
    assert flow.currents == pytest.approx({"SA": 2 / voltage * 1.05})


def test_between_equal_overloads_the_first_id_trips_first():
    grid = parallel([1000] * 3, 2500)
    grid.set("SA2", **FAILS)
    (outcome,) = analyse(case(grid, {})).outcomes
    assert outcome.event.overloaded == ("SA1", "SA3")


def test_a_flow_without_a_solution_is_raised():
    """10 kV brings at most 25,000 kW / R over R ohm."""
    with pytest.raises(NoNormalFlow):
        analyse(case(parallel([1e6], 1500, r_ohm=20), {}))
    with pytest.raises(NoFlowAfterTrip):
        analyse(case(parallel([1e6, 1e6], 1500, r_ohm=20, **FAILS), {}))


def test_maintenance_without_a_load_flow_is_not_checked():
    grid = feeder("AB", fault="AB")
    grid.add_tie("SA2", r_ohm=200)
    grid.set("SA", maintenance_rate=1, maintenance_min=52_560)
    analysis = analyse(case(grid, {}))
    assert list(analysis.capacities) == [analysis.topology]
    assert analysis.nodes["A"]["p_min_per_year"] == pytest.approx(0.1 * 110)


def test_doubts_are_reported():
    assert analyse(shared_feeder(1600, 500, 500, {})).doubts == {"equal sets of nodes"}
    assert analyse(case(ring("SA", rating_kva=200.002), {})).doubts == {"at a limit"}


@pytest.mark.parametrize("seed", MESH_SEEDS[:12])
def test_limits_that_never_bind_change_nothing(seed):
    tables, settings = random_mesh(seed)
    for row in tables["loads"]:
        row.pop("peak_kw", None)
    loose = Analysis(tables, settings | {"capacity": {"max_loading_percent": 1e6, "min_voltage_pu": 0.1}})
    for node, expected in Analysis(tables, settings | {"capacity": {}}).nodes.items():
        assert loose.nodes[node] == pytest.approx(expected), node


def allowed_end_states(board, start):
    """Tries all subsets of the branches, and keeps those whose pieces hang on the supplied part as a tree."""
    choices = [name for name in board.normally_closed if start.nodes.isdisjoint(board.ends[name])]
    choices += [name for name in board.open_points if not start.nodes.issuperset(board.ends[name])]
    for closed in (subset for count in range(len(choices) + 1) for subset in combinations(choices, count)):
        pieces = nx.utils.UnionFind(board.topology.nodes)
        pieces.union(*start.nodes)
        for name in {*board.solid, *closed} - {*board.open_points}:
            pieces.union(*board.ends[name])
        tree = nx.MultiGraph([[pieces[node] for node in board.ends[name]] for name in {*closed} & {*board.open_points}])
        tree.add_node(pieces[min(start.nodes)])
        if nx.is_tree(tree) and all(pieces[board.ends[name][0]] in tree for name in closed):
            yield frozenset(closed)


@pytest.mark.parametrize("seed", TOWN_SEEDS[:6])
def test_the_ways_to_switch_over_are_all_the_allowed_subsets(seed):
    topology = Topology(random_town(seed)[0])
    head = ("branch", next(name for name, row in topology.branches.items() if row["kind"] == "cable"))
    board, start = Switchboard(topology, topology.sections([head])), after_trip(topology, topology.groups([head]))
    found = [state.closed - start.closed - {*board.solid} for state in board.ways_to_switch_over(start, False)]
    assert sorted(map(sorted, found)) == sorted(map(sorted, allowed_end_states(board, start)))


def event_features(outcome, analysis):
    event, plan = outcome.event, outcome.plan
    topology = outcome.state.topology if outcome.state else analysis.topology
    capacity = analysis.capacities[topology]
    taken = {outage.way for outage in outcome.outages.values()}
    isolated = topology.sections(event.failure.faulted)
    reachable = event.lost & nodes_among(topology.reaching_infeed(topology.all_ends, isolated))
    connected = event.lost & nodes_among(topology.reaching_infeed(topology.closed_ends, isolated))
    remote = event.lost & nodes_among(topology.reaching_infeed(topology.closed_or_remote_ends, isolated))
    ties = [topology.branches[name] for name in plan.end_state.closed if open_switches_in(topology, name)]
    tie_ends = [{row["from"], row["to"]} for row in ties]
    switched_over = plan.in_the_end - plan.switched_in
    areas = [topology.supply_area(name) for name in topology.infeeds]
    voltages = capacity.flow_after(event.tripped).voltages
    generating = {row["node"] for row in capacity.load_flow.generators}
    return {
        **{obstacle: obstacle in plan.obstacles for obstacle in ("overload", "low voltage")},
        **{way: way in taken for way in ("staged switch in", "staged switch over", "abort")},
        "cascade": bool(event.overloaded),
        "cascade of several steps": len(event.overloaded) > 1,
        "cascade after a refusal": bool(event.overloaded and event.refused_switch),
        "cascade during maintenance": bool(event.overloaded and outcome.state),
        "switching in falls short": plan.switched_in < connected,
        "switching over falls short": plan.in_the_end < reachable,
        "limit binds during maintenance": bool(plan.obstacles and outcome.state),
        "split island": any(
            topology.part(node) >= topology.part(other) and node in reachable
            for node in plan.islands
            for other in switched_over
        ),
        "generator behind a limit": any(outcome.outages[node].phase == 3 for node in reachable - plan.in_the_end),
        "several ties": len(ties) > 1,
        "three ties": len(ties) > 2,
        "a piece feeds a piece": any(ends <= switched_over for ends in tie_ends),
        "back-feed from another area": any(len(ends & area) == 1 for ends in tie_ends for area in areas)
        and plan.end_state.nodes <= set().union(*areas),
        "back-feed over dead nodes": not plan.end_state.nodes <= nodes_among(topology.live),
        "only some come early": plan.switched_in < plan.early < plan.in_the_end,
        "a limit holds back an early node": plan.early < remote & plan.in_the_end,
        "limit binds with staging": bool(plan.staged_over - plan.staged_in) and plan.in_the_end < reachable,
        "generation at a lost node": bool(plan.obstacles and generating & event.lost),
        "generation elsewhere": bool(plan.obstacles and generating - event.lost),
        "overloaded before the fault": bool(capacity.overloaded & plan.end_state.closed),
        "too low before the fault": min(capacity.lowest_voltages.values()) < capacity.min_voltage_pu,
        "too low after the trip": any(voltages[node] < capacity.lowest_voltages[node] for node in voltages),
    }


def answers():
    found = {seed: sure_answer(random_town, seed) for seed in TOWN_SEEDS}
    return found | {seed: sure_answer(random_mesh, seed) for seed in MESH_SEEDS}


def test_few_random_grids_are_passed_over():
    passed_over = [seed for seed, analysis in answers().items() if analysis is None]
    assert len(passed_over) <= 0.05 * len(answers()), passed_over


def test_random_grids_reach_every_rule():
    seeds_with = {}
    for seed, analysis in answers().items():
        for outcome in analysis.outcomes if analysis else []:
            for feature, present in event_features(outcome, analysis).items() if outcome.plan else []:
                seeds_with.setdefault(feature, set()).update([seed] if present else [])
    assert {feature: seeds for feature, seeds in seeds_with.items() if len(seeds) < 3} == {}
