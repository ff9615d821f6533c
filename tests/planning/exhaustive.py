"""Small planning grids, and every measure on them tried the slow way: as a scenario, with a full analysis."""

import itertools
import math
import random

import networkx as nx

import netrel
from tests.random_grids import to_network


def small_town(seed, feeders=3, stations=4, **settings):
    rng = random.Random(seed)
    tables = {"nodes": [{"id": "bus", "kv": 10, "x": 0, "y": 0}], "branches": [], "switches": [], "loads": []}

    def cable(start, end, first="load_switch", is_open=False):
        name, km = f"{start}-{end}", rng.uniform(0.3, 2)
        electrical = {"r_ohm": 0.2 * km, "x_ohm": 0.1 * km, "rating_kva": 2500}
        tables["branches"].append(
            {"id": name, "from": start, "to": end, "type": "mv_cable", "length_km": km, **electrical}
        )
        for node, kind in ((start, first), (end, "load_switch")):
            cells = {
                "kind": kind,
                "type": f"mv_{kind}",
                "open": is_open and node == end,
                "remote_control": kind == "breaker",
            }
            tables["switches"].append({"id": f"{name}@{node}", "branch": name, "node": node, **cells})

    for feeder in range(feeders):
        names = ["bus"]
        for step in range(1, stations + 1):
            name, angle = f"F{feeder}S{step}", feeder + rng.random() / 3
            place = {"x": 450 * step * math.cos(angle), "y": 450 * step * math.sin(angle)}
            tables["nodes"].append({"id": name, "kv": 10, "type": "mv_busbar", **place})
            tables["loads"].append({"id": name, "node": name, "p_kw": rng.randint(50, 700), "customers": 10})
            cable(rng.choice(names[1:][-2:] or names), name, "breaker" if step == 1 else "load_switch")
            names.append(name)
    for feeder in range(0, feeders - 1, 2):
        cable(f"F{feeder}S{stations}", f"F{feeder + 1}S{stations}", is_open=True)
    return to_network(tables | {"infeed": [{"id": "grid", "node": "bus", "type": "hv_infeed"}]}, settings)


def changed(network, *rows):
    return netrel.apply_scenario(network, netrel.Scenario("try", change={"switches": list(rows)}))


def is_radial(network):
    graph = network.to_networkx()
    graph.remove_edges_from([edge[:3] for edge in graph.edges(keys=True, data="closed") if not edge[3]])
    return nx.is_tree(graph)


def every_option(network, kind):
    switches = list(network.switches.itertuples())
    if kind == "breaker":
        wanted = (one for one in switches if one.kind != "breaker" and not one.open)
        return [changed(network, {"id": one.id, "kind": "breaker", "type": "mv_breaker"}) for one in wanted]
    if kind == "remote":
        return [changed(network, {"id": one.id, "remote_control": True}) for one in switches if not one.remote_control]
    if kind == "open_point":
        pairs = ((old, new) for old in switches for new in switches if old.open and not new.open)
        options = (changed(network, {"id": old.id, "open": False}, {"id": new.id, "open": True}) for old, new in pairs)
        return list(filter(is_radial, options))
    options, graph = [], network.to_networkx()
    for one, other in itertools.permutations(list(network.nodes.itertuples())[1:], 2):
        km = round(math.dist((one.x, one.y), (other.x, other.y)) / 1000, 3)
        if km <= 3 and not graph.has_edge(one.id, other.id):
            name = f"new {len(graph.edges)}"
            ends = [
                {
                    "id": name + end.id,
                    "branch": name,
                    "node": end.id,
                    "kind": "load_switch",
                    "type": "mv_load_switch",
                    "open": end is one,
                }
                for end in (one, other)
            ]
            cable = {"id": name, "from": one.id, "to": other.id, "type": "mv_cable", "length_km": km}
            options.append(
                netrel.apply_scenario(network, netrel.Scenario("try", add={"branches": [cable], "switches": ends}))
            )
    return options


def nge(network):
    return netrel.analyse(network).summary["nge_kwh_per_year"]


def best_nge(network, kind, count):
    """Of all plans of up to `count` measures."""
    best, level = nge(network), [network]
    for _ in range(count):
        options = (option for one in level for option in every_option(one, kind))
        level = {(one.switches.to_csv(), one.branches.to_csv()): one for one in options}.values()
        best = min([best, *map(nge, level)])
    return best


MEASURE_PRICES = {
    **{"open_point": 500, "breaker": 6000, "remote": 3000, "tie": 3000, "tie_per_km": 6000, "indicator": 1500},
    **{"station": 4000, "station_per_switch": 1000, "replace_per_km": 4000, "reinforce_per_km": 5000},
}
HEAVY = {"like": "mv_cable", "r_ohm_per_km": 0.1, "x_ohm_per_km": 0.1, "rating_kva": 6000}


def varied_town(seed, feeders=3, stations=3, is_remote=True, capacity=False, per_kw=False, **settings):
    """With some poor cables and some thin ones, and a heavier type."""
    rng = random.Random(seed)
    settings = {"data": {"types": {"heavy": HEAVY}}, "suggest": {"max_tie_km": 1.0}} | settings
    if capacity:
        settings["capacity"] = {"max_loading_percent": 100}
    if per_kw:
        settings["costs"] = {"per_kwh": 10, "per_kw": 8} | settings.get("costs", {})
    town = small_town(seed, feeders, stations, **settings)
    branches, switches = town.branches, town.switches
    branches["failure_rate_km"] = [rng.choice([math.nan, math.nan, rng.uniform(0.02, 0.08)]) for _ in branches.index]
    branches["rating_kva"] = [rng.choice([1200, 1600, 2500]) for _ in branches.index]
    return town.replace(
        branches=branches, switches=switches.assign(remote_control=switches["remote_control"] & is_remote)
    )
