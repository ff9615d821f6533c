"""Several infeeds joined to one, catalogue types for bare sources, and breakers for bare feeders."""

import pandas as pd
import pytest

import netrel
from netrel.formats.importing.imported import Imported, complete, star_impedances, unique_ids
from netrel.network.validation.findings import Findings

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


def bare_source(**node_cells):
    kinds = ["transformer", "cable", "line"]
    tables = {
        "nodes": pd.DataFrame({"id": ["hv", "mv", "a", "b"], "kv": [110, 10, 10, 10], **node_cells}),
        "branches": pd.DataFrame(
            {"id": kinds, "from": ["hv", "mv", "mv"], "to": ["mv", "a", "b"], "kind": kinds, "length_km": [None, 2, 1]}
        ),
        "switches": pd.DataFrame(
            [{"id": "q", "branch": "cable", "node": "mv", "kind": "load_switch", "never_fails": True}]
        ),
        "infeed": pd.DataFrame([{"id": "grid", "node": "hv"}]),
    }
    findings = Findings()
    raw, layers = complete(Imported("bare", tables), findings)
    return netrel.Network.from_raw(raw, layers, findings.problems, findings.notices)


def test_types_go_by_kind_and_voltage_and_stand_ins_are_named():
    network = bare_source()
    assert network.nodes["type"].tolist() == ["hv_busbar", "mv_busbar", "mv_busbar", "mv_busbar"]
    assert network.branches["type"].tolist() == ["hv_transformer", "mv_cable_with_joints", "mv_cable"]
    assert network.switches["type"].tolist() == [""]
    assert any("mv_cable for MV overhead lines" in notice.text for notice in network.notices)


def test_a_source_with_failure_data_gets_no_types():
    network = bare_source(failure_rate=[0, 0, 0, 0.1], repair_min=100)
    assert set(network.branches["type"]) == {""}


def test_added_breakers_keep_the_feeders_apart():
    assert any("--add-breakers" in notice.text for notice in netrel.check(bare_source()))
    result = netrel.analyse(netrel.add_feeder_breakers(bare_source()))
    substation = 0.13 + 0.002 + 0.043 + 0.0001 + 2 * 0.0012
    own = [0.0001 + 2 * 0.019, 0.0001 + 0.011]
    assert result.nodes["f_per_year"].tolist()[2:] == pytest.approx([substation + rate for rate in own])
    assert not any("--add-breakers" in notice.text for notice in result.notices)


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
