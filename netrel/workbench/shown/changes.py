"""The changes of an option, each with the edit that takes it back."""

from collections.abc import Iterator
from typing import Any

from netrel.network.scenario import Scenario
from netrel.planning.editing.net.listing import own_rows
from netrel.planning.editing.rings import moves_made
from netrel.views.node_names import node_name
from netrel.workbench.state.assessment import Assessment


def changes_of_option(assessment: Assessment, scenario: Scenario) -> list[dict[str, Any]]:
    """A moved open point is one change, as either half alone would cut off customers or close a loop."""
    if assessment.is_base:
        return []
    moves = list(_moves(assessment, scenario))
    in_a_move = {("switches", move["takeBack"][key]) for move in moves for key in ("open", "close")}
    return moves + [
        {"words": row.words, "node": row.node, "takeBack": {"kind": "take_back", "table": row.table, "id": row.id}}
        for row in own_rows(assessment.base.network, scenario)
        if (row.table, row.id) not in in_a_move
    ]


def _moves(assessment: Assessment, scenario: Scenario) -> Iterator[dict[str, Any]]:
    network = assessment.network
    only_switched = {
        row["id"]: row["open"] for row in scenario.change.get("switches", ()) if row.keys() == {"id", "open"}
    }
    ids, nodes, at_node = network.ids("switches").array, network.ids("nodes").array, network.grid.switch_node
    for was, now in moves_made(assessment.result, only_switched):
        yield {
            "words": f"Open point moved from {node_name(network, at_node[was])} to {node_name(network, at_node[now])}",
            "node": nodes[at_node[now]],
            "takeBack": {"kind": "move_open_point", "close": ids[now], "open": ids[was]},
        }
