"""The search against trying everything, and each of its shortcuts against the same code without it."""

import csv
import itertools
import math
import random
from pathlib import Path

import pytest

import netrel
from netrel.planning.suggest.kinds import IN_ALL, KINDS
from netrel.planning.suggest.search import offers, order, trials
from netrel.planning.suggest.search.exact import additive, every_plan
from tests.planning.exhaustive import MEASURE_PRICES, best_nge, nge, small_town, varied_town
from tests.planning.suggest.helpers import STAGED, built, final, gains_of, some_of_each_kind
from tests.planning.two_areas import town_in_areas
from tests.random_grids import random_operated_grid, to_network
from tests.thorough import THOROUGH, seeds

OPTIMA = Path(__file__).parents[4] / "shared" / "samples" / "switch_placement"
STEPS = ("signal", "crew", "locate", "isolate", "switch_in", "switch_over")


@pytest.fixture
def on_excerpts(monkeypatch):
    monkeypatch.setattr(trials, "MOST_ELEMENTS_TAKEN_WHOLE", 0)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", IN_ALL)
def test_the_first_pick_is_that_of_an_exhaustive_search(kind, seed, monkeypatch):
    if seed and kind == "tie" and not THOROUGH:
        pytest.skip("only with NETREL_THOROUGH=1")
    network = small_town(seed, **STAGED)
    best = best_nge(network, kind, 1)
    assert best < nge(network)
    proven = netrel.suggest(network, kind, 1)
    assert final(proven) == pytest.approx(best, rel=1e-9) and proven.summary["proven_best"]
    monkeypatch.setattr(trials, "MOST_ELEMENTS_TAKEN_WHOLE", 0)
    found = netrel.suggest(network, kind, 1)
    assert final(found) == pytest.approx(best, rel=1e-9) and not found.summary["proven_best"]


@pytest.mark.parametrize("seed", seeds(0, 1, 8))
@pytest.mark.parametrize("kinds", [*([kind] for kind in KINDS), ["open_point", "remote", "tie", "indicator"]], ids=str)
def test_the_search_finds_what_trying_every_plan_does(kinds, seed, monkeypatch):
    town = varied_town(seed, 2, 3, bool(seed & 1), kinds == ["reinforce"], costs={"measures": MEASURE_PRICES})
    asked = {"measure": kinds, "count": 3, "budget": 9000 if kinds[1:] else None}
    monkeypatch.setattr(additive, "adds_up", lambda _: False)
    monkeypatch.setattr(every_plan, "WORK_FOR_EVERY_PLAN", math.inf)
    best = final(netrel.suggest(town, **asked))
    monkeypatch.setattr(every_plan, "WORK_FOR_EVERY_PLAN", 0)
    assert final(netrel.suggest(town, **asked)) == pytest.approx(best, rel=1e-9)


def assert_estimates_are_exact(network, kinds, figure=nge, count=4):
    gains = gains_of(network, kinds)
    candidates, before = gains.candidates, figure(network)
    plans = [frozenset([number]) for number in some_of_each_kind(candidates, count)]
    assert {candidates.measures[min(plan)].kind for plan in plans} == set(kinds)
    plans += [one | other for one, other in zip(plans[::2], plans[::-2], strict=False)]
    viable = [(plan, gain) for plan, gain in zip(plans, gains.of(plans), strict=True) if gain > -math.inf]
    assert viable
    for plan, gain in viable:
        assert gain == pytest.approx(before - figure(built(network, candidates.changes(plan))), abs=2e-9 * before)


def test_gains_on_excerpts_equal_full_runs(on_excerpts):
    restoration = {"staged": True, "narrow_search": True}
    kinds = [kind for kind in KINDS if kind != "reinforce"]
    assert_estimates_are_exact(varied_town(3, feeders=4, restoration=restoration), kinds, count=2)


def test_gains_across_supply_areas_equal_full_runs(on_excerpts):
    assert_estimates_are_exact(town_in_areas(small_town(3, 4, 3, **STAGED), 1, 2), IN_ALL)


def test_a_common_cause_counts_in_an_excerpt(on_excerpts):
    town = small_town(2, 3, 3)
    trench = {"id": "trench", "first": "bus-F0S1", "second": "bus-F1S1", "failure_rate": 0.5, "repair_min": 900}
    town = netrel.apply_scenario(town, netrel.Scenario("trench", add={"common_causes": [trench]}))
    assert_estimates_are_exact(town, ["breaker"])
    assert final(netrel.suggest(town, "tie", 1)) < nge(town) / 2


@pytest.mark.parametrize("seed", seeds(2000, 10, 100))
def test_a_small_grid_is_weighed_as_the_plan_file_will_be(seed):
    tables, settings = random_operated_grid(seed)
    for number, node in enumerate(tables["nodes"]):
        node |= {"x": 300 * number, "y": 700 * (number % 3)}
    network = to_network(tables, settings)
    gains = gains_of(network, list(KINDS))
    candidates, base = gains.candidates, netrel.analyse(network).summary
    key = "nge_kwh_per_year" if base["p_kw"] else "saidi_min"
    for number in some_of_each_kind(candidates, 1):
        plan = frozenset([number, *candidates.follow_ups(number)[-1:]])
        after = built(network, candidates.changes(plan))
        assert gains.of([plan]) == pytest.approx([base[key] - netrel.analyse(after).summary[key]], abs=1e-8 * base[key])
        assert not any("CUTS OFF" in notice.text or "CLOSES" in notice.text for notice in after.notices)


def test_a_sample_along_long_feeders_finds_what_trying_all_does(monkeypatch, on_excerpts):
    town = small_town(5, 2, 20, suggest={"effort": 0.1}, **STAGED)
    monkeypatch.setattr(offers, "WORK_FOR_A_DISTRICT", math.inf)
    of_all = final(netrel.suggest(town, "station", 1))
    monkeypatch.setattr(offers, "WORK_FOR_A_DISTRICT", 1)
    monkeypatch.setattr(offers, "_LEAST_WORK_FOR_ALL", 1)
    assert final(netrel.suggest(town, "station", 1)) == pytest.approx(of_all)


def test_remote_control_that_only_pays_together(on_excerpts):
    town = varied_town(0, 2, 4, is_remote=False, **STAGED)
    price = 1.01 * (nge(town) - best_nge(town, "remote", 1))
    one_year = {"per_kwh": 1, "horizon_years": 1, "discount_rate": 0, "measures": {"remote": price}}
    town = town.replace(settings={"costs": one_year})
    assert netrel.suggest(town, "remote", 1).steps.empty
    steps = netrel.suggest(town, "remote", 3).steps
    assert steps["npv"].iloc[0] < 0 < steps["npv"].sum()
    assert "bus" in steps["station"].tolist()


def tree(seed, size=7, minutes=0):
    """Only nodes fail. Every end is solid but the feeder's first."""
    rng = random.Random(seed)
    parent = {node: rng.randrange(max(node - 3, 1), node) if node > 1 else 0 for node in range(1, size + 1)}
    rate, p_kw = ({node: rng.uniform(*span) for node in parent} for span in ((0.01, 0.3), (10, 500)))
    tables = {
        "nodes": [{"id": "0"}, *({"id": str(node), "failure_rate": rate[node], "repair_min": 60} for node in parent)],
        "branches": [{"id": f"to {node}", "from": str(up), "to": str(node)} for node, up in parent.items()],
        "switches": [{"id": "Q", "branch": "to 1", "node": "0", "kind": "breaker"}],
        "loads": [{"id": str(node), "node": str(node), "p_kw": p_kw[node]} for node in parent],
        "infeed": [{"id": "grid", "node": "0"}],
    }
    times = {f"{step}{how}_min": minutes for step in STEPS for how in ("", "_remote")}
    return to_network(tables, {"restoration": times | {"emergency_max_kva": 0}}), parent, rate, p_kw


@pytest.mark.parametrize("seed", seeds(0, 3, 40))
def test_breakers_in_a_tree_are_placed_exactly(seed, monkeypatch):
    """A fault takes out all below the nearest breaker above it, for an hour."""
    network, parent, rate, p_kw = tree(seed, 11)

    def path(node):
        return [node, *path(parent[node])] if node else []

    def nge_with(breakers):
        tops = {node: next(one for one in path(node) if one in (1, *breakers)) for node in parent}
        return sum(rate[node] * p_kw[other] for node in parent for other in parent if tops[node] in path(other))

    monkeypatch.setattr(order, "MOST_TRIED_FOR_A_PLACE", 2)
    for count in (2, 5):
        suggestion = netrel.suggest(network, "breaker", count)
        assert final(suggestion) == pytest.approx(min(map(nge_with, itertools.combinations(parent, count))))
        assert "dynamic programme" in suggestion.summary["proof"]
        assert suggestion.steps["nge_gain_kwh_per_year"].iloc[0] == suggestion.steps["nge_gain_kwh_per_year"].max()


@pytest.mark.parametrize("change", [{"locate": "binary"}, {"locate_remote_min": 1}, {"emergency_max_kva": 250}])
def test_no_proof_is_claimed_where_more_than_the_nearest_breaker_counts(change, on_excerpts):
    network = tree(1, minutes=10)[0]
    assert netrel.suggest(network, "breaker", 2).summary["proven_best"]
    assert not netrel.suggest(network.replace(settings={"restoration": change}), "breaker", 2).summary["proven_best"]


@pytest.mark.skipif(not OPTIMA.is_dir(), reason="the samples are not beside the checkout")
def test_the_published_optima():
    """Usberti and others, 2023. The benchmark has all twenty."""
    for row in list(csv.DictReader((OPTIMA / "optima.csv").read_text().splitlines()))[:13:4]:
        suggestion = netrel.suggest(netrel.read(OPTIMA / row["grid"]), "breaker", int(row["breakers"]))
        assert final(suggestion) == pytest.approx(float(row["nge_kwh_per_year"]), abs=0.005)


@pytest.mark.parametrize("asked", [{"budget": 9000}, {"count": 2}, {"target_saidi_min": 16.5}])
def test_the_knapsack_of_replacements_is_the_best_of_every_plan(asked, monkeypatch):
    town = varied_town(1, 4, 4, costs={"measures": MEASURE_PRICES})
    proven = netrel.suggest(town, "replace", **asked)
    assert "add up" in proven.summary["proof"] and len(proven.steps) > 1
    monkeypatch.setattr(additive, "adds_up", lambda _: False)
    tried = netrel.suggest(town, "replace", **asked)
    assert "every possible plan" in tried.summary["proof"] and tried.plan == proven.plan
