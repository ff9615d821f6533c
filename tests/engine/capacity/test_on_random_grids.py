"""The capacity check on random grids: against pandapower, and against itself without its shortcuts."""

import math
import random

import numpy as np
import pandapower as pp
import pytest

import netrel
from netrel.engine.capacity import local_flows
from netrel.engine.capacity.bounds import Bounds
from netrel.engine.failures import every_failure
from netrel.engine.maintenance import states as maintenance_state
from netrel.engine.restoration.pickup import DARK, NORMAL
from tests.random_grids import random_grid, random_operated_grid, to_network

INDICES = ["f_per_year", "p_min_per_year"]
KV = 10


def electrified(seed, make=random_grid):
    """A random grid whose ratings and voltage limit bite now and then, with generation in some."""
    tables, settings = make(seed)
    rng = random.Random(seed)
    scale, generates = rng.choice([0.1, 0.4, 1]), rng.random() < 0.4
    for node in tables["nodes"]:
        node["kv"] = KV
    for branch in tables["branches"]:
        branch |= {"r_ohm": scale * rng.uniform(0.1, 1.2), "x_ohm": scale * rng.uniform(0.05, 0.8)}
        branch |= {"rating_kva": rng.choice([1000, 2000, 3000, 5000, 9000])}
        if seed % 4 == 0 and branch["kind"] == "transformer":
            branch["voltage_ratio"] = rng.choice([0.98, 1.02])
    for load in tables["loads"]:
        load["peak_kw"] = load["p_kw"] * rng.choice([1, 1.5])
    tables["generators"] = [
        {"id": node["id"], "node": node["id"], "p_kw": rng.choice([200, 900]), "q_kvar": rng.choice([-100, 0, 100])}
        for node in tables["nodes"]
        if generates and rng.random() < 0.3
    ]
    capacity = {"max_loading_percent": rng.choice([100, 130]), "min_voltage_pu": rng.choice([0.9, 0.95])}
    return tables, settings | {"capacity": capacity}


def analysed(tables, settings):
    try:
        return netrel.analyse(to_network(tables, settings))
    except netrel.InputError as error:
        assert "does not converge in the normal state" in str(error)
        return None


def assert_same(result, other):
    nodes = [one.nodes.set_index("node").sort_index()[INDICES] for one in (result, other)]
    np.testing.assert_allclose(*nodes, rtol=1e-9, atol=1e-12)


class WholeGrid:
    """The whole grid in pandapower, switched as the engine says."""

    def __init__(self, network):
        self.grid = grid = network.grid
        self.net = net = pp.create_empty_network()
        pp.create_buses(net, grid.node_count, KV)
        pp.create_ext_grid(net, grid.infeed_node)
        nodes = range(grid.node_count)
        pp.create_loads(net, nodes, grid.node_peak_kw / 1e3, grid.node_peak_kvar / 1e3)
        pp.create_sgens(net, nodes, grid.node_generation_kw / 1e3, grid.node_generation_kvar / 1e3)
        rated_ka = grid.branch_rating_kva / 1e3 / KV / math.sqrt(3)
        ends = grid.branch_from, grid.branch_to
        pp.create_lines_from_parameters(net, *ends, 1, grid.branch_r_ohm, grid.branch_x_ohm, 0, rated_ka)

    def solve(self, conducts, idle=()):
        self.net.line["in_service"] = conducts
        self.net.sgen["in_service"] = ~np.isin(np.arange(self.grid.node_count), list(idle))
        pp.runpp(self.net, numba=False, init="flat", calculate_voltage_angles=False)
        return self.net.res_line["loading_percent"].fillna(0).to_numpy(), self.net.res_bus["vm_pu"].to_numpy()


def restored_states(result):
    """For each distinct final or staged state: the branches that conduct, the lost nodes and the supplied ones."""
    evaluation = result.workings.evaluation
    topology, events, failures = evaluation.topology, evaluation.outages.events, every_failure(result.network.grid)
    grid, section_of, seen = topology.grid, topology.sections.of_element, set()
    for cause, trip in set(zip(events.cause[:-1].tolist(), events.trip[:-1].tolist(), strict=True)):
        isolated = {section_of[element] for element in (failures.first[cause], failures.second[cause]) if element >= 0}
        tripped = [group for group in evaluation.trips.groups[trip] if group >= 0]
        restorer = evaluation.capacity.restorer
        restoration = restorer.restore(isolated, tripped, staged=False)
        pickup = restoration.final
        supply = np.array([pickup.supply.get(section, NORMAL) for section in topology.sections.of_node])
        supply[(supply == NORMAL) & ~topology.live_nodes] = DARK
        conducts = topology.conducts & (supply[grid.branch_from] == supply[grid.branch_to])
        conducts &= (supply[grid.branch_from] != DARK) & ~np.isin(section_of[grid.node_count :], list(isolated))
        conducts[[branch for branch, *_ in pickup._held]] = False
        conducts[list(pickup.tie_nodes)] = True
        idle = restorer.idle_generators(tripped)
        if (conducts.tobytes(), idle) not in seen and supply[grid.infeed_node] != DARK:
            seen.add((conducts.tobytes(), idle))
            yield conducts, idle, supply != DARK, restoration


def test_every_accepted_state_is_within_limits_in_pandapower(monkeypatch):
    monkeypatch.setattr(local_flows, "FEWEST_LUMPED_NODES", 0)  # or these small grids would hardly have a lump
    states = limited = over_ties = 0
    for seed in (seed for seed in range(1, 170) if seed % 4):
        tables, settings = electrified(seed)
        result = analysed(tables, settings)
        if not result:
            continue
        whole, limits = WholeGrid(result.network), settings["capacity"]
        normal_loading, normal_voltage = whole.solve(result.workings.topology.conducts)
        most = np.where(
            normal_loading > limits["max_loading_percent"], normal_loading * 1.02, limits["max_loading_percent"]
        )
        least = np.where(normal_voltage < limits["min_voltage_pu"], normal_voltage - 0.005, limits["min_voltage_pu"])
        for number, (conducts, idle, supplied, restoration) in enumerate(restored_states(result)):
            if number % 8 and not restoration.limits and not (restoration.final.tie_nodes and number % 2):
                continue  # pandapower is slow, so the plainer states are sampled
            if (
                restoration.depends_on_trip
                and NORMAL not in restoration.final.supply.values()
                and not restoration.final.tie_nodes
            ):
                continue  # nothing was restored
            loading, voltage = whole.solve(conducts, idle)
            assert (~np.isnan(voltage) == supplied).all(), seed
            assert (loading <= most * 1.001).all(), seed
            low_before_restoring = list(restoration.final._low_already)
            assert set(np.flatnonzero(voltage < least - 1e-4)) <= set(low_before_restoring), seed
            states, limited, over_ties = (
                states + 1,
                limited + bool(restoration.limits),
                over_ties + bool(restoration.final.tie_nodes),
            )
    assert min(states // 5, limited, over_ties) > 80


@pytest.mark.parametrize("make", [random_grid, random_operated_grid])
@pytest.mark.parametrize("with_proofs", [True, False])
def test_limits_far_out_of_reach_change_nothing(make, with_proofs, monkeypatch):
    if not with_proofs:
        without_proofs(monkeypatch)
    for seed in range(30):
        tables, settings = electrified(seed, make)
        for branch in tables["branches"]:
            branch["r_ohm"] /= 100
            branch["x_ohm"] /= 100
            branch.pop("voltage_ratio", None)
        far = netrel.analyse(to_network(tables, settings | {"capacity": {"max_loading_percent": 1e5}}))
        assert_same(far, netrel.analyse(to_network(tables, settings | {"capacity": {}})))
        assert far.bottlenecks.empty


def without_proofs(monkeypatch):
    monkeypatch.setattr(Bounds, "allows_restoring_around", lambda *_: False)
    monkeypatch.setattr(Bounds, "spares_normal_supply", lambda *_: False)
    monkeypatch.setattr(maintenance_state.Reach, "causes", lambda self, *_: self._is_single)


@pytest.mark.parametrize("make", [random_grid, random_operated_grid])
def test_skipping_what_is_proven_safe_changes_nothing(make, monkeypatch):
    grids = [electrified(seed, make) for seed in range(60 if make is random_grid else 25)]
    quick = [analysed(*grid) for grid in grids]
    without_proofs(monkeypatch)
    for grid, result in zip(grids, quick, strict=True):
        if result:
            assert_same(result, analysed(*grid))


@pytest.mark.parametrize("seed", range(25))
def test_row_order_changes_nothing_and_bottlenecks_add_up(seed):
    tables, settings = electrified(seed, random_operated_grid if seed % 2 else random_grid)
    result = analysed(tables, settings)
    shuffled = analysed({name: random.Random(seed).sample(rows, len(rows)) for name, rows in tables.items()}, settings)
    assert bool(result) == bool(shuffled)
    if result:
        assert_same(result, shuffled)
        unlimited = netrel.analyse(to_network(tables, settings | {"capacity": {}}))
        total = result.summary["nge_kwh_per_year"]
        assert result.causes["nge_kwh_per_year"].sum() == pytest.approx(total)
        if not result.network.grid.element_maintenance_share.any():
            extra = total - unlimited.summary["nge_kwh_per_year"]
            assert result.bottlenecks["nge_kwh_per_year"].sum() == pytest.approx(extra, abs=1e-6)
