"""An option's price by hand, and against that of `suggest`."""

import pytest

import netrel
from netrel import Scenario
from netrel.planning.editing.merging import merged_scenario
from netrel.planning.editing.standard_price import standard_price
from netrel.planning.editing.suggested import step_scenarios
from tests.planning.editing.helpers import ROOT, Option, example, with_default_switches

HEAVY = {"like": "mv_cable_polymer", "r_ohm_per_km": 0.01, "x_ohm_per_km": 0.01, "rating_kva": 9000}


def worth_improving(kinds):
    base = example("two_feeders")
    branches = base.branches.assign(r_ohm=0.01, x_ohm=0.01, rating_kva=[9000, *[1400] * 6, 9000, *[1400] * 7])
    switches = base.switches.assign(open=base.switches["id"] == "cable A3@A2")
    settings = {
        "costs": {"per_kwh": 1e5},
        "data": {"types": {"Heavy": HEAVY}},
        "suggest": {"cable_type": "Heavy"},
    }
    if "reinforce" in kinds:
        return base.replace(branches=branches, settings=settings | {"capacity": {"max_loading_percent": 100}})
    return base.replace(branches=branches, switches=switches, settings=settings)


@pytest.mark.parametrize(
    "kinds",
    [
        "open_point",
        "breaker",
        "remote",
        "tie",
        "replace",
        "reinforce",
        "indicator",
        "station",
        "open_point breaker remote",
    ],
)
def test_each_step_of_a_plan_has_the_price_and_figures_of_suggest(kinds):
    base = worth_improving(kinds)
    suggestion = netrel.suggest(base, kinds.split(), count=2)
    scenarios, steps = step_scenarios(suggestion), suggestion.steps
    assert len(scenarios) == len(steps) > 0 and scenarios[-1] == suggestion.plan
    for scenario, spent, nge in zip(scenarios, steps["investment"].cumsum(), steps["nge_kwh_per_year"], strict=True):
        option = Option(base)
        option.become(merged_scenario(base, option.scenario, scenario))
        assert option.result.indices["nge_kwh_per_year"] == pytest.approx(nge)
        assert option.price.total == standard_price(base, option.network, scenario).total == pytest.approx(spent)


@pytest.mark.parametrize("has_defaults", [False, True])
def test_only_the_net_difference_counts(has_defaults):
    option = Option(with_default_switches(example("two_feeders")) if has_defaults else example("two_feeders"))
    assert (option.price.lines, option.price.total) == ([], None)
    point = "tie@A4"
    for switch in ("cable A3@A2", "tie@B4", "cable B2@B1"):
        option.edit("move_open_point", close=point, open=(point := switch))
        assert option.price.total == 500
    option.edit("switch", switch=point, remote_control=True).edit("switch", switch=point, remote_control=False)
    assert option.price.lines == [("Open point moved to the switch at B1 towards B2", 500)]


def test_a_tie_with_all_that_can_follow():
    option = Option(example("two_feeders")).edit("tie", open_node="A6", closed_node="B6", length_km=2)
    assert option.price.total == (tie := 20_000 + 2 * 130_000)
    option.edit("move_open_point", close="tie A6 - B6@A6", open="tie A6 - B6@B6")
    assert option.price.total == tie
    option.edit("move_open_point", close="tie A6 - B6@B6", open="cable A6@A5")
    option.edit("switch", switch="tie A6 - B6@B6", breaker=True, remote_control=True)
    assert option.price.total == tie + 500 + 18_000 + 8_000


@pytest.mark.parametrize(
    "step",
    [
        {"change": {"loads": [{"id": "load A1", "p_kw": 200}]}},
        {"change": {"switches": [{"id": "tie@A4", "open": False}]}},
        {"change": {"switches": [{"id": "cable A2@A1", "remote_signal": True}]}},
        {"change": {"branches": [{"id": "cable A2", "rating_kva": 5000}]}},
        {"add": {"nodes": [{"id": "spare"}]}},
        {"remove": {"switches": ["cable A3@A3"]}},
        {"settings": {"restoration": {"crew_min": 10}}},
    ],
)
def test_a_change_without_a_standard_price_leaves_no_total(step):
    option = Option(example("two_feeders"), Scenario("Option", **step))
    price = option.edit("switch", switch="cable A2@A1", breaker=True).price
    assert ([line.amount for line in price.lines], price.total, price.lacking) == ([18_000, None], None, [])


def test_closing_a_ring_and_cutting_off_a_spur_is_no_move():
    option = Option(example("two_feeders")).edit("switch", switch="tie@A4", open=False)
    assert option.edit("switch", switch="cable A5@A4", open=True).price.total is None


def test_a_cable_that_only_loses_its_rating_is_not_new():
    blank = Scenario("Option", change={"branches": [{"id": "cable A2", "rating_kva": ""}]})
    assert [line.amount for line in Option(example("town"), blank).price.lines] == [None]


def test_the_settings_that_lack_are_named():
    base = netrel.read(ROOT / "networks/two_feeders").replace(settings={"costs": {"measures": {"breaker": 7}}})
    option = Option(base).edit("tie", open_node="A6", closed_node="B6")
    price = option.edit("switch", switch="cable A2@A1", breaker=True, remote_control=True).price
    assert (price.total, price.lacking) == (None, ["costs.measures.tie_per_km", "costs.measures.remote"])


def test_a_scenario_need_not_be_spelt_out():
    base = example("town")
    totals = [
        standard_price(base, netrel.apply_scenario(base, scenario), scenario).total
        for scenario in netrel.read_scenarios(ROOT / "scenarios/options.csv")
    ]
    assert totals == [18_000, 20_000 + 1.3 * 130_000, 500]
