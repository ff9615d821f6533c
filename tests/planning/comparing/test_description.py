"""Each option in words."""

import openpyxl
import pytest

import netrel
from netrel.views.comparison import comparison_text
from tests.planning.test_scenarios import ROOT, spur


def described(network, **changes):
    return netrel.compare(network, [netrel.Scenario("option", **changes)]).summary["options"][0]["description"]


@pytest.fixture(scope="module")
def town():
    return netrel.read(ROOT / "networks" / "town")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"change": {"switches": [{"id": "q", "kind": "breaker", "remote_control": "yes", "open": False}]}},
            "Adds remote control to the load switch in 'b' at 'Mill' (feeder 'a'). "
            "Replaces the load switch in 'b' at 'Mill' by a breaker.",
        ),
        (
            {
                "add": {
                    "branches": [{"id": "c", "from": "B", "to": "bus", "length_km": 1.5}],
                    "switches": [{"branch": "c", "node": "B", "kind": "load_switch", "open": True}],
                }
            },
            "Adds cable 'c' of 1.5 km from 'B' to 'bus' (feeder 'a'). Adds an open load switch in 'c' at 'B'.",
        ),
        (
            {"remove": {"nodes": ["B"], "branches": ["b"], "loads": ["B"]}},
            "Removes station 'B' (feeder 'a'). Removes cable 'b' from 'Mill' to 'B'. "
            "Removes load 'B' of 600 kW at 'B'.",
        ),
        (
            {"add": {"common_causes": [{"id": "x", "first": "a", "second": "node:B", "failure_rate": 0.01}]}},
            "Adds the common cause of 'a' and 'node:B' (feeder 'a').",
        ),
        ({"settings": {"restoration": {"crew_min": 20}}}, "Sets restoration.crew_min to 20."),
        ({"change": {"branches": [{"id": "a", "repair_min": "400"}]}}, "Changes nothing."),
    ],
)
def test_what_changes_and_where(changes, words):
    assert described(spur().replace(nodes=spur().nodes.assign(name=["", "Mill", ""])), **changes) == words


def test_a_default_switch_that_is_replaced_is_changed_and_those_of_a_new_cable_go_unsaid():
    add = {
        "nodes": [{"id": "C"}],
        "branches": [{"id": "c", "from": "B", "to": "C"}],
        "switches": [{"id": "new", "branch": "b", "node": "B", "kind": "fuse"}],
    }
    assert described(spur(data={"default_switch": "load_switch"}), add=add) == (
        "Adds station 'C' (feeder 'a'). Adds cable 'c' from 'B' to 'C'. "
        "Replaces the load switch in 'b' at 'B' by a fuse."
    )


def test_a_moved_open_point_names_both_switches(town):
    assert described(town, move={"open_points": [{"node": "M15", "branch": "cable M16"}]}) == (
        "Opens the load switch in 'cable M16' at 'M15' (feeder 'M'). "
        "Closes the load switch in 'tie L-M' at 'M17' (feeders 'L', 'M')."
    )


def test_hundreds_of_rows_stay_short(town):
    cables = town.branches.query("kind == 'cable'")["id"].tolist()
    columns = ["repair_min", "r_ohm", "x_ohm", "c_uf", "rating_kva", "joints", "length_km"]
    alike = [{"id": name, "repair_min": 1000 + number} for number, name in enumerate(cables)]
    words = described(town, change={"branches": alike})
    assert words.startswith(f"Changes {len(cables)} cables between ") and words.endswith("14 more): repair_min.")
    assert len(cables) > 200 and len(words) < 150
    mixed = [{"id": name, columns[number % 7]: 77} for number, name in enumerate(cables[:280])]
    words = described(town, change={"branches": mixed})
    assert "Makes 80 more changes" in words and len(words) < 800


def test_names_stay_text(tmp_path):
    comparison = netrel.compare(spur(), [netrel.Scenario("new", add={"nodes": [{"id": "C", "name": "={0}\x1b[2J"}]})])
    assert "new: Adds station '={0}\\x1b[2J'." in comparison_text(comparison)
    netrel.write(comparison, tmp_path / "out.xlsx")
    header, _, option = openpyxl.load_workbook(tmp_path / "out.xlsx")["options"].iter_rows()
    assert (header[-1].value, option[-1].data_type) == ("description", "s")


def test_several_of_another_kind_are_replaced_together():
    lines = [{"id": name, "kind": "line", "repair_min": 60} for name in "ab"]
    assert described(spur(), change={"branches": lines}) == (
        "Replaces 2 cables between 'bus', 'A', 'B' (feeder 'a') by 2 lines: repair_min to 60."
    )
