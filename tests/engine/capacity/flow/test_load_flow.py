"""The load flow against power-grid-model, and its shortcuts against itself without them."""

import itertools
import random

import numpy as np
import pytest

from netrel.engine.capacity.flow import base_case, circuit
from netrel.engine.capacity.flow.base_case import BaseCase
from netrel.engine.capacity.flow.load_flow import solve
from netrel.engine.capacity.flow.unfolding import fold_all, include_branch, include_node
from netrel.engine.capacity.limits import LOW_VOLTAGE, NO_SOLUTION, OVERLOAD, WITHIN_LIMITS
from netrel.engine.topology import Topology
from netrel.graph import compiled
from tests.engine.capacity.cases import analysed, assert_same, electrified, is_limited, tight_substations
from tests.hand_grids import HandGrid, feeder
from tests.naive import topology as naive
from tests.naive.load_flow import LoadFlow
from tests.naive.switching import after_trip
from tests.random_areas import random_areas, random_mesh
from tests.random_grids import random_grid, to_network
from tests.random_towns import random_town


def base_of(tables, settings):
    network = to_network(tables, settings)
    return BaseCase(Topology(network.grid), network.settings.capacity)


def reference(tables, settings, switched=()):
    """Voltages by node and currents by branch, with these branches switched the other way."""
    names = {tables["branches"][number]["id"] for number in switched}
    was_open = {switch["branch"] for switch in tables["switches"] if switch.get("open")}
    branches = [row for row in tables["branches"] if (row["id"] in names) == (row["id"] in was_open)]
    state = after_trip(naive.Topology(tables | {"branches": branches, "switches": []}), frozenset())
    flow = LoadFlow(tables, settings["capacity"].get("infeed_voltage_pu", 1)).flow(state, state.nodes)
    voltages = [flow.voltages.get(row["id"], np.nan) for row in tables["nodes"]]
    return np.array(voltages), np.array([flow.currents.get(row["id"], 0) for row in tables["branches"]])


def assert_normal_state_agrees(tables, settings, links=None, tolerance=1e-8):
    base, (voltages, currents) = base_of(tables | (links or {}), settings), reference(tables, settings)
    assert base.is_solved.all()
    np.testing.assert_allclose(base.voltage, voltages, atol=tolerance, rtol=0)
    np.testing.assert_allclose(base.current, currents, atol=100 * tolerance, rtol=0)


def awkward_grid(seed):
    return electrified(random_grid, seed)


def awkward_areas(seed):
    return electrified(random_areas, seed)


@pytest.mark.parametrize("make", [random_town, random_mesh, awkward_grid, awkward_areas])
def test_the_normal_state_is_that_of_power_grid_model(make):
    for seed in range(20):
        assert_normal_state_agrees(*make(seed))


def test_a_lattice_is_that_of_power_grid_model():
    rng, places = random.Random(1), list(itertools.product(range(12), repeat=2))
    ends = [
        (one, other) for one, other in itertools.combinations(places, 2) if np.abs(np.subtract(one, other)).sum() == 1
    ]
    tables = {
        "nodes": [{"id": str(place), "kv": 10} for place in places],
        "branches": [
            {"id": f"{one}-{other}", "from": str(one), "to": str(other), "kind": "cable", "c_uf": 0.3}
            | {"r_ohm": rng.uniform(0.1, 1), "x_ohm": rng.uniform(0.1, 1)}
            for one, other in ends
        ],
        "switches": [],
        "loads": [{"id": str(one), "node": str(one), "p_kw": rng.uniform(0, 150), "q_kvar": 20} for one in places],
        "infeed": [{"id": "grid", "node": str((3, 4))}],
    }
    assert_normal_state_agrees(tables, {"capacity": {"max_loading_percent": 100}})


def test_a_link_without_impedance_is_the_limit_of_a_short_cable():
    grid = HandGrid(A=900, B=400, C=700)
    for name in ("SA", "SB", "BC"):
        grid.add_branch(name, r_ohm=len(grid.tables["branches"]) + 1, x_ohm=1)
    grid.add_branch("AB", kind="link", r_ohm=1e-4, x_ohm=1e-4)
    blank = [{key: row[key] for key in row if row["id"] != "AB" or "ohm" not in key} for row in grid.tables["branches"]]
    settings = {"capacity": {"max_loading_percent": 100}}
    assert_normal_state_agrees(grid.tables, settings, {"branches": blank}, tolerance=1e-6)


def solved_after(base, switched, unfolded=False):
    """The limit, and the voltages and currents of what was unfolded and has supply. The others are NaN."""
    own = base.circuit
    for node in range(len(own.node) if unfolded else 0):
        include_node(own, node)
    for branch in switched:
        include_branch(own, branch)
        own.branch[branch].state = circuit.OPEN if own.branch[branch].conducts else circuit.CLOSED
    limit = solve(own, True)
    voltages, currents = np.full(len(own.node), np.nan), np.full(len(own.branch), np.nan)
    nodes, branches = own.supplied[: own.counts[0].supplied], own.carrying[: own.counts[0].carrying]
    voltages[nodes], currents[branches] = np.abs(own.node.voltage[nodes]), own.branch.current[branches]
    fold_all(own)
    return limit, voltages, currents


def long_feeders():
    """Losses of several per cent, behind transformers weak enough for a back-feed to move the busbar's voltage."""
    tables, _ = tight_substations(1, count=2, feeders=4, main=10, spur=2)
    for branch in tables["branches"]:
        branch["rating_kva"] = 1e6
        if branch["kind"] == "cable":
            branch |= {"r_ohm": 8 * branch["r_ohm"], "x_ohm": 8 * branch["x_ohm"], "c_uf": 0.3}
        elif branch["kind"] == "transformer":
            branch |= {"r_ohm": 0.2, "x_ohm": 1.5}
    settings = {"capacity": {"max_loading_percent": 100, "min_voltage_pu": 0.6}}
    number = {row["id"]: at for at, row in enumerate(tables["branches"])}
    back_feeds = [(number[f"KS0F{feeder}N{at}"], number[f"S0F{feeder}tie"]) for feeder in (0, 1) for at in (0, 3, 7)]
    return tables, settings, [*back_feeds, (number["S0T1"],), (number["KS1F0N0"],)]


def largest_error_of_lumps(flipped=None):
    """Over the currents after each switching, against power-grid-model."""
    tables, settings, switchings = long_feeders()
    base, errors = base_of(tables, settings), []
    if flipped:
        for table, column in ((base.circuit.block, ""), (base.circuit.node, ""), (base.circuit.node, "normal_")):
            getattr(table, column + flipped)[:] *= -1
    for switched in switchings:
        _, voltages, currents = solved_after(base, switched)
        assert np.isnan(voltages).mean() > 0.25  # so much stayed folded
        expected_voltages, expected_currents = reference(tables, settings, switched)
        errors += [np.nanmax(np.abs(voltages - expected_voltages)), np.nanmax(np.abs(currents - expected_currents))]
    return max(errors)


# A lump may be off by 2e-6 of its load, and a transformer carries up to 5 MVA of them.
LUMP_TOLERANCE_PU = 1e-5


def test_with_lumps_the_flow_after_switching_is_that_of_power_grid_model():
    assert largest_error_of_lumps() < LUMP_TOLERANCE_PU


@pytest.mark.parametrize("flipped", ["lump_slope", "lump_curve"])
def test_that_tolerance_shows_a_flipped_sign_in_the_lumps(flipped):
    assert largest_error_of_lumps(flipped) > 5 * LUMP_TOLERANCE_PU


def one_opened_and_one_closed(base, rng):
    conducts = base.circuit.branch.conducts
    return [rng.choice(np.flatnonzero(some).tolist()) for some in (conducts, ~conducts) if some.any()]


@pytest.mark.parametrize("make", [random_town, random_mesh, awkward_grid])
def test_lumps_give_the_flow_and_the_limit_of_all_unfolded(make):
    folded = limited = 0
    for seed in range(15):
        tables, settings = make(seed)
        base, rng = base_of(tables, settings), random.Random(seed)
        for _ in range(3):
            switched = one_opened_and_one_closed(base, rng)
            limit, voltages, currents = solved_after(base, switched)
            whole_limit, whole_voltages, whole_currents = solved_after(base, switched, unfolded=True)
            assert limit.kind == whole_limit.kind, seed
            if limit.kind != NO_SOLUTION:
                assert np.nanmax(np.abs(voltages - whole_voltages), initial=0) < 1e-6, seed
                assert np.nanmax(np.abs(currents - whole_currents), initial=0) < 2e-5, seed
                folded += (np.isnan(currents) & ~np.isnan(whole_currents)).any()
                limited += limit.kind != WITHIN_LIMITS
    assert folded > 15
    assert limited > 3


@pytest.mark.parametrize("kind", [OVERLOAD, LOW_VOLTAGE])
def test_a_lump_that_hides_a_limit_is_unfolded(kind, monkeypatch):
    """Losing SA2 lowers A from 0.990 to 0.980 pu, and C from 0.980 to 0.969, where 1000 kW draws 1032 kVA for 1021."""
    monkeypatch.setattr(base_case, "LUMP_ERROR", 1)  # or the lump would be unfolded for its accuracy
    grid = HandGrid(C=1000)
    for name, r_ohm in (("SA1", 2), ("SA2", 2), ("AB", 0.01), ("BC", 1)):
        grid.add_branch(name, r_ohm=r_ohm)
    limits = {"max_loading_percent": 100}
    limit, voltages, _ = solved_after(base_of(grid.tables, {"capacity": limits}), [1])
    assert (limit.kind, np.isnan(voltages).tolist()) == (WITHIN_LIMITS, [False, False, True, True])
    if kind == OVERLOAD:
        grid.set("BC", rating_kva=1026)
    else:
        limits["min_voltage_pu"] = 0.975
    node_c, branch_bc = 3, 4 + 3
    limit = solved_after(base_of(grid.tables, {"capacity": limits}), [1])[0]
    assert limit == (kind, branch_bc if kind == OVERLOAD else node_c)


def test_a_radial_grid_has_room_for_the_loop_that_naming_a_bottleneck_closes():
    """The way back is a weak tie over the unused station Z. The dark feeder has an open point of its own, A to D."""
    grid = feeder("ABCD", fault="SA")
    grid.add_tie("AD")
    grid.add_tie("SZ", rating_kva=100)
    grid.add_tie("ZA")
    assert grid.column("d_min", {"max_loading_percent": 100}) == [560] * 4


def work(results):
    return sum(int(result.workings.evaluation.capacity.base.circuit.counts[0].work) for result in results)


@pytest.fixture(scope="module")
def grids_and_results():
    grids = [*map(random_town, range(8100, 8120)), *map(random_mesh, range(6100, 6110)), tight_substations(1)]
    results = [analysed(*grid) for grid in grids]
    assert sum(map(is_limited, results)) > 20
    return grids, results


def test_the_figures_are_the_same_without_lumps(grids_and_results, monkeypatch):
    monkeypatch.setattr(base_case, "_MOST_SHIFT_PU", -1)
    grids, results = grids_and_results
    unfolded = [analysed(*grid) for grid in grids]
    for number, pair in enumerate(zip(results, unfolded, strict=True)):
        assert_same(*pair, number)
    assert work(unfolded) > work(results)


def test_the_figures_are_the_same_without_rough_solutions(grids_and_results, monkeypatch):
    monkeypatch.setattr(circuit, "ROUGH_TOLERANCE_PU", 0)
    for number, (grid, result) in enumerate(zip(*grids_and_results, strict=True)):
        exact = analysed(*grid)
        assert exact.workings.evaluation.capacity.base.circuit.counts[0].rough_tolerance_pu == 0
        assert_same(result, exact, number)


def test_interpreted_code_gives_the_figures_of_compiled_code(grids_and_results, monkeypatch):
    monkeypatch.setattr(compiled, "INTERPRETED_ITEMS", np.inf)
    monkeypatch.setattr(circuit.load_flow_kernel, "expect", lambda _: None)
    monkeypatch.setattr(compiled, "_compile", None)
    cases = [case for case in zip(*grids_and_results, strict=True) if is_limited(case[1])]
    for grid, result in sorted(cases, key=lambda case: work(case[1:]))[:5]:
        assert_same(result, analysed(*grid))
