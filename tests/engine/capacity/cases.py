"""Grids, comparisons and the replay of an explanation, for the tests of the shortcuts."""

import random
from typing import NamedTuple

import numpy as np

import netrel
from netrel.engine.capacity.flow.circuit import load_flow_kernel
from netrel.graph import compiled
from tests.engine.substations import substations
from tests.naive.capacity import Capacity
from tests.naive.load_flow import LoadFlow
from tests.naive.switching import after_trip
from tests.naive.topology import Topology, nodes_among, sides
from tests.random_grids import to_network

INDICES = ["f_per_year", "p_min_per_year"]
SWITCHING_PHASES = (1, 2)


def analysed(tables, settings):
    """With the compiled load flow, which is the quicker over many small grids."""
    load_flow_kernel.expect(compiled.INTERPRETED_ITEMS)
    return netrel.analyse(to_network(tables, settings))


def figures(result):
    return result.nodes.set_index("node").sort_index()[INDICES].to_numpy()


def assert_same(result, other, seed=None):
    np.testing.assert_allclose(figures(result), figures(other), rtol=1e-9, atol=1e-10, err_msg=f"seed {seed}")


def nge(result):
    return result.summary["nge_kwh_per_year"]


def is_limited(result):
    return bool(len(result.workings.evaluation.effects.shares.event))


def has_notice(result, words):
    return any(words in notice.text for notice in result.notices)


def electrified(make, seed):
    """A random grid whose ratings and voltage limit bite now and then, with generation in some."""
    tables, settings = make(seed)
    rng = random.Random(seed)
    scale, generates = rng.choice([0.1, 0.4]), rng.random() < 0.4
    for node in tables["nodes"]:
        node["kv"] = 10
    for branch in tables["branches"]:
        branch |= {"r_ohm": scale * rng.uniform(0.1, 1.2), "x_ohm": scale * rng.uniform(0.05, 0.8)}
        branch |= {"rating_kva": rng.choice([1000, 2000, 3000, 5000, 9000]), "c_uf": rng.choice([0, 0, 1, 4])}
        if branch["kind"] == "transformer":
            branch["voltage_ratio"] = rng.choice([0.98, 1, 1.02])
    for load in tables["loads"]:
        load["peak_kw"] = load["p_kw"] * rng.choice([1, 1.5])
    tables["generators"] = [
        {"id": node["id"], "node": node["id"], "p_kw": rng.choice([200, 900]), "q_kvar": rng.choice([-100, 0, 100])}
        for node in tables["nodes"]
        if generates and rng.random() < 0.3
    ]
    capacity = {"max_loading_percent": rng.choice([100, 130]), "min_voltage_pu": rng.choice([0.9, 0.95])}
    return tables, settings | {"capacity": capacity}


def tight_substations(seed, count=2, feeders=4, main=6, spur=0):
    """Cables that carry about one and a half feeders, and transformers that carry little more than their substation."""
    tables = substations(count, feeders, main, spur, seed)
    feeder_kva = 105 * (main + spur)
    for branch in tables["branches"]:
        if branch["kind"] != "link":
            branch["rating_kva"] = feeder_kva * (1.5 if branch["kind"] == "cable" else 1.15 * feeders)
    return tables, {"capacity": {"max_loading_percent": 100}}


class Replay(NamedTuple):
    before: Topology  # with all isolated, and before any open point is closed
    after: Topology
    faulted: set


def replayed(tables, row):
    """The grid after the switching in one row of an explanation, for a fault of a node or branch."""
    opened = {*row.tripped_switches, *row.switches_opened}
    open_points = {switch["id"] for switch in tables["switches"] if switch.get("open")}

    def with_open(ids):
        return Topology(tables | {"switches": [one | {"open": one["id"] in ids} for one in tables["switches"]]})

    before = with_open(open_points | (opened - set(row.switches_closed)))
    after = with_open((open_points | opened) - set(row.switches_closed))
    if row.kind == "switch":
        faulted = {side for switch in tables["switches"] if switch["id"] == row.cause for side in sides(switch)}
    else:
        faulted = {("node" if row.kind == "node" else "branch", row.cause)}
    assert faulted <= after.elements.keys()
    supplying = [name for name, node in after.infeeds.items() if node not in after.sections(faulted)]
    for topology in (before, after):
        topology.infeeds = {name: topology.infeeds[name] for name in supplying}
        topology.live = topology.reaching_infeed(topology.closed_ends)
    return Replay(before, after, faulted)


class Limits:
    """The limits of a grid, held against power-grid-model."""

    def __init__(self, tables, settings):
        self.normal, limits = Topology(tables), settings["capacity"]
        self.load_flow = LoadFlow(tables, limits.get("infeed_voltage_pu", 1))
        self.capacity = Capacity(self.normal, nodes_among(self.normal.live), self.load_flow, limits, set())

    def obstacle(self, row, replay):
        """Generation that the trip lost stays off, and a voltage that the trip left too low may stay so."""
        normal = self.normal
        tripped = {side for one in normal.switches if one["id"] in row.tripped_switches for side in sides(one)}
        closed = normal.graph(lambda one: one is None or not (one.get("open") or one["id"] in row.tripped_switches))
        kept = normal.reaching_infeed(closed, avoiding=normal.groups(replay.faulted))
        state = after_trip(normal, frozenset(normal.groups(replay.faulted) | (tripped - kept)))
        lowest = self.capacity.eased(self.capacity.lowest_voltages, self.load_flow.flow(state, state.nodes))
        return self.capacity.obstacle(after_trip(replay.after, frozenset()), state.nodes, lowest)


def switched_rows(result, nodes):
    """The node and row for each event outside maintenance after which switching brings one of these nodes back."""
    for node in nodes:
        causes = netrel.explain(result, node).causes
        for row in causes[causes["phase"].isin(SWITCHING_PHASES) & (causes["in_maintenance"] == "")].itertuples():
            yield node, row
