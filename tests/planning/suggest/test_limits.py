"""No plan takes the normal state beyond its limits, and no grid is too odd for an excerpt."""

import pytest

import netrel
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.search import trials
from tests.planning.suggest.helpers import final, gains_of
from tests.planning.suggest.test_kinds import HEAVY, ring
from tests.random_grids import random_operated_grid, to_network
from tests.thorough import seeds

CHECKED = {"capacity": {"max_loading_percent": 100}}


@pytest.fixture(autouse=True)
def on_excerpts(monkeypatch):
    monkeypatch.setattr(trials, "MOST_ELEMENTS_TAKEN_WHOLE", 0)


def two_substations(tied_to_busbar=False, repair_min=30):
    """M1 and M2 draw 1,000 kW each, behind poor cables from S1. S2 has 200 kW, and a transformer of 1,900 kVA."""
    tables = {"branches": [], "switches": [], "infeed": [{"id": node, "node": node} for node in ("S1", "H")]}

    def cable(start, end, rate, is_open=False, **cells):
        name, data = f"{start}-{end}", {"failure_rate": rate, "repair_min": repair_min, "r_ohm": 0.01, "x_ohm": 0.01}
        tables["branches"].append({"id": name, "from": start, "to": end} | data | cells)
        for node in (start, end):
            kind = "breaker" if node in ("S1", "S2", "H") else "load_switch"
            row = {"id": f"{name}@{node}", "branch": name, "node": node, "kind": kind}
            tables["switches"].append(row | {"open": is_open and node == end})

    cable("H", "S2", 0, kind="transformer", rating_kva=1900)
    for one in "12":
        cable("S1", f"A{one}", 0.5)
        cable(f"A{one}", f"M{one}", 0.01)
        cable(f"M{one}", "S2" if tied_to_busbar else f"B{one}", 0.01, is_open=True)
        cable("S2", f"B{one}", 0.01)
    p_kw = {f"{letter}{one}": 1000 if letter == "M" else 100 for letter in "AMB" for one in "12"}
    tables["nodes"] = [{"id": node, "kv": 10} for node in ("S1", "S2", "H", *p_kw)]
    tables["loads"] = [{"id": node, "node": node, "p_kw": load} for node, load in p_kw.items()]
    return to_network(tables, CHECKED)


@pytest.mark.parametrize("tied_to_busbar", [False, True])
def test_two_moves_do_not_together_overload_a_transformer(tied_to_busbar):
    network = two_substations(tied_to_busbar)
    moved = netrel.apply_scenario(network, netrel.suggest(network, "open_point").plan)
    areas = netrel.analyse(moved).nodes.set_index("node")["supply_area"]
    assert sorted(areas[["M1", "M2"]]) == ["H", "S1"]


def test_where_excerpts_mislead_the_whole_grid_decides():
    # With M1 on S2, the transformer has no room left for M2 during a repair. So it is only worth moving the open
    # points to the other end of their ties, whose 0.01 failures of 110 minutes then hit 100 kW in place of 1,100.
    suggestion = netrel.suggest(two_substations(repair_min=600), "open_point")
    assert suggestion.steps["nge_gain_kwh_per_year"].tolist() == pytest.approx([0.01 * 110 * 1000 / 60] * 2)


def test_a_cable_is_not_replaced_by_one_that_is_too_thin():
    cables = {name: {"r_ohm": 0.01, "x_ohm": 0.01, "rating_kva": 5000} for name in ("SA", "AB", "BC", "DC", "SD")}
    for name in ("SA", "AB"):  # they carry 600 and 300 kW
        cables[name] |= {"failure_rate_km": 0.1, "repair_min": 400}
    thin = {"data": {"types": {"thin": HEAVY | {"rating_kva": 500, "like": "mv_cable"}}}}
    suggestion = netrel.suggest(ring(cables, suggest={"cable_type": "thin"}, **thin, **CHECKED), "replace")
    assert suggestion.steps["branch"].tolist() == ["AB"]


def test_a_common_cause_keeps_the_repair_time_that_it_took_from_a_replaced_cable():
    cables = {name: {"type": "mv_cable"} for name in ("SA", "BC", "DC", "SD")}
    cables["AB"] = {"failure_rate_km": 0.2, "repair_min": 2000}
    trench = {"id": "trench", "first": "AB", "second": "DC", "failure_rate": 0.1}
    network = netrel.apply_scenario(ring(cables), netrel.Scenario("trench", add={"common_causes": [trench]}))
    suggestion = netrel.suggest(network, "replace")
    assert suggestion.plan.change["common_causes"] == [{"id": "trench", "repair_min": 2000}]
    assert suggestion.summary["base"]["nge_kwh_per_year"] - final(suggestion) == pytest.approx(0.189 * 250 * 5)


@pytest.mark.parametrize("seed", [2011, 2088, 2298, *seeds(2000, 6, 400)])
def test_every_measure_can_be_made_in_its_excerpt(seed):
    gains = gains_of(to_network(*random_operated_grid(seed)), [kind for kind in KINDS if kind != "tie"])
    candidates = gains.candidates
    plans = [frozenset([number]) for number, one in enumerate(candidates.measures) if one.kind != "open_point"]
    gains.of(candidates.options)
    assert all(abs(gain) < float("inf") for gain in gains.of(plans))
