"""What each kind of edit does, and what it refuses."""

import pytest
from pydantic import ValidationError

import netrel
from netrel import Scenario
from netrel.planning.editing.choices import cable_types, sectors
from netrel.planning.suggest.changes import scenario_rows
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.survey import Survey
from tests.planning.editing.helpers import REQUEST, ROOT, Option, assert_same_network, example, with_default_switches

HEAVY = {"like": "mv_cable_polymer", "r_ohm_per_km": 0.1, "x_ohm_per_km": 0.08, "rating_kva": 9000}
CAPACITY = {"capacity": {"max_loading_percent": 100}}


@pytest.fixture
def option():
    base = example("two_feeders")
    names = base.nodes["id"].map({"A4": "Mill Lane", "B2": "Church Street"})
    return Option(base.replace(nodes=base.nodes.assign(name=names)))


@pytest.mark.parametrize(
    ("name", "kind"),
    [("town", "breaker"), ("rural", "breaker"), ("rural", "tie"), ("town", "tie"), ("town", "replace")],
)
def test_a_click_makes_what_suggest_would(name, kind):
    base = example(name).replace(
        settings={"suggest": {"max_tie_km": 8 if name == "rural" else 0.3, "route_factor": 1.2}}
    )
    if kind == "replace":
        types = {"Sound": HEAVY | {"failure_rate_km": 0.001}}
        base = base.replace(settings={"suggest": {"cable_type": "Sound"}, "data": {"types": types}})
    measures = list(KINDS[kind].find(Survey(netrel.analyse(base), [kind])))
    for measure in (measures[0], measures[-1]):
        rows = scenario_rows(base, measure.changes)
        (row, *_), *_ = (rows["add"] or rows["change"]).values()
        if kind == "tie":
            request = {"kind": "tie", "open_node": row["from"], "closed_node": row["to"]}
        elif kind == "replace":
            request = {"kind": "cable_type", "branch": row["id"], "type": measure.cable_type}
        elif rows["add"]:
            request = {"kind": "new_switch", "branch": row["branch"], "node": row["node"], "breaker": True}
        else:
            request = {"kind": "switch", "switch": row["id"], "breaker": True}
        assert_same_network(Option(base).edit(**request).network, netrel.apply_scenario(base, Scenario("Plan", **rows)))


@pytest.mark.parametrize("has_defaults", [False, True])
@pytest.mark.parametrize("field", ["open", "breaker", "remote_control"])
def test_there_and_back_leaves_nothing(field, has_defaults):
    base = with_default_switches(example("town")) if has_defaults else example("town")
    option = Option(base).edit("switch", switch="cable Z12@Z11", **{field: True})
    row = option.row("switches", "cable Z12@Z11")
    assert row["kind"] == "breaker" if field == "breaker" else row[field]
    assert option.edit("switch", switch="cable Z12@Z11", **{field: False}).is_empty


def test_a_breaker_of_the_base_becomes_a_load_switch_and_returns():
    option = Option(example("town")).edit("switch", switch="cable Q1@busbar 2", breaker=False)
    row = option.row("switches", "cable Q1@busbar 2")
    assert (row["kind"], row["type"]) == ("load_switch", "mv_load_switch") and row.isna()["refusal"]
    assert option.edit("switch", switch="cable Q1@busbar 2", breaker=True).is_empty


def test_a_move_closes_both_ends_and_names_the_stations(option):
    option.edit("switch", switch="tie@B4", open=True).edit("move_open_point", close="tie@A4", open="cable B3@B2")
    assert option.words == "Move the open point from Mill Lane to Church Street"
    assert option.network.switches.query("open")["id"].tolist() == ["cable B3@B2"]
    assert [(row.words, row.node) for row in option.rows] == [
        ("Switch at Mill Lane towards B4: closed", "A4"),
        ("Switch at Church Street towards B3: open", "B2"),
    ]


def test_a_tie_is_one_row_and_is_taken_back_whole(option):
    option.edit("tie", open_node="A6", closed_node="B6")
    option.edit("switch", switch="tie A6 - B6@A6", remote_control=True)
    (row,) = option.rows
    assert row.words == "New cable from A6 to B6, 2.5 km, open and remote control at A6"  # 1250 m either side
    assert not option.scenario.change
    assert option.edit("take_back", table=row.table, id=row.id).is_empty


def test_a_new_station_takes_along_what_is_on_it():
    option = Option(example("town"), netrel.read_scenario(ROOT / "scenarios/new_customer.toml"))
    option.edit("take_back", table="nodes", id="hub")
    assert not option.scenario.add and "taken back too" in option.said


def test_a_removed_load_returns_with_its_station(option):
    gone = {"nodes": ["A6"], "branches": ["cable A6"], "loads": ["load A6"]}
    option = Option(option.base, Scenario("Out", remove=gone)).edit("take_back", table="loads", id="load A6")
    assert option.scenario.remove == {"branches": ["cable A6"]}


def test_the_data_of_an_old_cable_do_not_win():
    trench = {"common_causes": [{"id": "trench", "first": "cable A2", "second": "cable B2", "failure_rate": 0.001}]}
    old = {"branches": [{"id": "cable A2", "rating_kva": 2000, "r_ohm": 0.4, "x_ohm": 0.05}]}
    base = Scenario("Base", trench, old, settings={"data": {"types": {"Heavy": HEAVY}}})
    option = Option(netrel.apply_scenario(example("two_feeders"), base))
    grid = option.edit("cable_type", branch="cable A2", type="heavy").network.grid
    assert (grid.branch_rating_kva[2], grid.branch_r_ohm[2]) == (9000, 0.05)
    assert grid.element_rate[grid.node_count + 2] == pytest.approx(0.5 * 0.007)
    assert [row.words for row in option.rows] == ["Branch from A1 to A2: type Heavy"]
    assert option.price.total == 10_000 + 0.5 * 130_000
    assert option.edit("take_back", table="branches", id="cable A2").is_empty
    assert (
        "keeps its impedance and its rating of 2,000 kVA"
        in option.edit("cable_type", branch="cable A2", type="mv_cable").said
    )


def test_the_peak_and_reactive_power_follow_the_average():
    option = Option(example("town")).edit("load", node="A1", load="A1", p_kw=246)  # from 123, with 34 and 178
    assert option.row("loads", "A1")[["q_kvar", "peak_kw", "customers"]].tolist() == [68, 356, 39]
    assert "peak of 356 kW" in option.said
    for p_kw in (100, 0, 77.7, 123):
        option.edit("load", node="A1", load="A1", p_kw=p_kw)
    assert option.is_empty
    option.edit("load", node="A1", load="A1", p_kw=150, peak_kw=178, q_kvar=None, sector="Farms ")
    assert option.scenario.change == {"loads": [{"id": "A1", "p_kw": 150, "q_kvar": "", "sector": "farms"}]}


def test_a_new_load_is_like_those_of_its_sector(option):
    loads = option.base.loads.assign(sector=["shop"] * 3 + ["home"] * 9, peak_kw=[450] * 3 + [300] * 9)
    option = Option(option.base.replace(loads=loads)).edit("load", node="A4", p_kw=100, sector="shop")
    assert option.words == "Add a load of 100 kW at Mill Lane" and "no customers" in option.said
    option.edit("load", node="A4", p_kw=100).edit("load", node="A4", p_kw=100, peak_kw=None)
    assert [row.get("peak_kw") for row in option.scenario.add["loads"]] == [300, 200, None]


def test_a_load_says_what_it_grows_to(option):
    base = option.base.replace(settings={"growth": {"base_year": 2030, "percent_per_year": 10}, "data": {"year": 2032}})
    option = Option(base).edit("load", node="A1", load="load A1", p_kw=200)
    assert option.said == "The figures are for 2030. With growth, it takes 242 kW in 2032."


def test_settings_are_set_and_taken_back(option):
    option.edit("settings", values={"restoration.crew_min": 20, "data.year": 2040.0, "restoration.staged": False})
    assert option.scenario.settings == {"restoration": {"crew_min": 20}, "data": {"year": 2040}}
    assert option.edit("settings", values={"restoration.crew_min": 30, "data.year": None}).is_empty


def test_an_area_that_keeps_its_own_time_is_named(option):
    base = option.base.replace(settings={"restoration": {"areas": {"north": {"crew_min": 60}}}})
    assert "'north'" in Option(base).edit("settings", values={"restoration.crew_min": 20}).said


TIE = {"kind": "tie", "open_node": "A6", "closed_node": "B6"}
REFUSALS = [
    ("two_feeders", {"kind": "switch", "switch": "tie@A4", "open": True}, "changes nothing", None),
    ("two_feeders", {"kind": "switch", "switch": "nowhere", "open": True}, "no switch", "switch"),
    ("two_feeders", {"kind": "new_switch", "branch": "tie", "node": "A4"}, "already", "node"),
    ("two_feeders", {"kind": "new_switch", "branch": "tie", "node": "A1"}, "does not end", "node"),
    ("two_feeders", {"kind": "move_open_point", "close": "tie@B4", "open": "cable A2@A1"}, "not open", "close"),
    ("two_feeders", {"kind": "move_open_point", "close": "tie@A4", "open": "cable A5@A4"}, "cannot move", "open"),
    ("two_feeders", TIE | {"closed_node": "A6"}, "start and end", "closed_node"),
    ("two_feeders", TIE | {"type": "mv_breaker"}, "no cable type", "type"),
    ("town", TIE | {"closed_node": "HV"}, "150 kV", "closed_node"),
    ("two_feeders", {"kind": "cable_type", "branch": "A supply", "type": "mv_cable"}, "no cable", "branch"),
    ("two_feeders", {"kind": "load", "node": "A1"}, "average demand", "p_kw"),
    ("two_feeders", {"kind": "load", "node": "A1", "load": "load A1", "p_kw": None}, "average demand", "p_kw"),
    ("two_feeders", {"kind": "load", "node": "A1", "load": "load A1", "peak_kw": 100}, "below", "peak_kw"),
    ("two_feeders", {"kind": "load", "node": "A1", "load": "load A2", "p_kw": 5}, "not at", "load"),
    ("two_feeders", {"kind": "load", "node": "A1", "load": "load A1", "p_kw": 150}, "changes nothing", None),
    ("two_feeders", {"kind": "take_back", "table": "loads", "id": "load A1"}, "does not change", "id"),
    ("two_feeders", {"kind": "settings", "values": {"data.year": 3}}, "cannot be 3", "data.year"),
    ("two_feeders", {"kind": "settings", "values": {"data": 3}}, "cannot be 3", "data"),
    ("two_feeders", {"kind": "settings", "values": {"restoration.crew": 3}}, "no setting", "restoration.crew"),
    ("two_feeders", {"kind": "settings", "values": {"data.year": None}}, "changes nothing", None),
    ("rural", {"kind": "settings", "values": {(KEY := "capacity.max_loading_percent"): None}}, "turn it off", KEY),
]


@pytest.mark.parametrize(("name", "request_", "words", "column"), REFUSALS)
def test_a_refusal_says_why_and_where(name, request_, words, column):
    with pytest.raises(netrel.InputError, match=words) as refused:
        Option(example(name)).edit(**request_)
    assert [problem.column for problem in refused.value.problems] == [column]


def test_a_tie_without_real_coordinates_needs_a_length():
    base = example("two_feeders")
    for nodes in (base.nodes.drop(columns=["x", "y"]), base.nodes.assign(x=base.nodes.x / 20, y=base.nodes.y / 20)):
        option = Option(base.replace(nodes=nodes))
        with pytest.raises(netrel.InputError) as refused:
            option.edit(**TIE)
        assert refused.value.problems[0].column == "length_km"
        assert option.edit(**TIE, length_km=0.7).row("branches", "tie A6 - B6")["length_km"] == 0.7


def test_a_tie_needs_an_impedance_when_capacity_is_checked():
    base = example("two_feeders")
    branches = base.branches.drop(columns=["length_km", "failure_rate_km"]).assign(r_ohm=0.1, x_ohm=0.1)
    option = Option(base.replace(branches=branches, settings=CAPACITY | {"data": {"types": {"Heavy": HEAVY}}}))
    with pytest.raises(netrel.InputError, match="impedance"):
        option.edit(**TIE)
    assert option.edit(**TIE, type="Heavy").network.grid.branch_r_ohm[-1] == pytest.approx(0.25)


@pytest.mark.parametrize(
    "document",
    [TIE | {"length_km": 0}, TIE | {"length_km": float("nan")}, TIE | {"colour": "red"}, {"kind": "paint"}],
)
def test_a_request_is_checked(document):
    with pytest.raises(ValidationError):
        REQUEST.validate_python(document)


def test_the_choices_start_with_what_is_in_use():
    types = {"Heavy": HEAVY, "ring main unit": {"failure_rate": 0.001, "repair_min": 60}}
    settings = {"data": {"types": types}, "costs": {"sectors": {"Farms": {"per_kwh": 1}, "ships": {"per_kwh": 1}}}}
    network = example("town").replace(settings=settings)
    choices = cable_types(network)
    assert set(choices[:2]) == {"mv_cable_paper", "mv_cable_polymer"}
    assert choices[2:] == ["Heavy", "mv_cable", "mv_cable_with_joints", "hv_cable", "hv_line"]
    assert sectors(network) == ["households", "business", "farms", "industry", "ships"]
