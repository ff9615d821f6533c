"""Two supply areas, small enough to work out by hand.

    west: W -Q- A - B ..open at B.. C -Q- E :east

The west infeed fails 0.2 a year for 60 minutes, and the east one 0.5 for 120. Cable WA fails 0.1 a year. It takes 80
minutes to isolate it, and then 60 to feed A and B from the east. Each station has 600 kW, so NGE is 10 x P.

    node   F     P
    A, B   0.3   12 + 14
    C      0.5   60
"""

import netrel
from tests.random_grids import to_network

X_OF_NODE = {"W": 0, "A": 1000, "B": 2000, "C": 3000, "E": 4000}


def two_areas(placed=True, tied=True, **settings):
    nodes = [
        {"id": node, "kv": 10} | ({"x": x, "y": 300 * (node in "AC")} if placed else {})
        for node, x in X_OF_NODE.items()
    ]
    names = ["WA", "AB", "EC", *["BC"] * tied]
    branches = [{"id": name, "from": name[0], "to": name[1], "length_km": 1} for name in names]
    branches[0] |= {"failure_rate_km": 0.1, "repair_min": 400}
    switches = [
        {"id": f"{name}@{node}", "branch": name, "node": node, "kind": "breaker" if node in "WE" else "load_switch"}
        | {"open": (name, node) == ("BC", "B")}
        for name in names
        for node in name
    ]
    infeeds = [
        {"id": "west", "node": "W", "failure_rate": 0.2, "repair_min": 60},
        {"id": "east", "node": "E", "failure_rate": 0.5, "repair_min": 120},
    ]
    loads = [{"id": node, "node": node, "p_kw": 600, "customers": 10} for node in "ABC"]
    tables = {"nodes": nodes, "branches": branches, "switches": switches, "loads": loads, "infeed": infeeds}
    return to_network(tables, settings)


def open_point_at(switch):
    rows = [{"id": "BC@B", "open": False}, {"id": switch, "open": True}]
    return netrel.Scenario("moved", change={"switches": rows})


def third_infeed():
    """B gets an infeed that never fails, and an open point towards A."""
    add, change = {"infeed": [{"id": "north", "node": "B"}]}, {"switches": [{"id": "AB@A", "open": True}]}
    return netrel.Scenario("north", add=add, change=change)


def town_in_areas(town, *feeders):
    """The small town with an infeed and a busbar of its own for each of these feeders."""
    add, change = {"nodes": [], "infeed": []}, {"branches": [], "switches": []}
    for feeder in feeders:
        bus, head = f"bus{feeder}", f"bus-F{feeder}S1"
        add["nodes"].append({"id": bus, "kv": 10, "x": 100 * feeder, "y": -100})
        add["infeed"].append({"id": bus, "node": bus, "failure_rate": 0.1 * feeder, "repair_min": 45})
        change["branches"].append({"id": head, "from": bus})
        change["switches"].append({"id": f"{head}@bus", "node": bus})
    return netrel.apply_scenario(town, netrel.Scenario("areas", add=add, change=change))
