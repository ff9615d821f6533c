"""One scenario must do what its steps did one after the other."""

import json
import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import netrel
from netrel import Scenario
from netrel.formats.toml.scenario_file import scenario_text
from netrel.planning.editing.choices import cable_types
from netrel.planning.editing.kinds import editor
from netrel.planning.editing.merging import merged_scenario, spelt_out
from netrel.planning.editing.net.listing import own_rows
from netrel.planning.editing.net.misfits import without_misfits
from netrel.planning.editing.rings import ring_of
from tests.planning.editing.helpers import (
    ROOT,
    Option,
    assert_same_network,
    example,
    unordered,
    with_default_switches,
)
from tests.thorough import THOROUGH, seeds

FILES = [
    (network, scenario)
    for network, folder in (("town", "scenarios"), ("rural", "scenarios/rural"))
    for path in sorted((ROOT / folder).glob("*.*"))
    for scenario in netrel.read_scenarios(path)
]


def through_a_file(scenario, folder):
    (folder / "option.toml").write_text(scenario_text(scenario), "utf-8")
    read = netrel.read_scenario(folder / "option.toml")
    assert read == scenario == Scenario.from_document(json.loads(json.dumps(scenario.as_document())), "", None)
    return read


def random_request(rng, option):
    network, grid = option.network, option.network.grid
    switches, nodes, branches = (network.ids(table).tolist() for table in ("switches", "nodes", "branches"))
    own = [row["id"] for rows in (option.scenario.add, option.scenario.change) for row in rows.get("switches", ())]
    kind = rng.choice(["switch"] * 3 + ["new_switch", "move_open_point", "tie", "load", "cable_type", "other"])
    if kind == "switch":
        fields = rng.sample(["open", "breaker", "remote_control"], rng.randint(1, 2))
        switch = rng.choice(own if own and rng.random() < 0.6 else switches)
        return {"kind": kind, "switch": switch, **{name: rng.random() < 0.5 for name in fields}}
    if kind == "new_switch":
        branch = rng.choice(np.flatnonzero(~grid.branch_is_line).tolist() or [0])
        return {"kind": kind, "branch": branches[branch], "node": nodes[grid.branch_to[branch]], "breaker": True}
    if kind == "move_open_point" and grid.switch_open.any():
        point = rng.choice(np.flatnonzero(grid.switch_open).tolist())
        return {"kind": kind, "close": switches[point], "open": switches[rng.choice(ring_of(option.result, point))]}
    if kind == "tie":
        return {"kind": kind, "open_node": rng.choice(nodes), "closed_node": rng.choice(nodes), "length_km": 1.5}
    if kind == "load":
        load = network.loads.iloc[rng.choice([0, 1, -1])]
        existing = {"load": load["id"]} if rng.random() < 0.6 else {}
        return {"kind": kind, "node": load["node"], "p_kw": rng.choice([0, 150, 333.3]), **existing}
    if kind == "cable_type":
        return {"kind": kind, "branch": rng.choice(branches[-4:]), "type": rng.choice(cable_types(network)[:3])}
    if option.rows and rng.random() < 0.5:
        row = rng.choice(option.rows)
        return {"kind": "take_back", "table": row.table, "id": row.id}
    values = {"restoration.crew_min": rng.choice([30, 12.5, None]), "data.year": rng.choice([2035, None])}
    return {"kind": "settings", "values": values}


def check_a_series(option, seed, count, monkeypatch, tmp_path):
    rng, steps, done = random.Random(seed), [], Counter()

    def spied_on(base, earlier, later):
        steps.append(later)
        return merged_scenario(base, earlier, later)

    monkeypatch.setattr(editor, "merged_scenario", spied_on)
    one_at_a_time = option.network
    while done.total() < count:
        request = random_request(rng, option)
        steps.clear()
        try:
            option.edit(**request)
        except netrel.InputError:
            assert request["kind"] != "take_back"
            continue
        done[request["kind"]] += 1
        one_at_a_time = netrel.apply_scenario(one_at_a_time, steps[0]) if steps else option.network
        assert_same_network(option.network, one_at_a_time)
        assert option.price.lines or option.is_empty
    assert_same_network(netrel.apply_scenario(option.base, through_a_file(option.scenario, tmp_path)), one_at_a_time)
    assert unordered(spelt_out(option.base, option.scenario)) == unordered(option.scenario)


@pytest.mark.parametrize("has_defaults", [False, True])
@pytest.mark.parametrize("seed", seeds(0, 1, 25))
def test_a_series_of_edits_is_its_steps_one_after_the_other(seed, has_defaults, monkeypatch, tmp_path):
    base = example("two_feeders")
    option = Option(with_default_switches(base) if has_defaults else base)
    check_a_series(option, 2 * seed + has_defaults, 10, monkeypatch, tmp_path)
    while option.rows:
        option.edit("take_back", table=option.rows[0].table, id=option.rows[0].id)
    assert option.is_empty


@pytest.mark.parametrize("number", range(len(FILES)), ids=[scenario.name for _, scenario in FILES])
def test_a_file_is_spelt_out_and_edited_further(number, monkeypatch, tmp_path):
    name, scenario = FILES[number]
    base = example(name)
    if name == "town" and number % 2:
        base = with_default_switches(base)
    option = Option(base, scenario)
    assert not option.scenario.move and option.scenario.investment == scenario.investment
    assert_same_network(option.network, netrel.apply_scenario(base, scenario))
    check_a_series(option, number, 1, monkeypatch, tmp_path)


NEW_A6 = {"id": "cable A6", "from": "A4", "to": "A6", "length_km": 1, "type": "mv_cable"}
ODD_STEPS = {
    "a removed cable returns without its switches": [
        {"remove": {"branches": ["cable A6"]}},
        {"add": {"branches": [NEW_A6]}},
    ],
    "a changed switch goes with its cable": [
        {"change": {"switches": [{"branch": "tie", "node": "B4", "remote_control": "ja"}]}},
        {"remove": {"branches": ["tie"]}},
    ],
    "a removed switch is put back": [
        {"remove": {"switches": [{"branch": "tie", "node": "A4"}]}},
        {"add": {"switches": [{"id": "tie@A4", "branch": "tie", "node": "A4", "kind": "vermogensschakelaar"}]}},
    ],
    "a default switch keeps its kind once it is changed": [
        {"change": {"switches": [{"id": "cable A2@A1", "remote_control": True}]}},
        {"settings": {"data": {"default_switch": "disconnector"}}},
    ],
    "default switches are turned off": [{"settings": {"data": {"default_switch": "none", "year": 2030}}}, {}],
    "numbers as text, and blanks": [
        {"change": {"loads": [{"id": "load A1", "p_kw": "175.5", "customers": None}]}},
        {"change": {"loads": [{"id": "load A1", "p_kw": np.float64(150)}]}},
    ],
    "an open point is moved twice": [
        {"move": {"open_points": [{"id": "cable A3@A2"}]}},
        {"move": {"open_points": [{"node": "B2", "branch": "cable B2"}]}},
    ],
}


@pytest.mark.parametrize(
    ("name", "has_defaults"),
    [(name, one) for name in ODD_STEPS for one in (False, True) if THOROUGH or one == ("switch" in name)],
)
def test_steps_that_are_more_than_other_cells(name, has_defaults, tmp_path):
    base = with_default_switches(example("two_feeders")) if has_defaults else example("two_feeders")
    first, second = (Scenario("Step", **step) for step in ODD_STEPS[name])
    merged = through_a_file(merged_scenario(base, spelt_out(base, first), second), tmp_path)
    expected = netrel.apply_scenario(netrel.apply_scenario(base, first), second)
    assert_same_network(netrel.apply_scenario(base, merged), expected)
    assert all(row.words and (row.node or row.table == "settings") for row in own_rows(base, merged))


def test_columns_of_the_user_are_no_change():
    base = example("two_feeders")
    base = base.replace(loads=base.loads.assign(meter=range(12), read_on=pd.Timestamp("2026-01-02"), remark="fine"))
    rows = {"add": {"loads": [{"id": "new", "node": "A1", "p_kw": 99}]}}
    rows["change"] = {"loads": [{"id": "load A2", "remark": "ask"}]}
    assert unordered(spelt_out(base, Scenario("Notes", **rows))) == unordered(Scenario("Notes", **rows))


def test_a_setting_without_a_value_cannot_be_saved():
    with pytest.raises(netrel.InputError, match=r"capacity\.max_loading_percent without a value"):
        spelt_out(example("rural"), Scenario("Off", settings={"capacity": {"max_loading_percent": None}}))


def test_what_no_longer_applies_is_left_out_and_named():
    base = example("two_feeders")
    option = Option(base).edit("tie", open_node="A6", closed_node="B6").edit("load", node="B1", load="load B1", p_kw=9)
    option.edit("switch", switch="cable A6@A5", breaker=True).edit("switch", switch="tie@A4", remote_control=True)
    assert unordered(without_misfits(base, option.scenario)[0]) == unordered(option.scenario)
    assert without_misfits(base, option.scenario)[1] == []

    gone = {"nodes": ["A6"], "branches": ["cable A6"], "loads": ["load A6"]}
    saved = Scenario("In Excel", remove=gone, change={"switches": [{"id": "tie@A4", "remote_control": True}]})
    fitting, left_out = without_misfits(netrel.apply_scenario(base, saved), option.scenario)
    assert fitting == Scenario("Option", change={"loads": [{"id": "load B1", "p_kw": 9}]})
    assert len(left_out) == 3
    for words in ("New cable from A6 to B6", "There is no switch 'cable A6@A5'", "has this itself now"):
        assert sum(words in line for line in left_out) == 1


def test_a_misfit_that_no_row_is_blamed_for():
    base = example("two_feeders")
    gone = {"nodes": ["A6"], "branches": ["cable A6"], "loads": ["load A6"]}
    scenario = spelt_out(base, Scenario("Out", remove=gone, settings={"restoration": {"crew_min": 5}}))
    grown = netrel.apply_scenario(base, Scenario("In Excel", add={"loads": [{"id": "pump", "node": "A6", "p_kw": 90}]}))
    fitting, left_out = without_misfits(grown, scenario)
    assert fitting.remove == {"branches": ["cable A6"], "loads": ["load A6"]} and fitting.settings == scenario.settings
    assert len(left_out) == 1 and left_out[0].startswith("Removed: station A6") and "pump" in left_out[0]
