"""Which nodes of a large grid share a sheet: those of one substation, as far as they fit."""

from collections import Counter, defaultdict

import numpy as np

from netrel.graph.arrays import components
from netrel.network.voltage_levels import MAX_MV_KV
from netrel.views.diagram.parts import Parts
from netrel.views.node_names import main_busbar_first, natural_key

MOST_NODES_ON_A_SHEET = 700
_MOST_NODES_KEPT_BEHIND_A_TRANSFORMER = 3
_HV_GRID, _UNCONNECTED = -1, -2


def sheets_by_substation(parts: Parts) -> dict[str, list[int]]:
    """By the name of the sheet: its nodes, each after the one that it hangs on."""
    by_substation: dict[int, list[int]] = defaultdict(list)
    for node, substation in _substations(parts).items():
        by_substation[substation].append(node)
    others = {_HV_GRID: parts.language.say("HV grid"), _UNCONNECTED: parts.language.say("Not connected")}
    named = [
        (substation != _HV_GRID, name, nodes)
        for substation, whole in by_substation.items()
        for name, nodes in _in_pieces(parts, whole, others.get(substation) or sheet_name(parts, whole))
    ]
    return uniquely_named([sheet[1:] for sheet in sorted(named, key=lambda sheet: (sheet[0], natural_key(sheet[1])))])


def uniquely_named(sheets: list[tuple[str, list[int]]]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for name, nodes in sheets:
        unique, number = name, 1
        while unique in found:
            unique = f"{name} #{(number := number + 1)}"
        found[unique] = nodes
    return found


def _substations(parts: Parts) -> dict[int, int]:
    """By node, from the top down. A substation is its MV switchgear, with the HV bars on its transformers."""
    grid, inside = parts.network.grid, np.array(parts.in_substation)
    is_mv = inside & ~(grid.node_kv > MAX_MV_KV)
    one, other = grid.branch_from, grid.branch_to
    joins = (
        inside[one] & inside[other] & (is_mv[one] | is_mv[other]) & ~(grid.branch_is_line & ~np.array(parts.conducts))
    )
    part = components(grid.node_count, one[joins], other[joins])
    own = np.where(np.isin(part, part[is_mv]), part, _HV_GRID).tolist()
    found: dict[int, int] = {}
    for node in parts.branch_above:
        found[node] = own[node] if parts.in_substation[node] else found.get(parts.node_above(node), _UNCONNECTED)
    return found


def sheet_name(parts: Parts, nodes: list[int]) -> str:
    bars = [node for node in nodes if parts.in_substation[node]] or nodes
    return parts.node_names[main_busbar_first(parts.network, bars)[0]]


def _in_pieces(parts: Parts, nodes: list[int], name: str) -> list[tuple[str, list[int]]]:
    """What does not fit goes on to further sheets: first the grids behind transformers, then whole branches."""
    if len(nodes) <= MOST_NODES_ON_A_SHEET:
        return [(name, nodes)]
    piece_of: dict[int, int] = {}
    tops = _tops_of_pieces(parts, nodes)
    for node in nodes:
        piece_of[node] = node if node in tops else piece_of[parts.node_above(node)]
    sizes, sheet_of = Counter(piece_of.values()), {}
    filled: list[int] = []
    is_shared = False
    for number, (top, size) in enumerate(sizes.items()):
        may_share = not (parts.in_substation[top] and parts.kv[top] <= MAX_MV_KV) and (number > 0 or size == 1)
        if not (is_shared and may_share and filled[-1] + size <= MOST_NODES_ON_A_SHEET):
            filled.append(0)
        sheet_of[top], is_shared = len(filled) - 1, may_share
        filled[-1] += size
    pieces: list[list[int]] = [[] for _ in filled]
    for node in nodes:
        pieces[sheet_of[piece_of[node]]].append(node)
    return [
        (sheet_name(parts, piece) if any(parts.is_busbar[node] for node in piece) else name, piece) for piece in pieces
    ]


def _tops_of_pieces(parts: Parts, nodes: list[int]) -> set[int]:
    children: dict[int, list[int]] = {node: [] for node in nodes}
    tops = {node for node in nodes if parts.node_above(node) not in children}
    for node in nodes:
        if node not in tops:
            children[parts.node_above(node)].append(node)
    size: dict[int, int] = {}
    for node in reversed(nodes):
        size[node] = 1
        for child in children[node]:
            is_lv_grid = (
                parts.branch_kinds[parts.branch_above[child]] == "transformer"
                and not parts.in_substation[child]
                and size[child] > _MOST_NODES_KEPT_BEHIND_A_TRANSFORMER
            )
            if is_lv_grid or size[node] + size[child] > MOST_NODES_ON_A_SHEET:
                tops.add(child)
            else:
                size[node] += size[child]
    return tops


def other_sheets_of_substation(parts: Parts, nodes_by_sheet: dict[str, list[int]], name: str) -> list[str]:
    substation_of = _substations(parts)
    own = {substation_of[node] for node in nodes_by_sheet[name]}
    return [other for other, nodes in nodes_by_sheet.items() if other != name and substation_of[nodes[0]] in own]
