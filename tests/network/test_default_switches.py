"""A grid with default switches gives what the same grid gives with every row typed."""

import json
import random

import pandas as pd
import pytest

import netrel
from netrel.cli import main
from netrel.views.colours.changes import changed_components
from tests.engine.test_against_naive import check_tables
from tests.naive.analysis import Analysis
from tests.network.small_grid import folder, network, places, problems_of
from tests.random_grids import random_operated_grid, to_network

ON = {"data": {"default_switch": "load_switch"}}
ONLY_BREAKER = "id,branch,node,kind\nS1,K1,bus,breaker\n"


def with_every_row(tables, kind="load_switch"):
    typed = {(row["branch"], row["node"]) for row in tables["switches"]}
    added = [
        {"id": f"{branch['id']}@{node}", "branch": branch["id"], "node": node, "kind": kind}
        for branch in tables["branches"]
        for node in (branch["from"], branch["to"])
        if branch.get("kind", "") in ("", "cable", "line") and (branch["id"], node) not in typed
    ]
    return tables | {"switches": tables["switches"] + added}


def thinned(seed):
    """A random grid without half of its closed switches."""
    (tables, settings), rng = random_operated_grid(seed), random.Random(seed)
    return tables | {"switches": [row for row in tables["switches"] if row["open"] or rng.random() < 0.5]}, settings


def assert_same_tables(one, other):
    for name, table in one.tables().items():
        pd.testing.assert_frame_equal(table, other.tables()[name], obj=name)


@pytest.fixture
def starters(tmp_path):
    """The starter, with load on its spur so that a tie gains, and the same with every switch typed."""
    assert main(["new", str(tmp_path / "starter")]) == 0
    short = netrel.read(tmp_path / "starter")
    short = short.replace(loads=pd.concat([short.loads, pd.DataFrame([{"id": "works", "node": "S7", "p_kw": 900}])]))
    rows = with_every_row({name: getattr(short, name).to_dict("records") for name in ("branches", "switches")})
    return short, short.replace(switches=pd.DataFrame(rows["switches"]), settings={"data": {"default_switch": None}})


def test_by_hand():
    """A to D take 80 minutes. Only with switches is north switched in (30) while K2 is repaired (600)."""
    no_generator = {"restoration": {"emergency_max_kva": 0}}
    for settings, p_north in (({}, 0.1 * 560 + 0.2 * 680), (ON, 0.1 * 560 + 0.2 * 110)):
        nodes = netrel.analyse(network(no_generator | settings, switches=ONLY_BREAKER)).nodes
        assert nodes["p_min_per_year"].tolist() == pytest.approx([0, p_north, 0.1 * 560 + 0.2 * 680])


def test_they_follow_the_typed_rows_and_are_counted():
    grid = network(ON, switches="id,branch,node,kind,owner\nS1,K1,bus,breaker,us\n")
    assert grid.switches["id"].tolist() == ["S1"]
    assert grid.ids("switches").tolist() == ["S1", "K1@north", "K2@north", "K2@south"]
    assert grid.every_switch["owner"].tolist() == ["us", "", "", ""]
    assert [grid.place("switches", row) for row in (0, 1, 3)] == [("switches", 2), ("branches", 2), ("branches", 3)]
    assert "4 switches" in repr(grid)
    assert "puts a load_switch on 3 ends" in " ".join(notice.text for notice in grid.notices)


def test_only_cables_and_lines_get_them():
    kinds = ("", "cable", "line", "transformer", "link", "reactor")
    branches = "id,from,to,kind\n" + "".join(f"{kind or 'blank'},bus,north,{kind}\n" for kind in kinds)
    grid = network(ON, branches=branches, switches="id\n")
    assert grid.column("switches", "branch").tolist() == ["blank", "blank", "cable", "cable", "line", "line"]


def test_an_id_that_is_taken_gets_a_prime():
    switches = "id,branch,node,kind\nK2@south,K1,bus,breaker\nK2@south',K1,north,breaker\n"
    assert network(ON, switches=switches).ids("switches").tolist()[2:] == ["K2@north", "K2@south''"]
    nodes, branches = "id\nbus\nnorth\nsouth\nb@north\n", "id,from,to\na@b,bus,north\na,bus,b@north\n"
    ids = network(ON, nodes=nodes, branches=branches, switches="id\n").ids("switches").tolist()
    assert ids == ["a@b@bus", "a@b@north", "a@bus", "a@b@north'"]


def test_replace_derives_them_afresh():
    grid = network(ON)
    assert grid.replace(switches=None).ids("switches").tolist() == ["K1@bus", "K1@north", "K2@north", "K2@south"]
    assert grid.replace(branches=grid.branches.assign(kind="link")).ids("switches").tolist() == ["S1", "S2"]
    off = grid.replace(settings={"data": {"default_switch": "none"}})
    assert (off.ids("switches").tolist(), off.notices, off.settings.data.default_switch) == (["S1", "S2"], (), None)


@pytest.mark.parametrize(("typed", "count"), [("none", 2), ("None", 2), ("Load switch", 4), ("disconnector", 4)])
def test_from_the_command_line(typed, count, tmp_path, capsys):
    path = folder(tmp_path, '[data]\ndefault_switch = "load_switch"\n')
    assert main(["check", str(path), "--json", "--set", f"data.default_switch={typed}"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"]["switches"] == count


def test_a_wrong_kind_names_its_line_and_the_choices(tmp_path):
    problems = problems_of(netrel.read, folder(tmp_path, '[data]\ndefault_switch = "loadswitch"\n'))
    assert places(problems) == [("settings.toml", 2, None)]
    assert "Did you mean 'load_switch'?" in problems[0].remedy


def test_default_breakers_clear_faults_and_get_a_warning():
    grid = network({"data": {"default_switch": "breaker"}}, switches=ONLY_BREAKER)
    assert netrel.analyse(grid).nodes["f_per_year"].tolist() == pytest.approx([0, 0.1, 0.3])
    assert [notice.level for notice in grid.notices] == ["warning"]


@pytest.mark.parametrize("name", ["tables", "book.xlsx"])
@pytest.mark.parametrize("switches", [ONLY_BREAKER, "id\n"])
def test_only_typed_rows_are_written(name, switches, tmp_path):
    grid = network(ON, switches=switches)
    netrel.write(grid, tmp_path / name)
    again = netrel.read(tmp_path / name)
    assert len(again.switches) == switches.count("\n") - 1
    pd.testing.assert_frame_equal(again.every_switch, grid.every_switch)


@pytest.mark.parametrize("seed", range(2000, 2020))
def test_random_grids(seed):
    (tables, settings), kind = thinned(seed), ("load_switch", "disconnector", "load_switch", "breaker")[seed % 4]
    typed = with_every_row(tables, kind)
    short, full = to_network(tables, settings | {"data": {"default_switch": kind}}), to_network(typed, settings)
    one, other = netrel.analyse(short), netrel.analyse(full)
    check_tables(one, Analysis(typed, settings))
    assert_same_tables(one, other)
    pd.testing.assert_frame_equal(short.every_switch, full.switches)
    assert list(short.to_networkx().edges(data=True)) == list(full.to_networkx().edges(data=True))
    node = one.nodes.nlargest(1, "p_min_per_year")["node"].item()
    pd.testing.assert_frame_equal(netrel.explain(one, node).causes, netrel.explain(other, node).causes)
    assert_same_tables(netrel.sensitivity(short), netrel.sensitivity(full))
    assert_same_tables(*(netrel.simulate(grid, years=50, seed=1) for grid in (short, full)))


def test_a_map_marks_the_same(tmp_path):
    nodes = "id,x,y\nbus,0,0\nnorth,900,0\nsouth,1800,0\n"
    netrel.write(network({"data": {"default_switch": "breaker"}}, nodes=nodes), tmp_path / "grid")
    assert main(["map", str(tmp_path / "grid"), "--out", str(tmp_path / "map.geojson")]) == 0
    marked = [feature["properties"] for feature in json.loads((tmp_path / "map.geojson").read_text())["features"]]
    assert [row["id"] for row in marked if row["element"] == "switch"] == ["S1", "K1@north", "K2@south"]


def test_a_row_for_a_default_switch_is_a_change_only_if_it_differs():
    base = network(ON, switches=ONLY_BREAKER)
    rows = base.every_switch[:3].assign(remote_control=[False, False, True])
    changes = changed_components(base, base.replace(switches=rows))
    assert (changes.switches.tolist(), changes.nodes.any()) == ([False, False, True, False], False)


@pytest.mark.parametrize("measure", ["all", "open_point", "tie"])
def test_suggest_makes_the_same_plan(measure, starters):
    one, other = (netrel.suggest(grid, measure, 3) for grid in starters)
    assert_same_tables(one, other)
    assert one.plan == other.plan


@pytest.mark.parametrize("measure", ["all", "tie"])
def test_the_plan_that_suggest_writes_gives_its_figure(measure, starters, tmp_path):
    suggestion = netrel.suggest(starters[0], measure, 3)
    assert len(suggestion.steps)
    netrel.write(suggestion, tmp_path / "plan")
    built = netrel.apply_scenario(starters[0], netrel.read_scenario(tmp_path / "plan" / "plan.toml"))
    promised = suggestion.steps["nge_kwh_per_year"].iloc[-1]
    assert netrel.analyse(built).summary["nge_kwh_per_year"] == pytest.approx(promised)
