"""Check that each supply area, which is all that closed ends join to an infeed's node, has just one infeed."""

from collections.abc import Mapping

import numpy as np

from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, components, look_up
from netrel.network.grid import Grid
from netrel.network.table import Table
from netrel.network.validation.findings import Findings
from netrel.network.validation.references import References


def check_supply_areas(tables: Mapping[str, Table], references: References, findings: Findings) -> None:
    infeeds, infeed_node = tables["infeed"], references["infeed", "node"]
    placed = np.flatnonzero((infeed_node != NONE) & infeeds.sound("id"))
    if len(placed) < 2:
        return
    closed = _surely_closed(tables["switches"], references)
    start, end = references["branches", "from"], references["branches", "to"]
    area = components(tables["nodes"].length, start[closed], end[closed])
    first = np.arange(infeeds.length)
    first[placed] = placed[_first_alike(area[infeed_node[placed]])]

    remedy = (
        "If a switch between the two should be an open point, set its open to true. Otherwise add a node for the "
        "grid above, put the one infeed there, and join it to each supply point with a branch. "
        "Give those branches their real failure data, or none and put all the unreliability on the infeed. "
        "--join-infeeds does the second for you."
    )
    if header := tables["switches"].lookalikes.get("open"):
        remedy = f"Column '{header}' of {tables['switches'].source.file} is not used: did you mean 'open'? {remedy}"
    findings.reject(
        infeeds,
        "id",
        first != np.arange(infeeds.length),
        lambda row: (
            f"{infeeds.label(row)} is one too many: no open point parts it from {infeeds.label(first[row])} "
            f"(row {infeeds.source.row(first[row])}), and a supply area has exactly one infeed. Two would have to "
            "fail at the same moment before a customer noticed, which makes the grid look better than it is.",
            remedy,
        ),
    )


def infeeds_are_apart(grid: Grid) -> bool:
    """Whether each infeed has a supply area to itself."""
    closed = np.ones(len(grid.branch_from), bool)
    closed[grid.switch_branch[grid.switch_open]] = False
    area = components(grid.node_count, grid.branch_from[closed], grid.branch_to[closed])[grid.infeed_nodes]
    return len(np.unique(area)) == len(area)


def _surely_closed(switches: Table, references: References) -> Flags:
    """The branches that conduct however the mistakes reported so far are mended."""
    start, end = references["branches", "from"], references["branches", "to"]
    may_be_open = switches.filled("open") | ~switches.sound("open")
    branch, node = references["switches", "branch"][may_be_open], references["switches", "node"][may_be_open]
    at_an_end = (node != NONE) & ((node == look_up(start, branch)) | (node == look_up(end, branch)))
    if not (switches.ids_known and at_an_end.all()):
        return np.zeros(len(start), bool)  # an open point without a place may be meant for any branch
    closed = (start != NONE) & (end != NONE)
    closed[branch] = False
    return closed


def _first_alike(labels: Ints) -> Ints:
    _, first, number = np.unique(labels, return_index=True, return_inverse=True)
    return first[number]
