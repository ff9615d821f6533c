"""What the page is sent, against analyses that know nothing of the workbench."""

import json
import random
import shlex
from pathlib import Path

import numpy as np
import pytest

import netrel
from netrel.cli import main
from netrel.views.language.language import ENGLISH
from netrel.views.maps.layout import lay_out
from netrel.views.report.data.map_places import map_places
from tests.workbench.conftest import PRICES, ROOT, Tab

INDICES = ("saifi", "caidi_min", "saidi_min", "nge_kwh_per_year")


def random_request(choose, network):
    switches, nodes = network.every_switch, network.loads["node"].tolist()
    any_switch, open_point = (
        choose.choice(switches["id"]),
        choose.choice(switches["id"][switches["open"]].tolist() or [""]),
    )
    cables = network.branches.query("kind == 'cable'")["id"].tolist()
    times = {"restoration.crew_min": choose.choice([10, 45, None]), "restoration.staged": choose.random() < 0.5}
    limit = {"capacity.max_loading_percent": choose.choice([60, 110, None])}
    edits = [
        {"kind": "switch", "switch": any_switch, choose.choice(["open", "breaker", "remote_control"]): True},
        {"kind": "switch", "switch": open_point, "open": False},
        {"kind": "move_open_point", "close": open_point, "open": any_switch},
        {"kind": "tie", "open_node": choose.choice(nodes), "closed_node": choose.choice(nodes)},
        {"kind": "load", "node": choose.choice(nodes), "p_kw": choose.randint(10, 900), "customers": 7},
        {
            "kind": "cable_type",
            "branch": choose.choice(cables),
            "type": choose.choice(["mv_cable_paper", "mv_cable_polymer"]),
        },
        {"kind": "settings", "values": times},
    ]
    others = [("edit", {"edit": {"kind": "settings", "values": one}, "for_all": True}) for one in (times, limit)]
    return choose.choice(
        [*(("edit", {"edit": edit}) for edit in edits * 2), *others, ("undo", {}), ("undo", {}), ("redo", {})]
    )


@pytest.mark.parametrize(("name", "seed"), [("town", 1), ("demo", 2), ("demo", 3)])
def test_after_any_edits_the_figures_are_those_of_a_fresh_analysis_of_the_saved_file(serve, copied, name, seed):
    assert main(["new", "demo"]) == 0
    folder, choose, made = copied(name) if name == "town" else name, random.Random(seed), 0
    tab, network = Tab(serve(folder, settings=PRICES)), netrel.read(folder, settings=PRICES)
    tab.change("add_option")
    changed = network
    for _ in range(25):
        what, body = random_request(choose, changed)
        before = tab.figures
        if tab.attempt(what, **body)[0] != 200:
            tab.show(tab.view["option"])
            assert tab.figures == before
            continue
        made += 1
        changed = netrel.apply_scenario(
            network, netrel.read_scenario(f"out/{tab.change('save_scenario')['saved']['name']}")
        )
        fresh = netrel.analyse(changed)
        assert [tab.figures[key] for key in INDICES] == pytest.approx([fresh.summary[key] for key in INDICES], rel=1e-9)
        values = np.array(tab.view["colours"]["nodeValues"], dtype=float)
        np.testing.assert_allclose(values, fresh.nodes["p_min_per_year"], atol=1e-4)
    assert made > 12


def test_the_command_that_comes_with_a_saved_option_gives_the_figures_and_the_money(serve, copied, capsys):
    tab = Tab(serve(copied("town"), settings=PRICES, assignments=["restoration.crew_min=20"]))
    tab.edit("settings", for_all=True, values={"restoration.crew_min": 50, "restoration.staged": True})
    tab.edit("tie", open_node="Z30", closed_node="B15", length_km=2)
    tab.edit("switch", switch="cable Z15@Z15", remote_control=True)
    assert tab.figures["investment"] == 20_000 + 2 * 130_000 + 8_000
    assert main([*shlex.split(tab.change("save_scenario")["saved"]["command"])[1:], "--json"]) == 0
    (option,) = json.loads(capsys.readouterr().out)["options"]
    cards = tab.view["figures"]["cards"]
    assert {card["key"]: card["value"] for card in cards} == pytest.approx(
        {card["key"]: option[card["key"]] for card in cards}
    )
    assert [card["change"] for card in cards[:4]] == pytest.approx([option[f"{key}_change"] for key in INDICES])
    assert option["settings"]["restoration"]["crew_min"] == 50


def test_side_by_side_is_what_compare_gives(serve, copied):
    files = [ROOT / "scenarios" / name for name in ("tie.toml", "breaker.toml", "new_customer.toml")]
    _, shown = Tab(serve(copied("town"), *files, settings=PRICES)).post("comparison")
    table = netrel.compare(netrel.read("town", settings=PRICES), map(netrel.read_scenario, files)).options
    for key in (*INDICES, "npv", "rank", "investment"):
        np.testing.assert_allclose(np.array([one["figures"][key] for one in shown["options"]], dtype=float), table[key])
    assert shown["options"][-1]["warnings"][0].startswith("Not comparable: it adds")


def test_who_gains_by_a_breaker_halfway(serve, copied):
    tab = Tab(serve(copied("two_feeders")))
    who = tab.edit("switch", switch="cable A3@A2", breaker=True)["figures"]["whoGains"]
    # A1 and A2, of 100 customers each, no longer trip with what lies behind it.
    assert [(side["stations"], side["customers"]) for side in who.values()] == [(2, 200), (0, 0)]
    assert sorted(one["node"] for one in who["gaining"]["largest"]) == [2, 3]


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ({"kind": "switch", "switch": "cable Z29@Z28", "open": True}, "CUTS OFF 2 nodes ('Z29', 'Z30')"),
        ({"kind": "switch", "switch": "tie A-B@B16", "open": False}, "CLOSES 1 loop"),
        ({"kind": "load", "node": "A3", "p_kw": 9000}, "overloads"),
    ],
)
def test_a_harmful_edit_is_warned_of_until_it_is_undone(serve, copied, edit, said):
    tab = Tab(serve(copied("town")))
    tab.edit(**edit)
    assert said.lower() in tab.warnings.lower()
    tab.change("undo")
    assert tab.warnings == ""


def test_with_the_capacity_check_an_overload_is_told_once(serve, copied):
    tab = Tab(serve(copied("town"), assignments=["capacity.max_loading_percent=100"]))
    tab.edit("load", node="A3", p_kw=6000)
    assert ("This overloads" in tab.warnings, "Overloaded in" in tab.warnings) == (True, False)


def test_cutting_customers_off_is_no_gain(serve, copied):
    view = Tab(serve(copied("two_feeders"), settings=PRICES)).edit("switch", switch="cable A6@A5", open=True)
    assert view["figures"]["notComparable"] == "drops 100 customers, 150 kW"
    assert {card["change"] for card in view["figures"]["cards"]} == {None}


def test_a_price_of_ones_own_wins_and_is_questioned_after_more_changes(serve, copied):
    tab = Tab(serve(copied("two_feeders"), settings=PRICES))
    tab.edit("switch", switch="cable A3@A2", breaker=True)
    assert tab.figures["investment"] == 18_000
    tab.change("set_price", investment=5000)
    assert (tab.figures["investment"], "price was given" in tab.warnings) == (5000, False)
    tab.edit("switch", switch="cable B3@B2", breaker=True)
    assert (tab.figures["investment"], "price was given" in tab.warnings) == (5000, True)
    tab.change("set_price")
    assert (tab.figures["investment"], "price was given" in tab.warnings) == (36_000, False)


def test_the_drawing_that_is_sent_in_parts_is_that_of_the_whole_option(serve, copied):
    tab = Tab(serve(copied("town")))
    base = tab.view["baseDrawing"]
    tab.sight = {"holds": tab.view["holds"]}
    for edit in (
        {"kind": "move_open_point", "close": "tie A-B@B16", "open": "cable A9@A9"},
        {"kind": "tie", "open_node": "Z30", "closed_node": "B15"},
        {"kind": "switch", "switch": "cable C5@C5", "breaker": True},
    ):
        view = tab.edit(**edit)
        option = netrel.read_scenario(f"out/{tab.change('save_scenario')['saved']['name']}")
        result = netrel.analyse(netrel.apply_scenario(netrel.read("town"), option))
        (whole,) = map_places([result], [lay_out(result.network, result.workings.topology)], ENGLISH)
        drawn = base | view["drawing"]
        drawn["branch.bends"] = {int(key): value for key, value in drawn["branch.bends"].items()}
        assert (view["baseDrawing"], {key: drawn[key] for key in whole}) == (None, whole)
        assert drawn["branch.id"] == result.network.branches["id"].tolist()


def test_the_causes_of_a_station_add_up_to_its_figures(serve, copied):
    tab = Tab(serve(copied("town")))
    row = netrel.analyse(netrel.read("town")).nodes.iloc[20]
    causes = tab.question("causes", row=20)[1]["causes"]
    assert [sum(one[key] for one in causes) for key in "fp"] == pytest.approx(
        [row["f_per_year"], row["p_min_per_year"]]
    )


def assert_its_command_agrees(tab, capsys):
    assert main([*shlex.split(tab.change("save_scenario")["saved"]["command"])[1:], "--json"]) == 0
    (option,) = json.loads(capsys.readouterr().out)["options"]
    assert [(card["value"], card["change"]) for card in tab.view["figures"]["cards"][:4]] == [
        pytest.approx((option[key], option[f"{key}_change"])) for key in INDICES
    ]


def test_an_option_that_goes_back_to_the_setting_in_the_files_saves_that(serve, copied, capsys):
    tab = Tab(serve(copied("town")))
    tab.edit("settings", for_all=True, values={"restoration.crew_min": 60})
    tab.edit("settings", values={"restoration.crew_min": 30})
    assert_its_command_agrees(tab, capsys)


def test_the_settings_for_all_win_over_an_applied_scenario_in_the_command_too(serve, copied, capsys):
    Path("first.toml").write_text("[settings.restoration]\ncrew_min = 5\n")
    tab = Tab(serve(copied("two_feeders"), scenarios=[Path("first.toml")]))
    tab.edit("settings", for_all=True, values={"restoration.crew_min": 90})
    tab.edit("switch", switch="cable A3@A2", breaker=True)
    assert_its_command_agrees(tab, capsys)


def test_an_option_from_a_file_keeps_what_changed_nothing_when_it_was_read(serve, copied):
    folder, file = copied("town"), Path("own.toml")
    file.write_text('[settings.restoration]\ncrew_min = 30\n[[change.loads]]\nid = "A1"\np_kw = 123\n')
    tab = Tab(serve(folder, file), "1")
    as_read = tab.figures
    tab.edit("settings", for_all=True, values={"restoration.crew_min": 60})
    loads = folder / "loads.csv"
    loads.write_text(loads.read_text().replace("A1,A1,123,", "A1,A1,170,"))
    tab.change("reload")
    assert [tab.figures[key] for key in INDICES] == pytest.approx([as_read[key] for key in INDICES])


@pytest.mark.parametrize(("name", "folder"), [("town", "scenarios"), ("rural", "scenarios/rural")])
def test_every_example_scenario_opens_with_its_own_figures(serve, copied, name, folder):
    files = sorted((ROOT / folder).glob("*.*"))
    _, shown = Tab(serve(copied(name), *files, year=2035)).post("comparison")
    network = netrel.read(name, overrides={"data.year": 2035})
    table = netrel.compare(network, [one for file in files for one in netrel.read_scenarios(file)]).options
    for key in INDICES:
        assert [one["figures"][key] for one in shown["options"]] == pytest.approx(table[key].tolist())


def test_a_saved_option_that_is_opened_elsewhere_offers_its_settings_to_the_base(serve, copied):
    tab = Tab(serve(copied("two_feeders")))
    tab.edit("settings", for_all=True, values={"restoration.crew_min": 90})
    cards = tab.edit("switch", switch="cable A3@A2", breaker=True)["figures"]["cards"]
    assert tab.change("save_scenario")["options"][1]["isSaved"]
    assert not tab.edit("settings", for_all=True, values={"restoration.crew_min": 10})["options"][1]["isSaved"]
    Path("out").rename("earlier")
    again = Tab(serve("two_feeders", Path("earlier/Option 1.toml")), "1")
    (warning,) = again.view["warnings"]
    assert "restoration.crew_min=90" in warning["text"]
    view = again.edit("settings", for_all=True, values=warning["forAll"])
    assert (view["figures"]["cards"], view["warnings"]) == (cards, [])
    assert len(view["changes"]) == 1


def test_settings_for_all_that_overload_the_base_are_warned_of(serve, copied):
    tab = Tab(serve(copied("town")))
    tab.edit("settings", for_all=True, values={"capacity.max_loading_percent": 70})
    assert "the base itself overloads" in tab.warnings
