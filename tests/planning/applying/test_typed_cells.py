"""Against the same scenario with every edited column read again, cell by cell."""

import pytest

import netrel
from netrel.planning.applying import table_edit, typed_cells

BASE = netrel.read("networks/two_feeders")
CELLS = [0, 12.5, "12.5", "1e2", " 4 ", "-2.50", -1, "", None, True, "yes", "maybe", float("inf")]


def outcome(scenario):
    try:
        changed = netrel.apply_scenario(BASE, scenario)
    except netrel.InputError as error:
        return error.problems
    return changed.notices, changed.loads.to_csv(), changed.switches.to_csv()


@pytest.mark.parametrize("cell", CELLS)
def test_keeping_the_type_of_a_column_changes_neither_tables_nor_messages(cell, monkeypatch):
    scenarios = [
        netrel.Scenario("flag", change={"switches": [{"id": "cable A3@A2", "remote_control": cell}]}),
        netrel.Scenario("number and text", add={"loads": [{"id": "new", "node": "A2", "p_kw": cell, "sector": cell}]}),
    ]
    quick = list(map(outcome, scenarios))
    monkeypatch.setattr(typed_cells, "_as_type_of", lambda *_: None)
    monkeypatch.setattr(table_edit.TableEdit, "_columns_needed", lambda *_: [])
    assert quick == list(map(outcome, scenarios))
