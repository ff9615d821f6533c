"""Options against doing nothing, and what a kWh saved costs. The breaker saves 110 kWh and 1400 a year."""

import pytest

import netrel
from netrel.views.comparison import comparison_text
from tests.planning.test_scenarios import PRICES, ROOT, breaker, spur


def verdicts(comparison):
    return comparison.options[["rank", "worse_than_doing_nothing", "reason"]].to_numpy().tolist()


def test_lone_remote_control_ranks_below_doing_nothing_and_names_the_setting():
    town = netrel.read(ROOT / "networks" / "town").replace(settings={"costs": {"per_kwh": 10}})
    remote = {"switches": [{"id": "cable M9@M9", "remote_control": True}]}
    comparison = netrel.compare(town, [netrel.Scenario("Automate M9", change=remote, investment=8000)])
    base, (option,) = comparison.summary["base"], comparison.summary["options"]
    assert (base["rank"], option["rank"], option["worse_than_doing_nothing"]) == (1, 2, True)
    assert option["npv"] == pytest.approx(-8000)
    assert any(one.level == "warning" and "restoration.staged" in one.text for one in comparison.notices)
    lines = comparison_text(comparison).splitlines()
    assert (lines[1].split()[-1], lines[4]) == ("1", "  WORSE THAN DOING NOTHING: has a net present value below 0")


def test_without_prices_it_is_worse_to_raise_nge_or_to_pay_for_nothing():
    slow = netrel.Scenario("slow", change={"branches": [{"id": "b", "repair_min": 500}]})
    options = [breaker(investment=1e9), slow, netrel.Scenario("dear", yearly_cost=1), netrel.Scenario("free")]
    assert verdicts(netrel.compare(spur(), options)) == [
        [2, False, ""],
        [1, False, ""],
        [5, True, "raises NGE"],
        [4, True, "costs money and improves no index"],
        [2, False, ""],
    ]


def test_an_option_that_loses_money_stays_below_the_base_when_another_has_no_investment():
    comparison = netrel.compare(spur(costs=PRICES), [breaker(investment=1e9), breaker()])
    assert comparison.summary["ranked_by"] == "outage_cost_per_year"
    assert verdicts(comparison) == [[2, False, ""], [3, True, "has a net present value below 0"], [1, False, ""]]


def test_a_saving_can_outweigh_more_outages():
    # 100 minutes more, 0.1 times a year, for 600 kW: 100 kWh, or 1000 a year.
    slow = {"branches": [{"id": "b", "repair_min": 500}]}
    options = [netrel.Scenario("slow", change=slow, yearly_cost=-saving) for saving in (999, 1001)]
    assert netrel.compare(spur(costs=PRICES), options).options["rank"].tolist() == [2, 3, 1]


def test_a_grid_without_load_is_not_judged_by_an_outage_cost_of_nothing():
    network = spur(costs=PRICES)
    comparison = netrel.compare(network.replace(loads=None), [breaker(investment=100)])
    assert verdicts(comparison) == [[2, False, ""], [1, False, ""]]


def test_the_cost_per_kwh_saved_has_the_yearly_cost_and_needs_no_prices():
    # At 10%, 2100 is repaid by 1210 a year over two years, or by 2310 after one.
    options = [
        breaker(investment=2100, yearly_cost=110),
        breaker(investment=2100, lifetime_years=1),
        breaker(yearly_cost=55),
    ]
    comparison = netrel.compare(spur(costs={"discount_rate": 0.1, "horizon_years": 2}), options)
    assert comparison.options["cost_per_kwh_saved"][1:].tolist() == pytest.approx([12, 21, 0.5])
    text = " ".join(comparison_text(comparison).split())
    assert "breaker 2100 12.00 110" in text and "at 10% over its lifetime or else 2 years" in text


@pytest.mark.parametrize("settings", [{"data": {"year": 2040}}, {"restoration": {"momentary_max_min": 200}}])
def test_another_yardstick_is_not_comparable(settings):
    option = netrel.Scenario("other", settings=settings, investment=0)
    (row,) = netrel.compare(spur(costs=PRICES), [option]).summary["options"]
    assert (row["comparable"], row["rank"], row["npv"]) == (False, None, None) and "of its own" in row["reason"]
