"""The naive version with several infeeds against sums by hand, and whether the random grids reach each rule."""

import pytest

from tests.hand_grids import FAILS, HandGrid
from tests.naive.analysis import Analysis
from tests.naive.answers import sure_answer
from tests.naive.topology import joined
from tests.random_areas import AREA_SEEDS, random_areas

A_TENTH_OF_THE_YEAR = {"maintenance_rate": 1, "maintenance_min": 52_560}


def two_areas():
    """S feeds A and T feeds B, with a tie from A to B."""
    grid = HandGrid(A=300, B=400)
    grid.add_branch("SA")
    grid.add_branch("TB", "breaker")
    grid.add_tie("AB")
    grid.add("infeed", id="other", node="T")
    return grid


def assert_f_and_p(grid, **expected):
    nodes = Analysis(grid.tables, {}).nodes
    for node, values in expected.items():
        assert (nodes[node]["f_per_year"], nodes[node]["p_min_per_year"]) == pytest.approx(values), node


def test_an_infeed_loses_its_own_area_and_is_not_switched_over():
    grid = two_areas()
    grid.set("grid", **FAILS)
    grid.set("other", failure_rate=0.5, repair_min=200)
    assert_f_and_p(grid, A=(0.1, 48), B=(0.5, 100))


def test_a_fault_at_an_infeeds_node_is_back_fed_from_the_other_area():
    grid = two_areas()
    grid.set("S", **FAILS)
    assert_f_and_p(grid, S=(0.1, 20), A=(0.1, 14), B=(0, 0))


def test_maintenance_of_an_infeeds_node_moves_its_area_to_the_other_infeed():
    grid = two_areas()
    grid.set("S", **A_TENTH_OF_THE_YEAR)
    grid.set("grid", **FAILS)
    grid.set("other", failure_rate=0.5, repair_min=200)
    assert_f_and_p(grid, S=(0.09, 43.2), A=(0.09 + 0.05, 43.2 + 10), B=(0.5, 100))


def area_features(outcome, normal):
    failure = outcome.event.failure
    topology = outcome.state.topology if outcome.state else normal
    isolated = topology.sections(failure.faulted)
    from_elsewhere = set()
    for name, infeed in topology.infeeds.items():
        own_reach = joined(topology.all_ends, [infeed], isolated | topology.out)
        lost = outcome.event.lost & topology.supply_area(name)
        from_elsewhere |= {outcome.outages[node].way for node in lost if ("node", node) not in own_reach}
    infeed_fails = failure.kind == "infeed"
    infeeds = normal.infeeds.values()
    return {
        **{f"{way} from another area": way in from_elsewhere for way in ("switch over", "switch over, remote")},
        "staged from another area": "staged switch over" in from_elsewhere,
        "isolated infeed is backed up": "switch over" in from_elsewhere and not isolated.isdisjoint(infeeds),
        "an infeed fails": infeed_fails,
        "an infeed loses more during work": infeed_fails and outcome.event.lost > normal.supply_area(failure.cause),
        "an infeed loses less during work": infeed_fails and outcome.event.lost < normal.supply_area(failure.cause),
        "ties closed for work on an infeed": not topology.out.isdisjoint(infeeds) and bool(outcome.state.ties),
        "two areas hit at once": sum(bool(outcome.event.lost & topology.supply_area(n)) for n in normal.infeeds) > 1,
        "three areas": len(infeeds) == 3,
    }


def test_random_grids_reach_every_rule():
    seeds_with = {}
    for seed in AREA_SEEDS:
        analysis = sure_answer(random_areas, seed)
        for outcome in analysis.outcomes:
            for feature, present in area_features(outcome, analysis.topology).items():
                seeds_with.setdefault(feature, set()).update([seed] if present else [])
    assert {feature: seeds for feature, seeds in seeds_with.items() if len(seeds) < 5} == {}
