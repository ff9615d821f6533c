"""Each kind of measure, on grids small enough to work out by hand."""

import pandas as pd
import pytest

import netrel
from netrel.planning.suggest.search import trials
from tests.planning.exhaustive import is_radial, small_town
from tests.planning.suggest.helpers import final, said
from tests.planning.test_scenarios import ROOT, spur
from tests.random_grids import to_network

THIN = {"failure_rate_km": 0, "r_ohm_per_km": 0.01, "x_ohm_per_km": 0.01, "rating_kva": 700}
HEAVY = THIN | {"rating_kva": 3000, "r_ohm_per_km": 0.005}


def ring(cables=None, **settings):
    """S -Q- A - B ..open at B.. C - D -Q- S, on a square of 1 km. Every cable is 1 km, and every station has 300 kW."""
    places = {"S": (0, 0), "A": (1000, 0), "B": (2000, 0), "C": (2000, 1000), "D": (1000, 1000)}
    names = ["SA", "AB", "BC", "DC", "SD"]
    switches = [
        {"id": f"{name}@{node}", "branch": name, "node": node, "kind": "breaker" if node == "S" else "load_switch"}
        | {"open": name + node == "BCB"}
        for name in names
        for node in name
    ]
    tables = {
        "nodes": [{"id": node, "kv": 10, "x": x, "y": y} for node, (x, y) in places.items()],
        "branches": [
            {"id": name, "from": name[0], "to": name[1], "length_km": 1} | (cables or {}).get(name, {})
            for name in names
        ],
        "switches": switches,
        "loads": [{"id": node, "node": node, "p_kw": 300, "customers": 10} for node in "ABCD"],
        "infeed": [{"id": "grid", "node": "S"}],
    }
    return to_network(tables, settings)


def thin_ring(types=None, **settings):
    """SA fails 0.1 a year. A and B then need 600 kW more over SD and DC, which carry 700 kVA."""
    cables = {name: {"type": "thin"} for name in ("SA", "AB", "BC", "DC", "SD")}
    cables["SA"] |= {"failure_rate_km": 0.1, "repair_min": 400}
    types = {"thin": THIN} | ({"heavy": HEAVY} if types is None else types)
    fixed = {"capacity": {"max_loading_percent": 100}, "restoration": {"emergency_max_kva": 0}}
    return ring(cables, data={"types": types}, **fixed | settings)


def test_bottlenecks_in_series_are_reinforced_together():
    # SD alone lets B back after 140 minutes in place of 480, which is 0.1 x 340 x 300 / 60 kWh. A also needs DC.
    suggestion = netrel.suggest(thin_ring(), "reinforce")
    assert suggestion.steps["branch"].tolist() == ["SD", "DC"]
    assert suggestion.steps["nge_gain_kwh_per_year"].tolist() == pytest.approx([170, 170])
    assert suggestion.steps["name"][0] == "Reinforce 'SD' from 'S' to 'D' with heavy of 3000 kVA, 1 km"
    assert netrel.apply_scenario(thin_ring(), suggestion.plan).grid.branch_rating_kva.tolist() == [700] * 3 + [3000] * 2


def test_the_cheapest_type_that_does_the_job_is_laid():
    types = {"heavy": HEAVY, "middle": HEAVY | {"rating_kva": 1000}}
    prices = {"per_kwh": 100, "measures": {"reinforce": 100, "per_km_by_type": {"heavy": 9000, "middle": 5000}}}
    suggestion = netrel.suggest(thin_ring(types, costs=prices), "reinforce")
    assert {row["id"]: row["type"] for row in suggestion.plan.change["branches"]} == {"SD": "heavy", "DC": "middle"}
    assert suggestion.plan.investment == 14_200


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (lambda: thin_ring(capacity={}), "capacity.max_loading_percent"),
        (lambda: thin_ring({}), "These bottlenecks are not reinforced: 'SD'"),
        (lambda: small_town(1, capacity={"max_loading_percent": 100}), "rating_a or rating_kva"),
    ],
)
def test_reinforcing_says_what_it_lacks(network, words):
    suggestion = netrel.suggest(network(), "reinforce")
    assert suggestion.steps.empty and words in said(suggestion)


def test_a_cable_that_fails_often_is_replaced_by_the_usual_one_with_its_joints():
    # A new AB fails 0.011 + 2 x 0.002. Each failure costs A 110 minutes and B 140, at 300 kW.
    cables = {name: {"type": "mv_cable", "joints": 2} for name in ("SA", "AB", "BC", "DC", "SD")}
    cables["AB"] |= {"failure_rate_km": 0.111, "joints": 7, "rating_kva": 900}
    suggestion = netrel.suggest(ring(cables), "replace")
    assert suggestion.steps["nge_gain_kwh_per_year"].tolist() == pytest.approx([0.11 * 250 * 5])
    after = netrel.apply_scenario(ring(cables), suggestion.plan).branches.set_index("id").loc["AB"]
    assert (after["joints"], after["rating_kva"], pd.isna(after["failure_rate_km"])) == (2, 900, True)


def test_an_aged_cable_is_new_in_the_year_of_the_study():
    # Its hazard adds up to (age / 100)², so 0.0101 in its 51st year and 0.0001 in its first.
    aged = {"lifetime": "weibull", "shape": 2, "scale_years": 100, "per_km": True, "repair_min": 400}
    cables = {"AB": {"type": "aged", "installed_year": 1980}}
    suggestion = netrel.suggest(ring(cables, data={"year": 2030, "types": {"aged": aged}}), "replace")
    assert suggestion.steps["nge_gain_kwh_per_year"].tolist() == pytest.approx([0.01 * 250 * 5])
    assert suggestion.plan.change["branches"][0]["installed_year"] == 2030


def test_cables_without_a_length_are_not_replaced():
    suggestion = netrel.suggest(spur(), "replace")
    assert suggestion.steps.empty and "2 cables without a length_km" in said(suggestion)


def test_an_indicator_narrows_the_search():
    # With one in A, a fault in SA is reported in 1 minute in place of 5, and found in 5 in place of 30.
    suggestion = netrel.suggest(ring({"SA": {"failure_rate": 0.1, "repair_min": 400}}), "indicator")
    assert suggestion.steps["name"].tolist() == ["Put a signalling fault indicator in 'A'"]
    assert suggestion.steps["nge_gain_kwh_per_year"][0] == pytest.approx(0.1 * 29 * 600 / 60)
    assert suggestion.plan.settings == {"restoration": {"narrow_search": True}}


def test_a_station_is_automated_whole_and_priced_by_its_switches():
    # In B it reports 4 minutes sooner, and switches over 29 sooner. In A it would report, and find the fault 25 sooner.
    prices = {"measures": {"station": 1000, "station_per_switch": 100}}
    network = ring({"SA": {"failure_rate": 0.1, "repair_min": 400}}, costs=prices)
    suggestion = netrel.suggest(network, "station", 1, exclude="S")
    assert suggestion.steps["nge_gain_kwh_per_year"][0] == pytest.approx(0.1 * 33 * 600 / 60)
    plan = suggestion.plan
    assert plan.change["nodes"] == [{"id": "B", "remote_signal": True}]
    assert plan.change["switches"] == [{"id": name, "remote_control": True} for name in ("AB@B", "BC@B")]
    assert (plan.investment, plan.settings) == (1200, {"restoration": {"staged": True, "narrow_search": True}})


def test_a_tie_is_like_the_cables_of_the_feeder_that_supplies_it():
    paper = {"type": "mv_cable_paper", "joints": 3, "joint_type": "mv_joint_oil"}
    cables = dict.fromkeys(("DC", "SD"), paper) | {name: {"type": "mv_cable_polymer"} for name in ("SA", "AB")}
    network = netrel.apply_scenario(ring(cables), netrel.Scenario("spurs", remove={"branches": ["BC"]}))
    for lighter, expected in (("C", paper), ("B", {"type": "mv_cable_polymer"})):
        loads = network.loads.assign(p_kw=[260 if (node in "CD") == (lighter == "C") else 3000 for node in "ABCD"])
        (tie,) = netrel.suggest(network.replace(loads=loads), "tie", 1).plan.add["branches"]
        assert tie["to"] == lighter and {key: tie[key] for key in paper if key in tie} == expected


def test_a_tie_without_data_for_the_capacity_check_is_skipped():
    cables = {name: {"length_km": None, "r_ohm": 0.01, "x_ohm": 0.01} for name in ("SA", "AB", "BC", "DC", "SD")}
    cables["AB"] |= {"failure_rate": 0.1, "repair_min": 480}
    suggestion = netrel.suggest(ring(cables, capacity={"max_loading_percent": 100}), count=2)
    assert len(suggestion.steps) and "tie" not in suggestion.steps["measure"].tolist()
    assert "New ties are not tried: the capacity check needs their impedance" in said(suggestion)


def test_tie_lengths_from_longitude_and_latitude():
    network = small_town(1)
    nodes = network.nodes
    in_degrees = network.replace(nodes=nodes.assign(x=5 + nodes["x"] / 68_500, y=52 + nodes["y"] / 111_250))
    lengths = [netrel.suggest(one, "tie", 1).plan.add["branches"][0]["length_km"] for one in (network, in_degrees)]
    assert lengths[1] == pytest.approx(lengths[0], rel=0.005)
    with pytest.raises(netrel.InputError, match="coordinates"):
        netrel.suggest(network.replace(nodes=nodes.drop(columns=["x", "y"])), "tie")


@pytest.mark.parametrize("most_taken_whole", [trials.MOST_ELEMENTS_TAKEN_WHOLE, 0])
def test_a_moved_open_point_stays_radial_and_within_capacity(most_taken_whole, monkeypatch):
    monkeypatch.setattr(trials, "MOST_ELEMENTS_TAKEN_WHOLE", most_taken_whole)
    limit = {"capacity": {"max_loading_percent": 110}}

    def overloaded(seed, **settings):
        network = small_town(seed, 2, 6, **settings)
        moved = netrel.apply_scenario(network, netrel.suggest(network, "open_point", 3).plan)
        assert is_radial(moved)
        return "Overloaded" in str(netrel.check(moved.replace(settings=limit)))

    sound = [seed for seed in range(14) if "Overloaded" not in str(netrel.check(small_town(seed, 2, 6, **limit)))]
    tempted = [seed for seed in sound if overloaded(seed)]
    assert tempted
    assert not any(overloaded(seed, **limit) for seed in tempted)


def test_on_oberrhein_each_open_point_is_moved_once_and_has_a_place():
    network = netrel.read(ROOT / "networks" / "oberrhein")
    suggestion = netrel.suggest(network, "open_point")
    was_open = set(network.switches["id"][network.switches["open"]])
    closed = [row["id"] for row in suggestion.plan.change["switches"] if not row["open"]]
    assert len(closed) == len(suggestion.steps) > 2 and set(closed) <= was_open
    assert all(f"at '{step['station']}' towards" in step["name"] for step in suggestion.summary["steps"])
    assert netrel.analyse(netrel.apply_scenario(network, suggestion.plan)).nodes["supplied"].all()
    assert final(suggestion) < suggestion.summary["base"]["nge_kwh_per_year"]


def test_paper_is_not_laid_where_there_is_another_type():
    types = {
        "heavy": HEAVY | {"like": "mv_cable", "failure_rate_km": 1e-4},
        "paper": HEAVY | {"like": "mv_cable_paper"},
    }
    assert {row["type"] for row in netrel.suggest(thin_ring(types), "reinforce").plan.change["branches"]} == {"heavy"}


@pytest.mark.parametrize(("old_kva", "new_kva"), [(900, 3000), (5000, 5000)])
def test_a_replaced_cable_takes_the_rating_of_its_type_but_never_a_lower_one(old_kva, new_kva):
    cables = {"SA": {"type": "heavy"}, "AB": {"failure_rate_km": 0.1, "repair_min": 400, "rating_kva": old_kva}}
    network = ring(cables, data={"types": {"heavy": HEAVY | {"failure_rate_km": 0.01, "repair_min": 400}}})
    assert netrel.apply_scenario(network, netrel.suggest(network, "replace").plan).grid.branch_rating_kva[1] == new_kva


def test_assumed_failure_data_are_no_reason_to_replace():
    cables = {"SA": {"type": "mv_cable"}, "AB": dict.fromkeys(("type", "assumed_type"), "mv_cable_with_joints")}
    suggestion = netrel.suggest(ring(cables), "replace")
    assert suggestion.steps.empty and "1 cable with assumed failure data" in said(suggestion)


def test_a_mere_point_gets_no_indicator_and_is_not_automated():
    network = ring({"SA": {"failure_rate": 0.1, "repair_min": 400}})
    network = network.replace(nodes=network.nodes.assign(no_station=network.nodes["id"] == "B"))
    assert "B" not in netrel.suggest(network, ["station", "indicator"]).steps["station"].tolist()


def test_a_breaker_that_spares_nobody_an_interruption_is_pointed_out():
    network = ring({"SA": {"failure_rate": 0.1, "repair_min": 400}})
    assert "The breaker of step 1 spares nobody" in said(netrel.suggest(network, "breaker", 1))
    assert "spares nobody" not in said(netrel.suggest(spur(), "breaker", 1))


def test_a_move_without_the_capacity_check_is_warned_of_where_there_are_ratings():
    assert "may overload a cable" in said(netrel.suggest(thin_ring(capacity={}), "open_point"))
