"""No value from nothing: an option must supply what the base does."""

import pandas as pd
import pytest

import netrel
from netrel.views.comparison import comparison_text
from tests.planning.test_scenarios import spur

LOAD_C = {"id": "C2", "node": "B", "p_kw": 200, "customers": 10, "sector": "Business ", "peak_kw": 300, "q_kvar": 50}


@pytest.fixture(scope="module")
def chain():
    """S - A - B - C. Only SA fails, 0.1 times a year, which leaves all three for 560 minutes."""
    branches = pd.DataFrame([(one, *one) for one in ("SA", "AB", "BC")], columns=["id", "from", "to"])
    loads = [{"id": node, "node": node, "p_kw": 200, "customers": 10} for node in "AB"]
    return netrel.Network(
        nodes=pd.DataFrame({"id": list("SABC")}),
        branches=branches.assign(failure_rate=[0.1, 0, 0], repair_min=480),
        switches=pd.DataFrame([{"id": "Q", "branch": "SA", "node": "S", "kind": "breaker"}]),
        loads=pd.DataFrame([*loads, LOAD_C | {"id": "C", "node": "C"}]),
        generators=pd.DataFrame([{"id": "wind", "node": "C", "p_kw": 80}]),
        infeed=pd.DataFrame([{"id": "grid", "node": "S"}]),
        settings={"costs": {"per_kwh": 10, "sectors": {"business": {"per_kwh": 30}}}},
    )


def added_again(**cells):
    return {"remove": {"loads": ["C"]}, "add": {"loads": [LOAD_C | cells]}}


def compared(network, changes):
    comparison = netrel.compare(network, [netrel.Scenario("option", investment=10_000, **changes)])
    return comparison, comparison.summary["options"][0]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (added_again(sector=""), "moves 10 customers, 200 kW from sector 'business' to '(general prices)'"),
        (added_again(peak_kw=""), "lowers the peak load by 100 kW"),
        (added_again(q_kvar=""), "lowers the reactive load by 50 kvar"),
        (added_again(customers=""), "drops 10 customers, 0 kW"),
        (added_again(p_kw=199.7), "drops 0 customers, 0.3 kW"),
        (
            {"change": {"loads": [{"id": "A", "sector": "business"}, {"id": "C", "sector": ""}]}},
            "changes the sector of 'A', 'C'",
        ),
        ({"remove": {"generators": ["wind"]}}, "drops 80 kW of generation"),
    ],
)
def test_a_change_in_what_is_supplied_gets_no_value(chain, changes, reason):
    comparison, option = compared(chain, changes)
    assert (option["comparable"], option["reason"]) == (False, reason)
    assert {option[key] for key in ("rank", "npv", "cost_per_kwh_saved", "nge_kwh_per_year_change")} == {None}
    assert f"NOT COMPARABLE: {reason}" in comparison_text(comparison)
    assert "no improvement" in str(comparison.notices)


def test_a_load_that_only_moves_is_compared_with_a_warning(chain):
    comparison, option = compared(chain, added_again(sector="business"))
    assert (option["rank"], option["npv"]) == (2, pytest.approx(-10_000))
    assert "moves 10 customers, 200 kW from node 'C' to 'B'" in str(comparison.notices)


def test_a_sector_without_prices_of_its_own_changes_no_figure(chain):
    _, option = compared(chain, {"change": {"loads": [{"id": "A", "sector": "farms"}]}})
    assert option["npv"] == pytest.approx(-10_000)


def test_a_new_customer_shows_its_effect_but_gets_no_rank_or_value(chain):
    comparison, option = compared(chain, {"add": {"loads": [{"id": "hub", "node": "A", "p_kw": 60, "customers": 1}]}})
    assert option["nge_kwh_per_year_change"] == pytest.approx(56)
    assert (option["comparable"], option["rank"], option["npv"]) == (False, None, None)
    assert (option["reason"], option["worse_than_doing_nothing"]) == ("adds 1 customer, 60 kW", False)
    assert "put it in the base with --scenario" in str(comparison.notices)


def test_a_sound_node_does_not_water_down_the_averages_of_a_grid_without_load():
    more = {"nodes": [{"id": "C"}], "branches": [{"id": "c", "from": "bus", "to": "C", "failure_rate": 0}]}
    _, option = compared(spur().replace(loads=None), {"add": more})
    assert (option["rank"], option["reason"]) == (None, "adds 1 node to the averages")
