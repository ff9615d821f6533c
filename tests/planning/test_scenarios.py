"""Scenarios and comparisons, on figures worked out by hand."""

import json
from pathlib import Path

import pandas as pd
import pytest

import netrel
from netrel.cli import main
from netrel.formats.toml.scenario_file import scenario_text

ROOT = Path(__file__).parents[2]
PRICES = {"per_kwh": 10, "discount_rate": 0.1, "horizon_years": 2, "sectors": {"Shops": {"per_kw": 5}}}


def spur(**settings):
    """bus -Q- A -q- B. Each cable fails 0.1 a year. Switching in takes 80 + 30 minutes, and a repair 80 + 400."""
    branches = [("a", "bus", "A"), ("b", "A", "B")]
    return netrel.Network(
        nodes=pd.DataFrame({"id": ["bus", "A", "B"]}),
        branches=pd.DataFrame(branches, columns=["id", "from", "to"]).assign(failure_rate=0.1, repair_min=400),
        switches=pd.DataFrame(
            [("Q", "a", "bus", "breaker"), ("q", "b", "A", "load_switch")], columns=["id", "branch", "node", "kind"]
        ),
        loads=pd.DataFrame(
            {"id": ["A", "B"], "node": ["A", "B"], "p_kw": 600, "customers": 10, "sector": ["shops", ""]}
        ),
        infeed=pd.DataFrame([{"id": "grid", "node": "bus"}]),
        settings=settings,
    )


def breaker(**money):
    return netrel.Scenario("breaker", change={"switches": [{"id": "q", "kind": "breaker"}]}, **money)


def from_text(text, tmp_path, encoding="utf-8"):
    (tmp_path / "option.toml").write_bytes(text.encode(encoding))
    return netrel.apply_scenario(spur(), netrel.read_scenario(tmp_path / "option.toml"))


def test_changes_and_who_gains():
    network = spur()
    comparison = netrel.compare(network, [breaker()])
    option = comparison.summary["options"][0]
    assert comparison.summary["base"]["nge_kwh_per_year"] == pytest.approx(10 * (48 + 11) + 10 * 96)
    assert [option[f"{key}_change"] for key in ("saifi", "saidi_min", "nge_kwh_per_year")] == pytest.approx(
        [-0.05, -5.5, -110]
    )
    assert option["caidi_min_change"] == pytest.approx(480 - 77.5 / 0.2)
    assert comparison.nodes["effect"].tolist() == ["same", "gains", "same"]
    feeder = comparison.feeders.set_index("feeder").loc["a"]
    assert feeder[["saifi_base", "saifi", "nge_kwh_per_year_change", "nodes_gaining"]].tolist() == pytest.approx(
        [0.2, 0.15, -110, 1]
    )
    assert network.switches["kind"].tolist() == ["breaker", "load_switch"]


def test_money():
    scenarios = [breaker(investment=2000, yearly_cost=190), breaker(investment=2000, lifetime_years=1)]
    comparison = netrel.compare(spur(costs=PRICES), scenarios)
    first, second = comparison.summary["options"]
    assert comparison.summary["base"]["outage_cost_per_year"] == pytest.approx(1550 * 10 + 0.2 * 600 * 5)
    saved = 110 * 10 + 0.1 * 600 * 5
    assert first["npv"] == pytest.approx(1210 / 1.1 + 1210 / 1.21 - 2000)
    assert second["npv"] == pytest.approx(saved / 1.1 + saved / 1.21 - 2000 - 2000 / 1.1)
    assert (first["payback_years"], first["investment_per_kwh_saved"]) == pytest.approx((2000 / 1210, 2000 / 110))
    assert comparison.options[["name", "rank"]].to_numpy().tolist() == [["base", 2], ["breaker", 1], ["breaker (2)", 3]]


def test_without_prices_the_ranking_is_by_nge():
    summary = netrel.compare(spur(), [breaker(investment=1)]).summary
    assert (summary["ranked_by"], summary["options"][0]["npv"]) == ("nge_kwh_per_year", None)


@pytest.mark.parametrize(
    "changes",
    [
        {"change": {"switches": [{"id": "q", "open": True}]}},
        {"remove": {"branches": ["b"]}},
        {"remove": {"loads": ["B"]}},
        {"remove": {"loads": ["B"], "branches": ["b"], "nodes": ["B"]}},
    ],
)
def test_dropping_customers_is_never_an_improvement(changes):
    comparison = netrel.compare(
        spur(costs=PRICES), [netrel.Scenario("drop", investment=1, **changes), breaker(investment=1)]
    )
    dropping, honest = comparison.summary["options"]
    assert dropping["nge_kwh_per_year"] < honest["nge_kwh_per_year"]
    assert [dropping[key] for key in ("comparable", "rank", "npv", "nge_kwh_per_year_change")] == [
        False,
        None,
        None,
        None,
    ]
    assert honest["rank"] == 1
    assert any(one.level == "warning" and "DROPS 10 customers and 600 kW" in one.text for one in comparison.notices)


def test_closing_a_loop_is_warned_of():
    ring = netrel.Scenario("ring", add={"branches": [{"id": "c", "from": "B", "to": "bus"}]})
    assert any("CLOSES 1 loop" in notice.text for notice in netrel.apply_scenario(spur(), ring).notices)


def test_a_type_that_typed_data_overrule_is_warned_of():
    row = {"id": "a", "type": "mv_transformer"}
    assert "win over" in str(netrel.apply_scenario(spur(), netrel.Scenario("t", change={"branches": [row]})).notices)
    cleared = netrel.Scenario("t", change={"branches": [row | {"failure_rate": "", "repair_min": ""}]})
    assert netrel.apply_scenario(spur(), cleared).grid.element_rate[3] == 0.0007


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        ('name = "x"\n[[change.switches]]\nid = "qq"\nopen = true\n', 3, "Did you mean 'q'"),
        ('[[change.switches]]\nid = "Q"\n[[change.switches]]\nid = "q"\nkind = "braker"\n', 5, "'breaker'"),
        ('[[change.switches]]\nid = "q"\nopne = true\n', 3, "Did you mean 'open'"),
        ('[[add.branches]]\nid = "c"\nfrom = "A"\nto = "C"\n', 4, "no node 'C'"),
        ('[[add.nodes]]\nid = "A"\n', 2, "already"),
        ("[[add.nodes]]\nkv = 10\n", 1, "no id"),
        ('[add.nodes]\nid = "C"\n', 1, "double brackets"),
        ('\n[[add.cables]]\nid = "C"\n', 2, "no table 'cables'"),
        ('[remove]\nloads = ["Z"]\n', 2, "no load 'Z'"),
        ('[remove]\nnodes = ["B"]\nbranches = ["b"]\n', None, "in loads, row 3"),
        ('[remove]\nnodes = ["B"]\nloads = ["B"]\nbranches = []\n', None, "for branch 'b'"),
        ('[remove]\ninfeed = ["grid"]\n', None, "no infeed"),
        ("[settings.restoration]\ncrew_mn = 1\n", 2, "crew_min"),
        ("[restoration]\ncrew_min = 1\n", 1, "[settings.restoration]"),
        ("investment = -1\n", 1, "0 or more"),
        ("investment = 1,5\n", 1, "point"),
        ("format = 2\n", 1, "Upgrade"),
    ],
)
def test_a_mistake_is_reported_against_the_scenario(text, row, words, tmp_path):
    with pytest.raises(netrel.InputError) as error:
        from_text(text, tmp_path)
    (problem,) = error.value.problems
    assert (Path(problem.file).name, problem.row) == ("option.toml", row)
    assert words in str(problem)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_scenarios_as_windows_saves_them(encoding, tmp_path):
    text = '[[add.nodes]]\r\nid = 12\r\nname = "Één"\r\nremote_signal = "ja"\r\n'
    assert from_text(text, tmp_path, encoding).nodes.iloc[-1][["id", "name", "remote_signal"]].tolist() == [
        "12",
        "Één",
        True,
    ]


def test_a_written_scenario_reads_back(tmp_path):
    scenario = netrel.read_scenario(ROOT / "scenarios" / "automate.toml")
    (tmp_path / "again.toml").write_text(scenario_text(scenario))
    assert netrel.read_scenario(tmp_path / "again.toml") == scenario


def test_the_town_shows_the_classic_findings():
    options = [netrel.read_scenario(ROOT / "scenarios" / f"{name}.toml") for name in ("breaker", "tie")]
    nodes = netrel.compare(netrel.read(ROOT / "networks" / "town"), options).nodes.set_index(["option", "node"])
    with_breaker, with_tie = (nodes.loc[option.name] for option in options)
    own_share = with_breaker[["f_per_year", "f_per_year_base"]] - with_breaker.loc["busbar 2", "f_per_year_base"]
    kept = own_share["f_per_year"] / own_share["f_per_year_base"]
    assert 0.4 < kept["Z5"] < 0.6 and 0.98 < kept["Z25"] < 1.02
    after = with_tie.loc["Z25"]
    assert (
        after["d_min"] < 0.5 * after["d_min_base"] and abs(after["f_per_year_change"]) < 0.03 * after["f_per_year_base"]
    )


def test_compare_on_the_command_line(tmp_path, capsys):
    town, tie = str(ROOT / "networks" / "town"), str(ROOT / "scenarios" / "tie.toml")
    assert main(["compare", town, tie, "--json", "--out", str(tmp_path / "out.xlsx")]) == 0
    option = json.loads(capsys.readouterr().out)["options"][0]
    assert main(["run", town, "--scenario", tie, "--json"]) == 0
    assert json.loads(capsys.readouterr().out).items() <= option.items()
    assert pd.read_excel(tmp_path / "out.xlsx", "options")["name"].tolist() == ["base", "Tie Z to B"]
