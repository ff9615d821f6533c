import netrel
from netrel.network.differences import rows_in, unchanged_rows
from netrel.views.colours.changes import changed_components

BASE = netrel.read("networks/two_feeders")


def applied(network, **changes):
    return netrel.apply_scenario(network, netrel.Scenario("edit", **changes))


def changed_ids(base, changed, table):
    return changed.ids(table)[~unchanged_rows(base, changed, table)].tolist()


def test_rows_are_found_by_id_wherever_they_stand():
    count = BASE.count("loads")
    turned = BASE.replace(loads=BASE.loads[:0:-1])
    assert rows_in(BASE, turned, "loads").tolist() == list(range(count - 1, 0, -1))
    assert rows_in(turned, BASE, "loads").tolist() == [-1, *range(count - 2, -1, -1)]
    assert changed_ids(BASE, turned, "loads") == []


def test_a_changed_cell_of_any_type_and_a_new_row_are_found():
    loads = [{"id": "load A2", "p_kw": 1}, {"id": "load A4", "sector": "farm"}]
    changed = applied(
        BASE,
        change={"loads": loads, "switches": [{"id": "cable A3@A2", "remote_control": True}]},
        add={"loads": [{"id": "new", "node": "B1", "p_kw": 50}]},
    )
    assert changed_ids(BASE, changed, "loads") == ["load A2", "load A4", "new"]
    assert changed_ids(BASE, changed, "switches") == ["cable A3@A2"]
    assert changed_ids(BASE, changed, "branches") == []


def test_a_number_can_go_into_a_column_of_remarks():
    base = BASE.replace(loads=BASE.loads.assign(remark="none"))
    changed = applied(base, change={"loads": [{"id": "load A4", "remark": 77}]})
    assert changed_ids(base, changed, "loads") == ["load A4"]


def test_a_default_switch_that_gets_a_row_is_the_only_mark_but_for_the_node_of_a_removed_load():
    switches = BASE.switches
    base = BASE.replace(switches=switches[switches["open"]], settings={"data": {"default_switch": "load_switch"}})
    breaker = {"branch": "cable A3", "node": "A2", "kind": "breaker"}
    changed = applied(base, change={"switches": [breaker]}, remove={"loads": ["load B3"]})
    marks = changed_components(base, changed)._asdict()
    assert [changed.ids(table)[flags].tolist() for table, flags in marks.items()] == [["B3"], [], ["cable A3@A2"]]
