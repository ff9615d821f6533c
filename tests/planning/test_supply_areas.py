"""The studies on grids with several supply areas."""

import math

import pytest

import netrel
from tests.planning.exhaustive import changed, small_town
from tests.planning.suggest.helpers import gains_of
from tests.planning.two_areas import open_point_at, third_infeed, town_in_areas, two_areas

CLOSE_THE_TIE = '[[change.switches]]\nid = "BC@B"\nopen = false\n'


def test_compare_a_moved_open_point_and_a_new_infeed():
    comparison = netrel.compare(two_areas(), [open_point_at("EC@C"), third_infeed()])
    assert comparison.options["nge_kwh_per_year"].tolist() == pytest.approx([1120, 780, 860])
    gaining = comparison.nodes[comparison.nodes["effect"] == "gains"]
    assert gaining[["option", "node"]].to_numpy().tolist() == [["moved", "C"], ["north", "B"]]
    assert not any(notice.text.startswith("Scenario") for notice in comparison.notices)


def test_loops_are_counted_in_each_area():
    def warnings(**parts):
        changed = netrel.apply_scenario(two_areas(), netrel.Scenario("one", **parts))
        return [notice.text for notice in changed.notices if "CLOSES" in notice.text]

    assert not warnings(remove={"infeed": ["east"]}, change={"switches": [{"id": "BC@B", "open": False}]})
    north = third_infeed()
    (text,) = warnings(add={**north.add, "branches": [{"id": "WA2", "from": "W", "to": "A"}]}, change=north.change)
    assert "CLOSES 1 loop." in text


@pytest.mark.parametrize(
    ("text", "line", "key"),
    [
        (CLOSE_THE_TIE, 3, "open"),
        (CLOSE_THE_TIE + '[[change.infeed]]\nid = "east"\nrepair_min = 5\n', 3, "open"),
        ('[[add.branches]]\nid = "AC"\nfrom = "A"\nto = "C"\n', 4, "to"),
        ('[[add.infeed]]\nid = "north"\nnode = "B"\n', 3, "node"),
        ('[[change.infeed]]\nid = "west"\nnode = "C"\n', 3, "node"),
        ('[remove]\nswitches = ["BC@B"]\n', None, None),
    ],
)
@pytest.mark.parametrize("saved_as", [None, "grid", "grid.xlsx"])
def test_two_infeeds_in_one_area_are_the_scenarios_mistake(text, line, key, saved_as, tmp_path):
    network = two_areas()
    if saved_as:
        netrel.write(network, tmp_path / saved_as)
        network = netrel.read(tmp_path / saved_as)
    (tmp_path / "option.toml").write_text(text)
    with pytest.raises(netrel.InputError) as error:
        netrel.compare(network, [netrel.read_scenario(tmp_path / "option.toml")])
    (problem,) = error.value.problems
    assert problem.file.endswith("option.toml") and (problem.row, problem.column) == (line, key)
    assert "'west'" in problem.message and "row" not in problem.message
    assert problem.remedy.startswith("Open a switch between the two")


def test_suggest_moves_a_station_to_the_better_infeed():
    (step,) = netrel.suggest(two_areas(), "open_point").summary["steps"]
    assert step["name"].startswith("Move the open point from 'BC@B' to 'EC@")
    assert step["nge_gain_kwh_per_year"] == pytest.approx(600 - 260)


def test_suggest_lays_a_tie_to_the_next_area():
    # A and B no longer wait 480 minutes for the repair, but 140. The tie's own faults fall on C alone.
    network = two_areas(tied=False)
    suggestion = netrel.suggest(network, "tie", 1)
    ends = suggestion.plan.add["switches"]
    assert [(end["node"], end.get("open", False)) for end in ends] == [("B", True), ("C", False)]
    after = netrel.analyse(netrel.apply_scenario(network, suggestion.plan)).nodes.set_index("node")
    assert after["p_min_per_year"][["A", "B"]].tolist() == pytest.approx([26, 26])
    assert after["supply_area"].tolist() == ["west"] * 3 + ["east"] * 2


def test_the_moves_are_all_that_keep_the_areas_apart_and_everyone_supplied():
    network = town_in_areas(small_town(0, 2, 4), 1)
    allowed, switches = set(), network.switches
    (open_point,) = switches["id"][switches["open"]]
    for switch in switches["id"][~switches["open"]]:
        try:
            option = changed(network, {"id": open_point, "open": False}, {"id": switch, "open": True})
        except netrel.InputError:
            continue
        assert netrel.analyse(option).nodes["supplied"].all()
        allowed.add(switch)
    moves = gains_of(network, ["open_point"]).candidates.measures
    assert {switches["id"][list(move.changes)[-1].position] for move in moves} == allowed != set()


def test_each_infeed_is_drawn_by_itself():
    # The variance is the sum of rate x effect². Failing together, they would give SAIFI one of 0.2 + 0.3 / 9.
    network = two_areas()
    network = network.replace(branches=network.branches.assign(failure_rate_km=0))
    summary = netrel.simulate(network, 400_000, spread=0).summary
    assert summary["saifi"]["std"] == pytest.approx(math.sqrt(0.2 * (2 / 3) ** 2 + 0.5 * (1 / 3) ** 2), rel=0.01)
    assert summary["nge_kwh_per_year"]["std"] == pytest.approx(math.sqrt(0.7 * 1200**2), rel=0.01)


def test_a_long_outage_of_one_infeed_stays_in_its_area():
    nodes = netrel.simulate(two_areas(), 1, spread=0, threshold_min=100).nodes
    assert nodes["long_outages_per_year"].tolist() == pytest.approx([0, 0.1, 0.1, 0.5, 0.5])


def test_sensitivity_takes_infeeds_by_their_type():
    def of_rates(network):
        inputs = netrel.sensitivity(network).inputs
        return dict(inputs[inputs["input"] == "failure rate"][["of", "nge_change_kwh_per_year"]].to_numpy())

    network = two_areas()
    assert of_rates(network) == pytest.approx({"infeed": 84, "cable": 28})
    typed = network.replace(infeed=network.infeed.assign(type=["hv_infeed", ""]))
    assert of_rates(typed) == pytest.approx({"infeed": 60, "hv_infeed": 24, "cable": 28})


def test_a_forecast_covers_all_areas():
    years = netrel.forecast(two_areas(), [2030, 2040], [open_point_at("EC@C")]).years
    assert years["nge_kwh_per_year"].tolist() == pytest.approx([1120, 780, 1120, 780])
