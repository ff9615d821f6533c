"""Impedances and ratings that come from a type, and failure data that come from `like`."""

import numpy as np
import openpyxl
import pytest

import netrel
from netrel.cli import main
from netrel.planning.suggest.changes import scenario_rows
from netrel.planning.suggest.kinds.tie import ties_between
from netrel.planning.suggest.survey import Survey
from tests.network.small_grid import folder, network, places, problems_of
from tests.planning.suggest.helpers import built

XLPE = {"like": "mv_cable_polymer", "r_ohm_per_km": 0.2, "x_ohm_per_km": 0.1, "c_uf_per_km": 0.4, "rating_a": 100}
NODES = "id,kv\nbus,10\nnorth,10\nsouth,10\n"
BRANCHES = "id,from,to,type,length_km\nK1,bus,north,xlpe,2\nK2,north,south,xlpe,0.5\n"
KVA = 1732.0508  # 100 A at 10 kV


def typed(own=XLPE, limit=100, data=None, types=None, **tables):
    data = {"types": {"xlpe": own, **(types or {})}, **(data or {})}
    settings = {"data": data, "capacity": {"max_loading_percent": limit}}
    return network(settings, **{"nodes": NODES, "branches": BRANCHES, **tables})


def electrical(grid, branch):
    return [getattr(grid.grid, f"branch_{name}")[branch] for name in ("r_ohm", "x_ohm", "c_uf", "rating_kva")]


def said(grid):
    return "\n".join(map(str, grid.notices))


def test_a_type_and_a_length_are_enough():
    grid = typed()
    assert electrical(grid, 0) == pytest.approx([0.4, 0.2, 0.8, KVA])
    assert electrical(grid, 1) == pytest.approx([0.1, 0.05, 0.2, KVA])
    assert grid.grid.element_rate[3:].tolist() == pytest.approx([0.014, 0.0035])
    assert grid.notices == ()
    assert grid.branches["r_ohm"].isna().all()
    assert electrical(typed(nodes=NODES.replace("10", "20")), 0)[3] == pytest.approx(2 * KVA)
    assert electrical(typed(XLPE | {"rating_a": None, "rating_kva": 900}), 0)[3] == 900


def test_a_typed_value_wins_even_if_it_is_0():
    branches = "id,from,to,type,length_km,c_uf,rating_kva\nK1,bus,north,xlpe,2,0,500\nK2,north,south,xlpe,0.5,,\n"
    grid = typed(branches=branches)
    assert electrical(grid, 0) == pytest.approx([0.4, 0.2, 0, 500])
    assert "the rating_kva typed for 'K1' wins" in said(grid)


@pytest.mark.parametrize(("limit", "f_per_year"), [(130, 0), (100, 0.028)])
def test_the_rating_reaches_the_capacity_check(limit, f_per_year):
    """Each of two parallel cables fails 0.014 times a year, and 2000 kW is 116% of the other."""
    grid = typed(
        limit=limit,
        branches="id,from,to,type,length_km\nK1,bus,north,xlpe,2\nK2,bus,north,xlpe,2\n",
        data={"default_switch": "breaker"},
        switches="id\n",
        loads="id,node,p_kw\nL1,north,2000\n",
    )
    assert netrel.analyse(grid).nodes["f_per_year"][1] == pytest.approx(f_per_year)


def test_a_scenario_that_changes_a_type_or_a_length():
    thick = {"like": "mv_cable", "r_ohm_per_km": 0.05, "x_ohm_per_km": 0.08, "rating_kva": 9000}
    change = {"branches": [{"id": "K1", "type": "thick"}, {"id": "K2", "length_km": 3}]}
    grid = netrel.apply_scenario(typed(types={"thick": thick}), netrel.Scenario("Thicker", change=change))
    assert electrical(grid, 0) == pytest.approx([0.1, 0.16, 0, 9000])
    assert electrical(grid, 1) == pytest.approx([0.6, 0.3, 1.2, KVA])


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"own": XLPE | {"x_ohm_per_km": None}}, [("branches", 2, "x_ohm"), ("branches", 3, "x_ohm")]),
        ({"own": XLPE | {"like": None}, "branches": BRANCHES.replace("0.5", "")}, [("branches", 3, "length_km")]),
        ({"branches": BRANCHES.replace("xlpe,2", "xple,2")}, [("branches", 2, "type")]),
        ({"nodes": NODES.replace("south,10", "south,")}, [("nodes", 4, "kv")]),
        (
            {
                "own": {"rating_a": 100},
                "nodes": NODES.replace("north,10", "north,"),
                "branches": "id,from,to,kind,type\nK1,bus,north,link,xlpe\nK2,north,south,link,\n",
            },
            [("nodes", 3, "kv")],
        ),
    ],
)
def test_what_the_capacity_check_misses_is_reported_once(changes, expected):
    assert places(problems_of(typed, **changes)) == expected


def test_without_the_capacity_check_no_voltage_is_needed():
    assert np.isnan(typed(limit=None, nodes="id\nbus\nnorth\nsouth\n").grid.branch_rating_kva).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"own": XLPE | {"rating_a": 0}}, "Write more than 0"),
        ({"own": XLPE | {"like": "mv_cable_polimer"}}, "Did you mean 'mv_cable_polymer'?"),
        ({"own": XLPE | {"failure_rate": 0.1}}, "would not replace"),
        ({"types": {"mv_cable": {"like": "hv_cable"}}}, "is a built-in type"),
    ],
)
def test_a_type_that_cannot_be_meant(changes, words):
    (problem,) = problems_of(typed, **changes)
    assert words in str(problem)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("r_ohm_per_km", 125), ("r_ohm_per_km", 0.000125), ("x_ohm_per_km", 100), ("x_ohm_per_km", 0.00035)],
        *[("c_uf_per_km", 450), ("c_uf_per_km", 9), ("c_uf_per_km", 4.5e-7), ("rating_a", 6200), ("rating_a", 0.36)],
    ],
)
def test_a_wrong_unit_gets_a_warning(key, value):
    assert f"warning: settings: {key} is " in said(typed(XLPE | {key: value}))


def test_a_cable_that_never_fails_for_want_of_like_gets_a_warning_even_with_joints():
    branches = "id,from,to,type,length_km,joints\nK1,bus,north,xlpe,2,4\nK2,north,south,xlpe,0.5,\n"
    assert "warning: branches: no failure rate for 'K1', 'K2'" in said(typed(XLPE | {"like": None}, branches=branches))


def test_a_rating_on_a_switch_is_said_to_be_ignored():
    switches = "id,branch,node,kind,type\nS1,K1,bus,breaker,vacuum\n"
    grid = typed(types={"vacuum": {"like": "mv_breaker", "rating_a": 630}}, switches=switches)
    assert "rating in the type of 'S1' is ignored" in said(grid)


def test_like_follows_the_environment_and_changes_to_the_built_in_type():
    changed = {"mv_cable_polymer": {"repair_min": 600, "rating_kva": 5}}
    grid = typed(XLPE | {"like": "MV cable polymer", "rating_a": None}, data={"environment": "urban"}, types=changed)
    assert (grid.grid.element_rate[3], grid.grid.element_repair_min[3]) == pytest.approx((2 * 0.036, 600))
    assert np.isnan(grid.grid.branch_rating_kva).all()


@pytest.mark.parametrize(("own", "rate"), [({}, 2 / 50), ({"failure_rate_km": 0.1}, 2 * 0.1)])
def test_like_takes_a_lifetime_unless_the_type_has_a_rate(own, rate):
    ageing = {"mv_cable_polymer": {"lifetime": "exponential", "mean_years": 50}}
    branches = "id,from,to,type,length_km,installed_year\nK1,bus,north,xlpe,2,1990\nK2,north,south,xlpe,1,1990\n"
    grid = typed(XLPE | own, data={"year": 2030}, types=ageing, branches=branches)
    assert grid.grid.element_rate[3] == pytest.approx(rate)


def test_like_keeps_the_warning_of_joints_that_count_twice():
    branches = "id,from,to,type,length_km,joints\nK1,bus,north,xlpe,2,4\nK2,north,south,xlpe,0.5,\n"
    assert "count twice" in said(typed(XLPE | {"like": "mv_cable_with_joints"}, branches=branches))


def test_types_in_a_catalogue_file_survive_writing(tmp_path):
    path = folder(tmp_path / "grid", '[data]\ncatalogue = "types.csv"\n', nodes=NODES, branches=BRANCHES)
    header = "type;like;r_ohm_per_km (ohm/km);x_ohm_per_km;c_uf_per_km;rating_a (A)\n"
    (path / "types.csv").write_text(header + "xlpe;mv_cable_polymer;0,2;0,1;0,4;100\n")
    for name in ("copy", "copy.xlsx"):
        netrel.write(netrel.read(path), tmp_path / name)
        assert netrel.read(tmp_path / name).settings.data == typed().settings.data
    (path / "types.csv").write_text(header + "other;;;;;\nxlpe;cable;0,2;0,1;0,4;100\n")
    assert places(problems_of(netrel.read, path)) == [("types.csv", 3, None)]


def with_types_sheet(tmp_path, *rows, grid=None):
    grid = grid or network(nodes=NODES, branches=BRANCHES.replace("xlpe", "mv_cable"))
    netrel.write(grid, tmp_path / "grid.xlsx")
    book = openpyxl.load_workbook(tmp_path / "grid.xlsx")
    sheet = book.create_sheet("Types")
    for row in rows:
        sheet.append(row)
    book.save(tmp_path / "grid.xlsx")
    return netrel.read(tmp_path / "grid.xlsx")


def test_the_types_sheet(tmp_path):
    grid = with_types_sheet(tmp_path, ["type", *XLPE], ["xlpe", *XLPE.values()], ["mv_cable", None, 0.3, 0.1, 0, 100])
    assert grid.settings.data.types["xlpe"] == typed().settings.data.types["xlpe"]
    assert electrical(grid, 0) == pytest.approx([0.6, 0.2, 0, KVA])
    assert "changes the built-in types 'mv_cable'" in said(grid)


def test_a_mistake_in_the_types_sheet_names_its_cell(tmp_path):
    problems = problems_of(with_types_sheet, tmp_path, ["type", "rating_a", "like"], ["xlpe", "much"])
    assert places(problems) == [("grid.xlsx (Types)", 2, "rating_a")]


def test_a_types_sheet_about_something_else_is_left_alone(tmp_path):
    assert "not read: 'Types'" in said(with_types_sheet(tmp_path, ["type", "supplier"], ["a", "b"], ["a", "c"]))


@pytest.mark.parametrize(
    ("own", "cells", "expected"),
    [
        (XLPE, set(), [0.6, 0.3, 1.2, KVA]),
        (XLPE | {"rating_a": None}, {"rating_kva"}, [0.6, 0.3, 1.2, 700]),
    ],
)
def test_a_new_tie_takes_what_its_type_has(own, cells, expected):
    branches = "id,from,to,type,length_km,rating_kva\nK1,bus,north,xlpe,2,700\nK2,north,south,xlpe,0.5,\n"
    tied, row = with_tie(typed(own, branches=branches), 0, 2, 3.0)
    assert row.keys() == {"id", "from", "to", "kind", "type", "length_km", *cells}
    assert electrical(tied, 2) == pytest.approx(expected)


def test_a_new_tie_is_like_the_cables_of_its_own_voltage():
    thick = {"like": "mv_cable", "r_ohm_per_km": 0.05, "x_ohm_per_km": 0.08, "rating_kva": 9000}
    branches = BRANCHES + "K3,a,b,thick,1\n"
    grid = typed(types={"thick": thick}, nodes=NODES + "a,20\nb,20\n", branches=branches)
    r_ohm, x_ohm, _, rating_kva = electrical(with_tie(grid, 3, 4, 2.0)[0], 3)
    assert [r_ohm, x_ohm, rating_kva] == pytest.approx([0.1, 0.16, 9000])


def with_tie(grid, open_node, closed_node, length_km):
    (tie,) = ties_between(Survey(netrel.analyse(grid), ["tie"]), [open_node], [closed_node], [length_km])
    return built(grid, tie.changes), scenario_rows(grid, tie.changes)["add"]["branches"][0]


def test_the_starter_passes_the_capacity_check(tmp_path, capsys):
    main(["new", str(tmp_path / "demo")])
    assert main(["run", str(tmp_path / "demo"), "--set", "capacity.max_loading_percent=100"]) == 0
    assert "warning" not in capsys.readouterr().err


def test_a_catalogue_with_ratings_that_do_not_fit_still_opens():
    both = typed(XLPE | {"rating_kva": 900})
    assert electrical(both, 0)[3] == 900
    assert "The rating_kva is used" in said(both)
    grid = typed(branches="id,from,to,kind,type,length_km\nK1,bus,north,transformer,xlpe,1\nK2,north,south,,xlpe,1\n")
    assert not electrical(grid, 0)[3] > 0
    assert "warning: branches: the rating_a in the type of 'K1' is not used" in said(grid)


@pytest.mark.parametrize(
    "rows",
    [
        (["type", "failure_rate_km"], ["mv_cable", 0.05]),
        (["type", "rating_a"], ["XLPE 240", "360/420"], ["XLPE 240", 400]),
    ],
)
def test_a_list_of_types_that_the_grid_does_not_need_changes_nothing(tmp_path, rows):
    grid = with_types_sheet(tmp_path, *rows)
    assert grid.grid.element_rate[3:].tolist() == pytest.approx([2 * 0.011, 0.5 * 0.011])
    assert "warning: grid.xlsx (Types): not used. If these types should count, add a column 'like'" in said(grid)


@pytest.mark.parametrize(("name", "meant"), [("XLPE", "xlpe"), ("MV cable", "mv_cable")])
def test_a_type_in_another_spelling_is_said_to_change_nothing(name, meant):
    assert f"'{name}' is a type of its own, and does not change '{meant}'" in said(typed(types={name: XLPE}))


def test_a_link_with_the_type_of_a_cable():
    grid = typed(branches="id,from,to,kind,type,length_km\nK1,bus,north,koppeling,xlpe,1\nK2,north,south,,xlpe,1\n")
    assert "the type of 'K1' does not match the kind" in said(grid)


@pytest.mark.parametrize("cell", [0.5, "0.02 (KEMA)"])
def test_a_list_of_the_types_that_the_settings_define_changes_nothing(tmp_path, cell):
    grid = with_types_sheet(tmp_path, ["type", "failure_rate"], ["XLPE", cell], grid=typed())
    assert grid.grid.element_rate[3:].tolist() == pytest.approx([2 * 0.007, 0.5 * 0.007])
    assert "warning: grid.xlsx (Types): not used" in said(grid)


def test_a_slip_in_the_name_of_a_built_in_type():
    own = {"mv_cable_polimer": {"failure_rate_km": 1, "repair_min": 60}}
    assert "'mv_cable_polimer' is a type of its own, and does not change 'mv_cable_polymer'" in said(typed(types=own))
    assert "of its own" not in said(typed(types=own, limit=None, branches=BRANCHES.replace("xlpe", "mv_cable_polimer")))


@pytest.mark.parametrize(("name", "warns"), [("xlpee", True), ("xlpe", False), ("mv_joint", False)])
def test_a_scenario_that_sets_a_type_which_is_not_there(name, warns):
    scenario = netrel.Scenario("Worse", settings={"data": {"types": {name: {"repair_min": 900}}}})
    warning = "No component has the type 'xlpee', so its data change nothing. Did you mean 'xlpe'?"
    assert (warning in said(netrel.apply_scenario(typed(), scenario))) == warns
    assert ("No component" in said(netrel.apply_scenario(typed(), scenario))) == warns


def test_joints_do_not_hide_a_type_without_a_rate():
    branches = "id,from,to,type,length_km,joints\nK1,bus,north,xlpe,2,8\nK2,north,south,xlpe,0.5,2\n"
    grid = typed({"repair_min": 480}, limit=None, branches=branches)
    assert "warning: branches: no failure rate for 'K1', 'K2', as the type has none" in said(grid)


def test_a_list_of_types_that_a_given_file_of_settings_defines_too(tmp_path):
    with_types_sheet(tmp_path, ["type", "failure_rate", "repair_min"], ["xlpe", 0.2, 480])
    book = openpyxl.load_workbook(tmp_path / "grid.xlsx")
    next(cell for cell in book["branches"][2] if cell.value == "mv_cable").value = "xlpe"
    book.save(tmp_path / "grid.xlsx")
    assert "both give" not in said(netrel.read(tmp_path / "grid.xlsx"))
    grid = netrel.read(tmp_path / "grid.xlsx", settings={"data": {"types": {"xlpe": {"failure_rate_km": 0.01}}}})
    assert "warning: grid.xlsx (Types) and settings both give the type 'xlpe'" in said(grid)


def test_a_scenario_that_sets_what_is_set_already_changes_nothing():
    scenario = netrel.Scenario("Same", settings={"capacity": {"infeed_voltage_pu": 1.0}})
    assert "It changes nothing." in said(netrel.apply_scenario(typed(), scenario))


def test_a_cable_type_with_a_rate_for_the_whole_is_said_to_ignore_the_length():
    grid = typed({"failure_rate": 0.02, "repair_min": 480}, limit=None)
    assert "the type of 'K1', 'K2' has a rate for the whole cable, whatever its length" in said(grid)
