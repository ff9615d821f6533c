"""Several infeeds joined to one, and what else the importers share."""

import pytest

import netrel
from netrel.formats.importing.imported import unique_ids
from netrel.formats.importing.windings import star_impedances
from tests.formats.importing.bare_grids import BareGrid, at, said

TWO_SUPPLIES = {
    "nodes": "id,failure_rate,repair_min\nA,0.01,600\nB,,\n",
    "branches": "id,from,to\ntie,A,B\n",
    "switches": "id,branch,node,kind,open\nq,tie,B,load_switch,true\n",
    "infeed": "id,node,failure_rate,repair_min\nnorth,A,0.1,40\nsouth,B,0.2,50\n",
}


def folder_of(tables, path):
    for name, text in tables.items():
        (path / f"{name}.csv").write_text(text)
    return path


def test_joined_infeeds_fail_together_and_a_fault_at_one_spares_the_other(tmp_path):
    result = netrel.analyse(netrel.read(folder_of(TWO_SUPPLIES, tmp_path), join_infeeds=True))
    nodes = result.nodes.set_index("node")
    assert nodes.loc[["A", "B"], "f_per_year"].tolist() == pytest.approx([0.2 + 0.01, 0.2])
    assert nodes.loc[["A", "B"], "p_min_per_year"].tolist() == pytest.approx([0.2 * 50 + 0.01 * (80 + 120), 0.2 * 50])
    assert any(notice.level == "warning" and "'south'" in notice.text for notice in result.notices)


def test_infeeds_in_one_area_must_be_joined_and_others_need_not(tmp_path):
    assert "left apart" in netrel.read(folder_of(TWO_SUPPLIES, tmp_path), join_infeeds=True).notices[-1].text
    folder_of({"switches": TWO_SUPPLIES["switches"].replace("true", "false")}, tmp_path)
    with pytest.raises(netrel.InputError, match="one too many"):
        netrel.read(tmp_path)
    notice = netrel.read(tmp_path, join_infeeds=True).notices[-1]
    assert "joined to one infeed" in notice.text
    assert "left apart" not in notice.text


def test_a_mistake_in_the_second_infeed_names_its_row(tmp_path):
    tables = TWO_SUPPLIES | {"infeed": "id,node\nnorth,A\nsouth,C\n"}
    with pytest.raises(netrel.InputError) as error:
        netrel.read(folder_of(tables, tmp_path), join_infeeds=True)
    assert [(problem.file, problem.row, problem.column) for problem in error.value.problems] == [
        ("infeed.csv", 3, "node")
    ]


def two_sources(tie_open):
    grid = BareGrid(S=20, A=20, T=20).load("A", "T", p_kw=1000).set("grid", failure_rate=1.0, repair_min=10)
    grid.branch("S-A", "cable", 1, ("breaker", None), failure_rate=0.1, repair_min=400, r_ohm=1, x_ohm=1)
    grid.branch("A-T", "link", None, ("breaker", None)).set("A-T@A", open=tie_open)
    return grid.add("infeed", id="other", node="T", failure_rate=0.05, repair_min=600)


def test_an_import_leaves_each_supply_area_its_own_infeed():
    network = two_sources(tie_open=True).network()
    assert at(network, "A") == pytest.approx([1.0 + 0.1, 1.0 * 10 + 0.1 * (80 + 400)])
    assert at(network, "T") == pytest.approx([0.05, 0.05 * 600])


def test_it_joins_those_of_one_area_and_only_those():
    grid = two_sources(tie_open=False).add("nodes", id="U", kv=20).add("infeed", id="apart", node="U")
    grid.add("nodes", id="V", kv=20).add("infeed", id="twin 1", node="V").add("infeed", id="twin 2", node="V")
    infeeds = grid.network().infeed
    assert infeeds["node"].tolist() == ["joined supply", "U", "joined supply 2"]
    assert infeeds["id"].tolist() == ["other", "apart", "twin 1"]


def test_each_supply_point_keeps_its_voltage():
    apart, joined = (two_sources(is_open).set("grid", voltage_pu=1.04).network() for is_open in (True, False))
    assert apart.infeed["voltage_pu"].tolist() == [1.04, 1.0]
    assert joined.settings.capacity.infeed_voltage_pu == 1.04
    assert joined.branches["voltage_ratio"].tolist()[-2:] == pytest.approx([1, 1 / 1.04])


@pytest.mark.parametrize(
    ("tie_open", "angle", "warns"), [(False, 2, True), (False, 358, True), (False, 360, False), (True, 2, False)]
)
def test_an_angle_between_joined_supply_points_gets_a_warning(tie_open, angle, warns):
    network = two_sources(tie_open).set("other", angle_degree=angle).network()
    assert ("are up to 2 degrees apart" in said(network)) == warns


def test_ids_are_names_where_those_are_unique():
    names = ["a", "b", "b", None, " bus 3 ", float("nan")]
    assert unique_ids(names, [f"bus {n}" for n in range(6)]) == [
        "a",
        "b (bus 1)",
        "b (bus 2)",
        "bus 3'",
        "bus 3",
        "bus 5",
    ]


def test_star_legs_add_up_to_the_impedances_between_windings():
    assert star_impedances(3 + 10j, 4 + 20j, 5 + 8j) == [1 + 11j, 2 - 1j, 3 + 9j]


def test_rates_that_come_as_text_are_compared_as_numbers():
    grid = two_sources(tie_open=False).set("other", failure_rate="0.05", repair_min="600")
    assert at(grid.network(), "T")[0] == pytest.approx(0.05)
