"""Resolve the ids by which tables refer to each other, and check that the parts fit together."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow.compute as pc

from netrel.graph.array_types import Ints
from netrel.network.schema import NODE_PREFIX
from netrel.network.table import Table
from netrel.network.validation.cells import as_flags, positions_in
from netrel.network.validation.findings import Findings
from netrel.network.validation.id_index import IdIndex
from netrel.network.validation.spelling import nearest_id
from netrel.problems import Problem
from netrel.spelling import did_you_mean
from netrel.threads import side_by_side

_MOST_SUGGESTIONS = 20  # per column, as each one searches all ids


@dataclass(frozen=True)
class References:
    """Row positions by table and column; -1 where there is none. Common causes refer to elements."""

    positions: dict[tuple[str, str], Ints]

    def __getitem__(self, place: tuple[str, str]) -> Ints:
        return self.positions[place]


def resolve_references(tables: Mapping[str, Table], findings: Findings) -> References:
    targets = {
        (name, column.name): column.references
        for name, table in tables.items()
        for column in table.schema.columns
        if column.references
    }
    row_count = max(table.length for table in tables.values())
    indices = side_by_side(lambda name: IdIndex(tables[name]["id"]), sorted(set(targets.values())), row_count)

    def look_up(place: tuple[str, str]) -> Ints:
        name, column = place
        return indices[targets[place]].positions(tables[name][column])

    positions = {
        (name, column): _checked(found, tables[name], column, tables[targets[name, column]], findings)
        for (name, column), found in side_by_side(look_up, list(targets), row_count).items()
    }
    for column in ("first", "second"):
        positions["common_causes", column] = _look_up_elements(tables, column, findings)
    references = References(positions)
    _check_branches(tables["branches"], findings)
    _check_switches(tables, references, findings)
    _check_infeed(tables["infeed"], findings)
    _check_common_causes(tables["common_causes"], references, findings)
    return references


def _checked(found: Ints, table: Table, column: str, target: Table, findings: Findings) -> Ints:
    if not table.length or not target.ids_known:
        return np.full(table.length, -1)
    singular = target.schema.singular

    @cache
    def suggestion(word: str) -> str:
        return (
            did_you_mean(nearest_id(word, target["id"])) if suggestion.cache_info().currsize < _MOST_SUGGESTIONS else ""
        )

    def describe(row: int) -> tuple[str, str]:
        word = table.text(column, row)
        remedy = f"{suggestion(word)}Use an id from {target.source.file}, or add the {singular} there."
        return f"There is no {singular} '{word}'.", remedy

    findings.reject(table, column, found < 0, describe)
    return np.where(table.sound(column) & np.append(target.sound("id"), False)[found], found, -1)


def _look_up_elements(tables: Mapping[str, Table], column: str, findings: Findings) -> Ints:
    causes, nodes, branches = tables["common_causes"], tables["nodes"], tables["branches"]
    if not (causes.length and nodes.ids_known and branches.ids_known):
        return np.full(causes.length, -1)
    prefixed = as_flags(pc.starts_with(causes[column], NODE_PREFIX))
    node_id = pc.utf8_ltrim_whitespace(pc.utf8_slice_codeunits(causes[column], len(NODE_PREFIX)))
    node = np.where(prefixed, positions_in(node_id, nodes["id"]), -1)
    branch = positions_in(causes[column], branches["id"])

    def describe_unknown(row: int) -> tuple[str, str]:
        word, remedy = causes.text(column, row), f"Write a branch id, or {NODE_PREFIX}ID for a node."
        if prefixed[row]:
            match = nearest_id(node_id[row].as_py(), nodes["id"])
            return f"There is no node '{node_id[row]}'.", did_you_mean(match and NODE_PREFIX + match) + remedy
        is_node = pc.index(nodes["id"], word).as_py() >= 0
        match = NODE_PREFIX + word if is_node else nearest_id(word, branches["id"])
        return f"There is no branch '{word}'.", did_you_mean(match) + remedy

    findings.reject(causes, column, (node < 0) & (branch < 0), describe_unknown)
    findings.reject(
        causes,
        column,
        (node >= 0) & (branch >= 0),
        lambda row: (f"'{causes.text(column, row)}' names both a branch and a node.", "Rename the branch."),
    )
    element = np.where(branch >= 0, nodes.length + branch, node)
    return np.where(((node < 0) != (branch < 0)) & causes.sound(column), element, -1)


def _check_branches(branches: Table, findings: Findings) -> None:
    findings.reject(
        branches,
        "to",
        as_flags(pc.equal(branches["from"], branches["to"])),
        lambda row: (
            f"{branches.label(row)} runs from node '{branches.text('to', row)}' to itself.",
            "Correct one of its ends, or remove it.",
        ),
    )


def _check_switches(tables: Mapping[str, Table], references: References, findings: Findings) -> None:
    switches, branches = tables["switches"], tables["branches"]
    branch, node = references["switches", "branch"], references["switches", "node"]
    start, end = (np.append(references["branches", column], -1)[branch] for column in ("from", "to"))
    checkable = (node >= 0) & (start >= 0) & (end >= 0) & (start != end)
    at_an_end = (node == start) | (node == end)
    findings.reject(
        switches,
        "node",
        checkable & ~at_an_end,
        lambda row: (
            f"Node '{switches.text('node', row)}' is not an end of {branches.label(branch[row])}.",
            f"Write '{branches.text('from', branch[row])}' or '{branches.text('to', branch[row])}', "
            "or name another branch.",
        ),
    )

    placed = np.flatnonzero(checkable & at_an_end & switches.sound("id"))
    side = (node == end).astype(np.int8)
    ends = branch[placed], side[placed]
    first_at = np.full((branches.length, 2), switches.length)  # by branch and side
    np.minimum.at(first_at, ends, placed)
    first = np.arange(switches.length)
    first[placed] = first_at[ends]
    findings.reject(
        switches,
        "node",
        first != np.arange(switches.length),
        lambda row: (
            f"The end of {branches.label(branch[row])} at '{switches.text('node', row)}' already has "
            f"{switches.label(first[row])} (row {switches.source.row(first[row])}).",
            "Keep one switch per end. For two in series, put a node and a link between them.",
        ),
    )


def _check_infeed(infeed: Table, findings: Findings) -> None:
    if infeed.ids_known and not infeed.length:
        remedy = "Add one row with an id and the node where the grid is supplied."
        findings.problems.append(
            Problem("There is no infeed.", remedy, infeed.source.file, infeed.source.header_row + 1, "node")
        )


def _check_common_causes(causes: Table, references: References, findings: Findings) -> None:
    first, second = references["common_causes", "first"], references["common_causes", "second"]
    findings.reject(
        causes,
        "second",
        (first == second) & (first >= 0),
        lambda row: (
            f"{causes.label(row)} names '{causes.text('first', row)}' twice.",
            "Name two different components, or add the rate to that component's own.",
        ),
    )
