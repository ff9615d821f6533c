"""`reanalyse` against `analyse`, which takes nothing over and uses one core."""

import gc
import pickle
import random
import weakref

import numpy as np
import pandas as pd
import pytest

import netrel
from netrel.engine.capacity.flow.circuit import load_flow_kernel
from netrel.engine.capacity.search import running
from netrel.graph import compiled
from netrel.results.reanalysis import reanalyse
from tests.engine.capacity.cases import electrified, is_limited, tight_substations
from tests.random_areas import random_areas
from tests.random_grids import to_network
from tests.random_options import random_limited_grid
from tests.thorough import seeds

LEVELS = [{"share": 0.3, "load": 1}, {"share": 0.7, "load": 0.85}]


@pytest.fixture(autouse=True)
def searched(monkeypatch):
    """How many cases each run of the search was given."""
    load_flow_kernel.expect(compiled.INTERPRETED_ITEMS)
    counts, work_through = [], running.SearchRun.work_through

    def counting(self, numbers):
        counts.append(len(numbers))
        work_through(self, numbers)

    monkeypatch.setattr(running.SearchRun, "work_through", counting)
    return counts


def substations(seed=1, **settings):
    tables, given = tight_substations(seed, count=7, feeders=4, main=3)
    return to_network(tables, given).replace(settings=settings)


def edited(network, **changes):
    return netrel.apply_scenario(network, netrel.Scenario("edit", **changes))


def with_load(network, p_kw, row=0):
    return edited(network, change={"loads": [{"id": network.ids("loads")[row], "p_kw": p_kw}]})


def random_edit(rng, network, name):
    def some(table):
        return rng.choice(network.ids(table).tolist())

    def switch(**cells):
        return {"change": {"switches": [{"id": some("switches"), **cells}]}}

    open_point = rng.choice(network.ids("switches")[network.grid.switch_open].tolist() or [some("switches")])
    one, other = some("loads"), some("loads")
    one, other = network.loads.set_index("id")["node"][[one, other]]
    cable = {"id": name, "from": one, "to": other, "r_ohm": 0.2, "x_ohm": 0.1, "rating_kva": 400}
    cable |= {"failure_rate": 0.1, "repair_min": 300}
    ends = [{"branch": name, "node": node, "kind": "load_switch", "open": node == one} for node in (one, other)]
    station = {"nodes": [{"id": name, "kv": 10}], "loads": [{"id": name, "node": name, "p_kw": 90}]}
    return rng.choice(
        [
            switch(open=True),
            switch(kind="breaker"),
            switch(remote_control=True),
            {"change": {"switches": [{"id": open_point, "open": False}]}},
            {"change": {"switches": [{"id": open_point, "remote_control": True}]}},
            {"move": {"open_points": [{"id": some("switches")}]}},
            {"add": {"branches": [cable], "switches": ends}},
            {"add": station | {"branches": [cable | {"to": name}]}},
            {"add": {"generators": [{"id": name, "node": one, "p_kw": 150}]}},
            {"change": {"loads": [{"id": some("loads"), "p_kw": rng.choice([0, 40, 250])}]}},
            {"change": {"loads": [{"id": some("loads"), "customers": 999}]}},
            {"change": {"branches": [{"id": some("branches"), "rating_kva": rng.choice([300, 5000])}]}},
            {"remove": {"branches": [some("branches")]}},
            {"remove": {"switches": [some("switches")]}},
            {"settings": {"capacity": {"max_loading_percent": rng.choice([90, 120])}}},
            {"settings": {"restoration": {"staged": rng.random() < 0.5, "emergency_max_kva": rng.choice([0, 250])}}},
        ]
    )


def assert_same(result, expected):
    for table in ("nodes", "causes", "bottlenecks"):
        pd.testing.assert_frame_equal(getattr(result, table), getattr(expected, table), check_exact=True)
    np.testing.assert_array_equal(*(one.workings.evaluation.effects.in_doubt for one in (result, expected)))


def follow_random_edits(network, seed, count):
    """Each edit is to the last grid or to an earlier one, as after an undo."""
    rng = random.Random(seed)
    try:
        results = [netrel.analyse(network)]
    except netrel.InputError:
        return
    for number in range(count):
        start = rng.choice([results[-1], rng.choice(results)]).network
        try:
            changed = edited(start, **random_edit(rng, start, f"new {number}"))
            expected = netrel.analyse(changed)
        except netrel.InputError:
            continue
        results.append(reanalyse(changed, [results[-1], results[0]]))
        assert_same(results[-1], expected)


@pytest.mark.parametrize("seed", seeds(0, 4, thorough=80))
def test_random_edits_of_substations(seed):
    settings = [
        {},
        {"restoration": {"staged": True, "emergency_max_kva": 250}},
        {"capacity": {"levels": LEVELS}},
        {"data": {"default_switch": "load_switch"}},
    ][seed % 4]
    network = substations(seed, **settings)
    switches = network.switches
    if "data" in settings:
        network = network.replace(switches=switches[switches["open"] | (switches["kind"] != "load_switch")])
    if "restoration" in settings:
        is_remote = (switches["kind"] == "breaker") | (np.arange(len(switches)) % 3 == 0)
        network = network.replace(switches=switches.assign(remote_control=is_remote, remote_signal=is_remote))
    assert is_limited(netrel.analyse(network))
    follow_random_edits(network, seed, 10)


@pytest.mark.parametrize("seed", seeds(0, 4, thorough=300))
def test_random_edits_of_awkward_grids(seed):
    tables, settings = random_limited_grid(seed) if seed % 2 else electrified(random_areas, seed)
    if tables.get("loads") and tables.get("switches"):
        follow_random_edits(to_network(tables, settings), seed, 5)


def count_searches(searched, network, earlier):
    searched.clear()
    result = reanalyse(network, earlier)
    count = sum(searched)
    assert_same(result, netrel.analyse(network))
    return count


@pytest.mark.parametrize("capacity", [{}, {"levels": LEVELS}])
def test_only_the_edited_substation_and_its_neighbours_are_searched(searched, capacity):
    network = substations(capacity=capacity)
    base, changed = netrel.analyse(network), with_load(network, 220)
    assert 0 < count_searches(searched, changed, [base]) < 0.5 * count_searches(searched, changed, [])


def test_other_restoration_times_need_no_search(searched):
    network = substations()
    slower = network.replace(settings={"restoration": {"crew_min": 77}})
    assert count_searches(searched, slower, [netrel.analyse(network)]) == 0


def test_what_was_taken_over_is_handed_on(searched):
    network = substations()
    changed = with_load(network, 220)
    assert count_searches(searched, changed, [reanalyse(changed, [netrel.analyse(network)])]) == 0


def test_each_earlier_result_gives_what_it_can(searched):
    network = substations()
    earlier = [netrel.analyse(with_load(network, 220, row)) for row in (0, 40)]
    assert count_searches(searched, network, earlier) < count_searches(searched, network, earlier[:1]) / 2


def test_a_fault_that_trips_the_infeed_sees_an_edit_in_any_region():
    """S3F0 is overloaded without its generator, which a refusal at S0 takes out. Its far end then needs the tie."""
    pair = {"id": "G", "node": "S3F0N0", "p_kw": 300}
    refusing = {
        "loads": [{"id": "S3F0N2", "p_kw": 20, "q_kvar": 0}],
        "switches": [{"id": "S0supply@grid", "refusal": 0.5}],
        "branches": [{"id": "S0supply", "failure_rate": 1, "repair_min": 100}],
    }
    network = edited(substations(), add={"generators": [pair], "loads": [pair]}, change=refusing)
    tie = [{"id": name, "remote_control": True} for name in network.ids("switches") if name.startswith("S3F0tie")]
    changed = edited(network, change={"switches": tie})
    results = reanalyse(changed, [netrel.analyse(network)]), netrel.analyse(changed)
    misses = (one.workings.evaluation.capacity.searches.outcomes["misses"] for one in results)
    np.testing.assert_array_equal(*misses)


def test_results_that_are_of_no_use_do_no_harm(searched):
    network = substations()
    unchecked = network.replace(settings={"capacity": {"max_loading_percent": None}})
    shuffled = network.replace(**{name: getattr(network, name)[::-1] for name in ("nodes", "branches")})
    others = [netrel.analyse(one) for one in (unchecked, shuffled, to_network(*tight_substations(2)))]
    others.append(pickle.loads(pickle.dumps(netrel.analyse(network))))
    assert count_searches(searched, network, others) == count_searches(searched, network, [])
    assert_same(reanalyse(unchecked, others), others[0])


def test_several_cores_give_the_same(monkeypatch):
    network = substations()
    expected, used = netrel.analyse(network), set()
    restore_cases = running.restore_cases

    def noting_tables(numbers, cases, circuit, *others):
        used.add(id(circuit))
        return restore_cases(numbers, cases, circuit, *others)

    monkeypatch.setattr("os.cpu_count", lambda: 3)
    monkeypatch.setattr(running, "_CASES_FOR_A_THREAD", 7)
    monkeypatch.setattr(running, "restore_cases", noting_tables)
    assert_same(reanalyse(network, []), expected)
    assert len(used) == 3


def test_an_earlier_result_is_neither_changed_nor_kept():
    network = substations()
    base = netrel.analyse(network)
    check = base.workings.evaluation.capacity
    outcomes = check.searches.outcomes.copy()
    spur = {"id": "spur", "from": "S0F0N0", "to": "new", "r_ohm": 0.1, "x_ohm": 0.1}
    result = reanalyse(edited(network, add={"nodes": [{"id": "new", "kv": 10}], "branches": [spur]}), [base])
    np.testing.assert_array_equal(check.searches.outcomes, outcomes)
    assert_same(base, netrel.analyse(network))

    watched = [weakref.ref(one) for one in (base, check, check.topology, check.searches.outcomes)]
    del base, check
    gc.collect()
    assert [one() for one in watched] == [None] * 4
    assert is_limited(result)


def test_a_grid_without_a_load_flow_gives_the_same_error():
    network = substations()
    overloaded = with_load(network, 1e7)
    with pytest.raises(netrel.InputError, match="does not converge") as expected:
        netrel.analyse(overloaded)
    with pytest.raises(netrel.InputError) as error:
        reanalyse(overloaded, [netrel.analyse(network)])
    assert error.value.problems == expected.value.problems
