"""Planning with temporary faults, reclosing, load levels and a narrowed search."""

import pandas as pd
import pytest

import netrel
from netrel.planning.suggest.changes import NewSwitch
from netrel.planning.suggest.parts.switches import NewSwitches
from netrel.planning.suggest.search import trials
from netrel.views.comparison import comparison_text
from netrel.views.planning import simulation_text
from tests.planning.exhaustive import small_town
from tests.planning.pricing.test_prices import CURVE, DUTCH, base
from tests.planning.suggest.helpers import built, gains_of
from tests.planning.suggest.test_search import assert_estimates_are_exact
from tests.planning.test_scenarios import breaker, spur

LEVELS = [{"share": 0.1, "load": 1.0}, {"share": 0.9, "load": 0.5}]
SAVING = netrel.Scenario("saving", change={"switches": [{"id": "Q", "fuse_saving": True}]})


def fused_lateral(**settings):
    """Behind the fuse at A: 0.4 temporary faults of 65 minutes, and 0.1 lasting ones of 320."""
    network = spur(**settings)
    return network.replace(
        branches=network.branches.assign(failure_rate=[0, 0.1], temporary_rate=[0, 0.4], repair_min=240),
        switches=network.switches.assign(kind=["breaker", "fuse"]),
    )


def test_compare_shows_what_fuse_saving_trades():
    comparison = netrel.compare(fused_lateral(), [SAVING])
    nodes = comparison.nodes.set_index("node")
    assert nodes["momentary_per_year_change"].tolist() == pytest.approx([0, 0.5, 0.4])
    assert nodes["effect"].tolist() == ["same", "loses", "gains"]
    assert comparison.options["maifi_change"][1] == comparison.feeders["maifi_change"][1] == pytest.approx(0.45)
    assert list(nodes.columns[-4:-2]) == ["customers", "momentary_per_year"]
    assert "node A 0 - 0 0 +0.5000" in " ".join(comparison_text(comparison).split())
    assert "MAIFI" not in comparison_text(netrel.compare(spur(), [breaker()]))


def test_a_momentary_interruption_costs_per_kw_and_the_start_of_the_curve():
    costs = {"spread": 0, "curve": CURVE, "per_kw": 2, "per_kwh": 3, "payments": [{"after_min": 0, "per_customer": 7}]}
    network = netrel.apply_scenario(fused_lateral(costs=costs), SAVING)
    expected = 600 * (0.9 * (1 + 2) + 0.1 * (18 + 2 + 16)) + 0.1 * 10 * 7
    assert base(network)["outage_cost_per_year"] == pytest.approx(expected)
    simulation = netrel.simulate(network, 20_000)
    for key, value in (("outage_cost_per_year", expected), ("maifi", 0.45), ("saifi", 0.05)):
        assert abs(simulation.summary[key]["mean"] - value) < 4 * simulation.summary[key]["standard_error"]
    assert "MAIFI" in simulation_text(simulation)
    assert "MAIFI" not in simulation_text(netrel.simulate(spur(), 1))


def test_what_goes_by_kw_takes_the_load_factor():
    # At the peak the back-feed over c is too weak, so A waits 680 minutes. In the rest of the year it is 140.
    ends = [("a", "bus", "breaker", False), ("a", "A", "load_switch", False)]
    ends += [("c", "bus", "breaker", False), ("c", "A", "load_switch", True)]
    branches = {"id": ["a", "c"], "from": "bus", "to": "A", "failure_rate": [0.1, 0], "rating_kva": [900, 300]}
    network = netrel.Network(
        nodes=pd.DataFrame({"id": ["bus", "A"], "kv": 10}),
        branches=pd.DataFrame(branches).assign(repair_min=600, r_ohm=0.1, x_ohm=0.1),
        switches=pd.DataFrame(ends, columns=["branch", "node", "kind", "open"]).assign(id=list("1234")),
        loads=pd.DataFrame([{"id": "A", "node": "A", "p_kw": 200, "peak_kw": 400, "customers": 10}]),
        infeed=pd.DataFrame([{"id": "grid", "node": "bus"}]),
        settings={
            "capacity": {"max_loading_percent": 100, "levels": LEVELS},
            "costs": {"spread": 0, "curve": CURVE, "payments": DUTCH},
        },
    )
    expected = {
        "nge_kwh_per_year": 200 / 60 * 0.1 * (0.1 * 680 + 0.45 * 140) / 0.55,
        "payments_per_year": 10 * 0.1 * 0.1 * 55,
        "outage_cost_per_year": 200 * 0.1 * (0.1 * 27 + 0.45 * 13.5) / 0.55 + 5.5,
    }
    figures, drawn = base(network), netrel.simulate(network, 300_000).summary
    for key, value in expected.items():
        assert figures[key] == pytest.approx(value)
        assert abs(drawn[key]["mean"] - value) < 4 * drawn[key]["standard_error"]


def overhead_town(feeders=3, **settings):
    """Two feeders in three save fuses, the last cable of each is fused, and some stations signal."""
    types = {"mv_cable": {"temporary_rate_km": 0.2}, "mv_breaker": {"spontaneous_rate": 0.03}}
    restoration = {"staged": True, "narrow_search": True, "momentary_max_min": 9}
    town = small_town(3, feeders, 3, data={"types": types}, restoration=restoration, **settings)
    switches, nodes = town.switches, town.nodes
    is_fuse = switches["branch"].str.fullmatch(r"F\dS[12]-F\dS3") & ~switches["node"].str.endswith("S3")
    return town.replace(
        switches=switches.assign(
            kind=switches["kind"].mask(is_fuse, "fuse"),
            fuse_saving=(switches["node"] == "bus") & (switches["branch"] != "bus-F2S1"),
        ),
        nodes=nodes.assign(remote_signal=nodes["id"].str.endswith("S2")),
        loads=town.loads.assign(sector=["homes", "", "shops"] * feeders),
    )


COSTS = {"curve": CURVE, "sectors": {"homes": {"payments": DUTCH}, "shops": {"per_kwh": 3, "per_kw": 2}}}


@pytest.mark.parametrize(
    ("settings", "kinds"),
    [
        ({"costs": COSTS}, ("breaker", "open_point")),
        ({"capacity": {"max_loading_percent": 60, "levels": LEVELS}}, ("open_point",)),
    ],
)
def test_gains_on_excerpts_equal_full_runs(settings, kinds, monkeypatch):
    monkeypatch.setattr(trials, "MOST_ELEMENTS_TAKEN_WHOLE", 0)
    network, key = overhead_town(**settings), "outage_cost_per_year" if "costs" in settings else "nge_kwh_per_year"
    assert netrel.analyse(network).workings.outages.has_load_levels == ("capacity" in settings)
    assert_estimates_are_exact(network, kinds, lambda one: base(one)[key], count=20)


def test_new_parts_in_the_arrays_are_those_that_are_written_out():
    network = overhead_town()
    for one in (network, network.replace(switches=network.switches.assign(type="", spontaneous_rate=0.01)[:-1])):
        breakers, ties = (gains_of(one, [kind]).candidates.measures for kind in ("breaker", "tie"))
        on_solid_ends = [measure for measure in breakers if isinstance(*measure.changes, NewSwitch)]
        for measure in (breakers[0], *on_solid_ends, ties[0]):
            assert built(one, measure.changes).grid.switch_fuse_saving.sum() == 2 + (measure.kind == "breaker")


def test_suggest_gains_what_compare_gives_for_its_plan():
    network = overhead_town(2, costs=COSTS | {"measures": {"breaker": 300}})
    suggestion = netrel.suggest(network, "breaker", 2)
    (option,) = netrel.compare(network, [suggestion.plan]).summary["options"]
    assert len(suggestion.steps) == 2
    assert option["npv"] == pytest.approx(suggestion.steps["npv"].sum())
    for key in ("outage_cost_per_year", "payments_per_year", "maifi"):
        assert option[key] == pytest.approx(suggestion.steps[key].iloc[-1])


def test_the_note_on_new_breakers_tells_whether_they_reclose():
    def note(network):
        return NewSwitches(network).note_on_breakers()

    assert "Every new breaker recloses" in note(netrel.apply_scenario(fused_lateral(), SAVING))
    assert "turns momentary interruptions into sustained ones" in note(fused_lateral())
    assert "reclose" not in note(spur())


@pytest.mark.parametrize(
    ("table", "row", "setting"),
    [
        ("nodes", {"id": "A", "remote_signal": True}, "narrow_search"),
        ("switches", {"id": "q", "remote_control": True}, "staged"),
    ],
)
def test_automation_that_is_not_valued_names_the_setting(table, row, setting):
    def warns(network, **settings):
        changed = netrel.apply_scenario(network, netrel.Scenario("new", change={table: [row]}, settings=settings))
        new = changed.notices[len(network.notices) :]
        return any(f"'{row['id']}', but restoration.{setting} is off" in str(notice) for notice in new)

    assert warns(spur())
    assert not warns(spur(restoration={setting: True}))
    assert not warns(spur(), restoration={setting: True})
    assert not warns(netrel.apply_scenario(spur(), netrel.Scenario("old", change={table: [row]})))


def test_remote_control_of_an_open_point_needs_no_setting():
    change = {"switches": [{"id": "q", "open": True, "remote_control": True}]}
    assert "staged" not in str(netrel.apply_scenario(spur(), netrel.Scenario("open", change=change)).notices)


@pytest.mark.parametrize(
    ("section", "key", "value"),
    [("restoration", "narrow_search", True), ("restoration", "momentary_max_min", 3), ("capacity", "levels", LEVELS)],
)
def test_an_option_that_changes_the_method_is_warned_of(section, key, value):
    notices = netrel.compare(spur(), [netrel.Scenario("other", settings={section: {key: value}})]).notices
    assert any(f"{section}.{key}" in one.text and "its change includes that" in one.text for one in notices)


def test_the_worst_served_by_option():
    network = spur(worst_served={"f_per_year": 0.15, "interruptions": 0})
    lenient = netrel.Scenario("lenient", settings={"worst_served": {"f_per_year": 1}})
    comparison = netrel.compare(network, [breaker(), lenient])
    assert comparison.options["customers_above_f"].fillna(-1).tolist() == [20, 10, -1]
    # 1 - exp(-0.2) is 18.1%, and 1 - exp(-0.1) is 9.5%.
    assert "base 20 3.6 18.1% breaker 10 2.8 18.1% lenient - - -" in " ".join(comparison_text(comparison).split())
    simulation = netrel.simulate(network, 1)
    assert "Customers with F above 0.15: 20" in simulation_text(simulation)
    assert simulation.nodes["chance_of_more_interruptions"].round(3).tolist() == [0, 0.181, 0.181]
