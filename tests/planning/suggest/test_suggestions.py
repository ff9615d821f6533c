"""What a planner can ask of `suggest`, and what comes back."""

import json

import pandas as pd
import pytest

import netrel
from netrel.cli import main
from netrel.views.suggestion import suggestion_text
from tests.planning.exhaustive import small_town, varied_town
from tests.planning.suggest.helpers import final, said
from tests.planning.suggest.test_kinds import ring
from tests.planning.test_scenarios import PRICES, spur

OFTEN = {"failure_rate_km": 0.11, "repair_min": 400}
SELDOM = {"failure_rate_km": 0.01, "repair_min": 400}


def worn_ring(**costs):
    """Each failure costs the stations before it 110 minutes, and those beyond it 140. Replacing saves 0.1 a km.

    cable  price  P saved     NGE saved  SAIDI saved
    AB     1000   A 11, B 14  125        6.25
    SD     3000   C, D 42     420        21

    P is then 13.5 at A, 16.8 at B, 48.4 at D and 48.7 at C, and SAIDI 31.85.
    """
    cables = dict.fromkeys(("SA", "BC", "DC"), SELDOM) | {"AB": OFTEN, "SD": OFTEN | {"length_km": 3}}
    return ring(cables, costs={"measures": {"replace_per_km": 1000}} | costs)


def test_the_written_plan_reproduces_its_figures_and_an_edited_one_is_kept(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    netrel.write(small_town(1), "grid")
    arguments = [
        "suggest",
        "grid",
        "--measure",
        "all",
        "--count",
        "4",
        "--set",
        "suggest.effort=0.1",
        "--out",
        "out",
        "--json",
    ]
    assert main(arguments) == 0
    out, err = capsys.readouterr()
    assert "staged restoration" in err
    assert main(["run", "grid", "--scenario", "out/plan.toml", "--json", "--set", "suggest.effort=0.1"]) == 0
    assert json.loads(capsys.readouterr().out).items() <= json.loads(out)["steps"][-1].items()
    assert main(arguments) == 0
    with (tmp_path / "out" / "plan.toml").open("a") as plan:
        plan.write("# mine\n")
    assert main(arguments) == 2


def test_a_budget_is_kept_and_needs_prices():
    measures = {"open_point": 100, "breaker": 5000, "remote": 2000, "tie_per_km": 30_000}
    suggestion = netrel.suggest(small_town(1, costs={"measures": measures}), budget=6500)
    assert 4500 < suggestion.steps["investment"].sum() == suggestion.plan.investment <= 6500
    with pytest.raises(netrel.InputError, match=r"costs\.measures\.breaker"):
        netrel.suggest(small_town(1), "breaker", budget=1)


def test_with_prices_only_what_pays_is_suggested():
    steps = netrel.suggest(small_town(1, costs={"per_kwh": 10, "measures": {"breaker": 3000}}), "breaker", 9).steps
    assert 0 < len(steps) < len(netrel.suggest(small_town(1), "breaker", 9).steps)
    assert (steps["npv"] > 0).all()


def test_the_work_order_says_what_where_and_for_whom():
    network = spur(costs=PRICES | {"measures": {"breaker": 100}})
    network = network.replace(nodes=network.nodes.assign(name=["", "Mill", ""]))
    suggestion = netrel.suggest(network, "breaker", 1)
    (row,) = suggestion.work_order.to_dict("records")
    assert row["action"] == "Make 'q' at 'A' (Mill) towards 'B' a breaker"
    assert [row[key] for key in ("station", "station_name", "feeder", "branch")] == ["A", "Mill", "a", "b"]
    assert [row["investment"], row["nge_gain_kwh_per_year"], row["customers_gaining"]] == pytest.approx([100, 110, 10])
    assert row["who_gains"] == "1 station (10 customers) on 'a' gains 11 min a year"
    assert "It is proven best" in suggestion_text(suggestion)


def test_each_step_has_the_figures_of_a_run_with_the_steps_so_far():
    town = varied_town(1, worst_served={"p_min_per_year": 15}, costs={"per_kwh": 3})
    town = town.replace(branches=town.branches.assign(assumed_type="mv_cable"))
    suggestion = netrel.suggest(town, ["tie", "replace"], 3)
    (first, *_), plan = suggestion.summary["steps"], suggestion.plan
    assert first["measure"] == "tie" and first.keys() == suggestion.summary["steps"][-1].keys()
    tie = netrel.Scenario("first", add={"branches": plan.add["branches"][:1], "switches": plan.add["switches"][:2]})
    (run,) = netrel.compare(town, [tie]).summary["options"]
    assert 0 < run["assumed_share_of_nge"] < 1
    for key in (
        "saifi",
        "saidi_min",
        "nge_kwh_per_year",
        "outage_cost_per_year",
        "assumed_share_of_nge",
        "worst_served",
    ):
        assert first[key] == pytest.approx(run[key]), key


@pytest.mark.parametrize(
    ("target", "cables", "reached"),
    [
        ({"target_saidi_min": 32}, [], 31.85),
        ({"target_saidi_min": 25.6}, ["AB"], 25.6),
        ({"target_saidi_min": 25}, ["SD"], 10.85),
        ({"target_saidi_min": 5}, ["SD", "AB"], 4.6),
        ({"target_p_min": 20}, ["SD"], 16.8),
        ({"target_p_min": 10}, ["SD", "AB"], 6.7),
    ],
)
def test_a_target_takes_the_cheapest_plan(target, cables, reached):
    suggestion = netrel.suggest(worn_ring(per_kwh=0.01), "replace", **target)
    assert suggestion.steps["branch"].tolist() == cables
    assert suggestion.summary["target"]["met"] and suggestion.summary["target"]["reached"] == pytest.approx(reached)


def test_a_target_out_of_reach_gives_the_nearest_plan_and_a_warning():
    suggestion = netrel.suggest(worn_ring(), "replace", target_p_min=5)
    assert len(suggestion.steps) == 2 and suggestion.summary["target"]["nodes_above"] == ["C", "D"]
    assert "IS NOT MET" in said(suggestion) and "DOES NOT MEET" in suggestion_text(suggestion)
    assert "Raise --budget" in said(netrel.suggest(worn_ring(), "replace", budget=1000, target_saidi_min=20))


@pytest.mark.parametrize("target", ["target_saidi_min", "target_p_min"])
def test_a_target_is_met_on_a_grid_too_large_to_take_whole(target):
    town = small_town(2, feeders=7, stations=9, costs={"measures": {"breaker": 1, "indicator": 1}})
    result = netrel.analyse(town)
    now = result.summary["saidi_min"] if "saidi" in target else result.nodes["p_min_per_year"].max()
    suggestion = netrel.suggest(town, "indicator", **{target: 0.95 * now})
    after = netrel.analyse(netrel.apply_scenario(town, suggestion.plan))
    assert (after.summary["saidi_min"] if "saidi" in target else after.nodes["p_min_per_year"].max()) <= 0.95 * now
    assert final(suggestion, "saidi_min") > 0.9 * result.summary["saidi_min"]


def test_the_curve_tells_where_more_money_stops_paying():
    # Over one year, without discounting, a kWh is worth 7.5: SD earns 3150 for 3000, and AB 937.5 for 1000.
    network = worn_ring(per_kwh=7.5, horizon_years=1, discount_rate=0)
    curve = netrel.suggest(network, "replace", curve=True).curve
    assert curve["investment"].tolist() == [0, 1000, 3000, 4000]
    assert curve["nge_kwh_per_year"].tolist() == pytest.approx([637, 512, 217, 92])
    assert curve["npv"].tolist() == pytest.approx([0, -62.5, 150, 87.5])
    assert curve["stops_paying"].tolist() == curve["is_the_plan"].tolist() == [False, False, True, False]


@pytest.mark.parametrize("name", ["SD", "D", "branch:SD", "node:S"])
def test_an_excluded_component_is_left_alone(name):
    assert netrel.suggest(worn_ring(), "replace", exclude=name).steps["branch"].tolist() == ["AB"]


def test_an_open_point_that_is_excluded_stays_where_it_is():
    assert len(netrel.suggest(worn_ring(), "open_point").steps) == 1
    for name in ("BC@B", "BC", "B"):
        assert netrel.suggest(worn_ring(), "open_point", exclude=[name]).steps.empty


def test_an_excluded_kind_is_not_tried():
    kinds = netrel.suggest(small_town(1, 2, 2), count=2, exclude=["remote", "tie"]).steps["measure"]
    assert len(kinds) and set(kinds) <= {"breaker", "open_point"}


def test_no_new_cable_crosses_a_river(tmp_path):
    def river(*points):
        (tmp_path / "river.geojson").write_text(json.dumps({"type": "LineString", "coordinates": points}))
        return tmp_path / "river.geojson"

    spurs = netrel.apply_scenario(worn_ring(), netrel.Scenario("spurs", remove={"branches": ["BC"]}))
    assert netrel.suggest(spurs, "tie", 1).steps["branch"][0] in ("tie B - C", "tie C - B")
    (tie,) = netrel.suggest(spurs, "tie", 1, avoid=river([1900, 500], [2500, 500])).plan.add["branches"]
    assert {tie["from"], tie["to"]} in ({"A", "C"}, {"B", "D"})
    assert netrel.suggest(spurs, "replace", avoid=river([0, 500], [700, 500])).steps["branch"].tolist() == ["AB"]


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"measure": ["breaker", "staton"]}, "Did you mean 'station'"),
        ({"exclude": "Q1"}, "nothing called 'Q1'"),
        ({"measure": "breaker", "exclude": "breaker"}, "Every kind"),
        ({"target_saidi_min": 1, "target_p_min": 1}, "one target"),
        ({"target_p_min": float("nan")}, "0 or more minutes"),
        ({"measure": "replace", "curve": True}, "costs.measures.replace_per_km"),
    ],
)
def test_what_cannot_be_asked(asked, words):
    with pytest.raises(netrel.InputError, match=words):
        netrel.suggest(spur(), **asked)


def test_an_unknown_cable_type_is_an_error():
    with pytest.raises(netrel.InputError, match="no cable type 'mv_cabel'"):
        netrel.suggest(spur(suggest={"cable_type": "mv_cabel"}))


def test_the_command_writes_the_work_order_its_map_and_the_curve(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    netrel.write(worn_ring(measures={"replace_per_km": 1000, "open_point": 10**6}), "grid")
    arguments = [
        "suggest",
        "grid",
        "--measure",
        "replace",
        "--measure",
        "open_point",
        "--budget",
        "3500",
        "--out",
        "out",
    ]
    assert main([*arguments, "--curve"]) == 0
    assert "Costs EUR 3000. Saves 420.0 kWh a year." in capsys.readouterr().out
    assert pd.read_csv("out/work_order.csv")["branch"].tolist() == ["SD"]
    assert all((tmp_path / "out" / name).read_bytes().startswith(b"\x89PNG") for name in ("plan.png", "curve.png"))
    assert main(arguments) == 0
    told = capsys.readouterr().err  # the pictures come before any text, which a closed pipe would cut short
    assert told.index("not of this plan: 'curve.csv', 'curve.png'") < told.index("Wrote the results")
