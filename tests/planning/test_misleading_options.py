"""Options and plans that could look better or worse than they are."""

import pandas as pd
import pytest

import netrel
from netrel.planning.suggest.kinds import tie
from netrel.views.comparison import comparison_text
from netrel.views.planning import sensitivity_text
from netrel.views.suggestion import suggestion_text
from tests.planning.exhaustive import best_nge, small_town
from tests.planning.test_scenarios import PRICES, breaker, from_text, spur


def without_load():
    network = spur()
    return network.replace(loads=network.loads[:0])


def said(outcome):
    return " ".join(notice.text for notice in outcome.notices)


def test_a_lower_load_is_no_improvement_and_a_moved_load_is_compared():
    lower = netrel.Scenario("lower", change={"loads": [{"id": "B", "p_kw": 0}]})
    moved = netrel.Scenario("moved", change={"loads": [{"id": "B", "p_kw": 0}, {"id": "A", "p_kw": 1200}]})
    options = netrel.compare(spur(), [lower, moved]).summary["options"]
    assert [(option["rank"], option["p_kw_dropped"]) for option in options] == [(None, 600), (1, 0)]


def test_removing_the_worst_node_of_a_grid_without_load_is_no_improvement():
    comparison = netrel.compare(without_load(), [netrel.Scenario("less", remove={"nodes": ["B"], "branches": ["b"]})])
    assert comparison.summary["options"][0]["rank"] is None
    assert "DROPS 1 node" in said(comparison) and "drops nodes" in comparison_text(comparison)


def test_averages_over_different_things_are_not_subtracted():
    network = spur().replace(loads=spur().loads.drop(columns="customers"))
    counted = netrel.Scenario("counted", change={"loads": [{"id": "A", "customers": 10}]})
    comparison = netrel.compare(network, [counted])
    option = comparison.summary["options"][0]
    assert (option["saidi_min_change"], option["nge_kwh_per_year_change"]) == (None, 0)
    assert "cannot be compared" in said(comparison) and "counted" in comparison_text(comparison)


def test_lower_prices_win_no_rank():
    cheap = netrel.Scenario("cheap", settings={"costs": {"per_kwh": 0.01}})
    assert netrel.compare(spur(costs=PRICES), [cheap, breaker()]).options["rank"].tolist()[1:] == [2, 1]


def test_prices_that_are_left_out_of_a_choice_are_warned_of():
    assert "leaves investments out" in said(netrel.compare(spur(costs=PRICES), [breaker(investment=1e9), breaker()]))
    assert "leaves investments out" in said(netrel.suggest(spur(costs={"measures": {"breaker": 1e9}}), count=1))


def test_a_discount_rate_near_zero():
    network = spur(costs=PRICES | {"discount_rate": 1e-18})
    assert netrel.compare(network, [breaker(investment=2000)]).options["npv"][1] == pytest.approx(2 * 1400 - 2000)


def test_a_change_to_the_same_value_is_warned_of(tmp_path):
    assert "changes nothing" in said(from_text('[[change.switches]]\nid = "Q"\nkind = "breaker"\n', tmp_path))
    assert "changes nothing" not in said(from_text('[[change.switches]]\nid = "q"\nkind = "breaker"\n', tmp_path))


@pytest.mark.parametrize(
    ("more", "words"),
    [('[[change.switches]]\nid = "q"\nopen = false', "line 6.*earlier change"), ("investment = 1", "top of the file")],
)
def test_slips_of_copy_and_paste(more, words, tmp_path):
    with pytest.raises(netrel.InputError, match=words):
        from_text(f'[[change.switches]]\nid = "q"\nopen = true\n{more}\n', tmp_path)


def test_a_grid_without_load_shows_gains_and_sensitivities_in_saidi():
    # A generator carries an empty island after 80 + 120 minutes. So P is 0, 31 and 40, and the breaker saves A 11.
    suggestion = netrel.suggest(without_load(), "breaker", 1)
    assert suggestion.steps["saidi_gain_min"][0] == pytest.approx(11 / 3)
    assert "3.667" in suggestion_text(suggestion)
    sensitivity = netrel.sensitivity(without_load())
    assert sensitivity.inputs.iloc[0].tolist() == ["failure rate", "cable", pytest.approx(7.1 / 3), pytest.approx(10)]
    assert "+2.367" in sensitivity_text(sensitivity)


def test_a_cheap_measure_does_not_crowd_out_a_far_better_one():
    measures = {"open_point": 1, "breaker": 1e9, "remote": 1e9, "tie": 1000}
    network = small_town(1, costs={"measures": measures}, restoration={"staged": True})
    assert len(netrel.suggest(network, budget=999).steps)
    steps = netrel.suggest(network, budget=1000).steps
    assert steps["nge_kwh_per_year"].iloc[-1] == pytest.approx(best_nge(network, "tie", 1))


def test_among_too_many_ties_the_one_that_closes_a_spur_is_found(monkeypatch):
    network = small_town(4, feeders=6, stations=9)
    of_all = netrel.suggest(network, "tie", 1)
    monkeypatch.setattr(tie, "MOST_TIE_PAIRS", 0)
    of_some = netrel.suggest(network, "tie", 1)
    pd.testing.assert_frame_equal(of_some.steps, of_all.steps)
    assert "too many" in said(of_some) and "too many" not in said(of_all)


def test_an_option_with_an_implausible_figure_is_warned_of_unless_the_base_is_too():
    slow = netrel.Scenario("slow", change={"branches": [{"id": "b", "repair_min": 48_000}]})
    assert "With 'slow': P is" in said(netrel.compare(spur(), [slow]))
    slower = netrel.Scenario("slower", change={"branches": [{"id": "b", "repair_min": 60_000}]})
    assert said(netrel.compare(netrel.apply_scenario(spur(), slow), [slower])).count("which is high") == 1
    often = netrel.Scenario("often", change={"branches": [{"id": "b", "failure_rate": 30}]})
    assert "With 'often': One protection group" in said(netrel.compare(netrel.apply_scenario(spur(), slow), [often]))
