"""Limits for a random grid, set near its normal flow so that they bind."""

from tests.naive.load_flow import LoadFlow
from tests.naive.switching import after_trip
from tests.naive.topology import Topology


def set_tight_limits(rng, tables, may_start_over_limit=True, tight=("feeders", "feeders", "ties", "ties", "voltage")):
    """Give most branches a rating, and return the capacity settings. One of `tight` is drawn to bind most."""
    settings = {"max_loading_percent": rng.choice([80, 100, 130]), "infeed_voltage_pu": rng.choice([1, 1, 1.01])}
    state = after_trip(Topology(tables), frozenset())
    flow = LoadFlow(tables, settings["infeed_voltage_pu"]).flow(state, state.nodes)
    typical_mva = max(sum(flow.currents.values()) / len(flow.currents), 0.1)

    starts_overloaded = may_start_over_limit and rng.random() < 0.25
    binds = rng.choice(tight)
    least_room, most_room = (0.1, rng.choice([1.5, 3])) if binds == "feeders" else (1, 6)
    for row in tables["branches"]:
        normal_mva = flow.currents.get(row["id"], 0)
        allowed_mva = normal_mva * 1.03 + typical_mva * rng.uniform(least_room, most_room)
        if row["id"] not in flow.currents and binds == "ties":
            allowed_mva = typical_mva * rng.uniform(0.4, 1.3)
        elif starts_overloaded and normal_mva > 0.01 and rng.random() < 0.15:
            allowed_mva = normal_mva * rng.uniform(0.85, 0.999)
        if rng.random() < 0.9:
            row["rating_kva"] = allowed_mva * 1000 / settings["max_loading_percent"] * 100

    if binds == "voltage" or rng.random() < 0.3:
        margin_pu = rng.uniform(-0.004 if may_start_over_limit else 0.001, 0.008 if binds == "voltage" else 0.025)
        settings["min_voltage_pu"] = min(min(flow.voltages.values()) - margin_pu, 0.995)
    return settings
