"""The sheets of the single-line diagram, as the page draws them. Places are in steps, and lists are flat."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.problems import Notice
from netrel.views.colours.changes import changed_components
from netrel.views.diagram.layout.geometry import STEP_PT
from netrel.views.diagram.lettering import BASELINE, LINE_HEIGHT, STYLES
from netrel.views.diagram.parts import Parts
from netrel.views.diagram.shapes import SHAPES, WIRE_WIDTHS, WIRES
from netrel.views.diagram.sheet import BAR_HALF_WIDTH, DOT_RADIUS, JOINT_RADIUS, Sheet
from netrel.views.diagram.single_line import SingleLine
from netrel.views.language.language import Language

_SHAPE_NUMBERS, _STYLE_NUMBERS = ({name: at for at, name in enumerate(names)} for names in (SHAPES, STYLES))


def diagrams_data(networks: list[Network], language: Language, notices: list[Notice]) -> list[dict[str, Any]]:
    """For the base, and then for each option, which keeps the base's layout. A sheet is under `sheet.NAME`.

    Sheets number the nodes and branches as the base does, with new ones after those, so that an option can share them.
    Where its rows differ, `rowOfNode` and `rowOfBranch` give them.
    """
    base = SingleLine(networks[0], language)
    as_they_are = range(len(base.parts.node_ids)), range(len(base.parts.branch_ids))
    base_sheets = {name: sheet_data(base.sheet(name), *as_they_are) for name in base.nodes_by_sheet}
    found = [drawing_data(language) | _keyed(base_sheets)]
    notices += base.notices
    for network in networks[1:]:
        option = SingleLine(network, language, like=base)
        nodes = _numbers(base.parts.node_ids, option.parts.node_ids)
        branches = _numbers(base.parts.branch_ids, option.parts.branch_ids)
        touched = sheets_touched(base, option)
        sheets = {
            name: sheet_data(option.sheet(name), nodes, branches) if name in touched else base_sheets[name]
            for name in option.nodes_by_sheet
        }
        found.append(_keyed(sheets) | _rows("rowOfNode", nodes) | _rows("rowOfBranch", branches))
        notices += option.notices
    return found


def _numbers(base_ids: list[str], ids: list[str]) -> list[int]:
    number = {name: at for at, name in enumerate(dict.fromkeys([*base_ids, *ids]))}
    return [number[name] for name in ids]


def _rows(key: str, numbers: list[int]) -> dict[str, list[int]]:
    rows = np.full(max(numbers, default=0) + 1, NONE)
    rows[numbers] = np.arange(len(numbers))
    return {} if numbers == list(range(len(numbers))) else {key: rows.tolist()}


def sheets_touched(base: SingleLine, option: SingleLine) -> set[str]:
    """The others need not be made again."""
    before, after = base.parts, option.parts
    changed, grid = changed_components(before.network, after.network), after.network.grid
    branches = [*np.flatnonzero(changed.branches).tolist(), *grid.switch_branch[changed.switches].tolist()]
    nodes = {node for branch in branches for node in after.ends[branch]} | set(np.flatnonzero(changed.nodes).tolist())
    was = dict(zip(before.node_ids, _looks(before), strict=True))
    nodes |= {node for node, look in enumerate(_looks(after)) if look != was.get(after.node_ids[node])}
    nodes |= {far for node in nodes for far, _ in after.links[node]}  # an arrow has the name of the far node
    emptier = {name for name, own in option.nodes_by_sheet.items() if len(own) != len(base.nodes_by_sheet[name])}
    return set(map(option.sheet_name_of, nodes)) | emptier


def _looks(parts: Parts) -> list[tuple[object, ...]]:
    """By node: what shows of it and can change while its own rows do not."""
    heads = {head: parts.feeder_names[feeder] for head, feeder in parts.feeder_of_head.items()}
    return [
        (name, is_busbar, is_inside, [(parts.branch_ids[branch], heads.get(branch)) for _, branch in links])
        for name, is_busbar, is_inside, links in zip(
            parts.node_names, parts.is_busbar, parts.in_substation, parts.links, strict=True
        )
    ]


def _keyed(sheets: dict[str, Any]) -> dict[str, Any]:
    return {"sheets": list(sheets)} | {f"sheet.{name}": sheet for name, sheet in sheets.items()}


def drawing_data(language: Language) -> dict[str, Any]:
    """What all sheets share."""
    shapes = [
        {"label": shape.meaning and language.say(shape.meaning), "reach": max(shape.reach), "strokes": shape.strokes}
        for shape in SHAPES.values()
    ]
    styles = [
        {"name": name, "size": style.size_pt / STEP_PT, "isBold": style.is_bold, "colour": style.colour}
        for name, style in STYLES.items()
    ]
    sizes = {"point": 1 / STEP_PT, "dot": DOT_RADIUS, "joint": JOINT_RADIUS, "bar": 2 * BAR_HALF_WIDTH}
    sizes |= {"lineHeight": LINE_HEIGHT, "baseline": BASELINE}
    return {"drawing": {"shapes": shapes, "styles": styles, "wires": WIRES, "widths": WIRE_WIDTHS, **sizes}}


def _short(*values: float) -> list[float]:
    return [int(value) if value == int(value) else round(value, 2) for value in values]


def sheet_data(sheet: Sheet, nodes: Sequence[int], branches: Sequence[int]) -> dict[str, Any]:
    symbols: dict[tuple[int, float], list[float]] = {}
    for symbol in sheet.symbols:
        symbols.setdefault((_SHAPE_NUMBERS[symbol.shape], symbol.degrees), []).extend(_short(*symbol.place))
    return {
        "box": _short(*sheet.box),
        # A dot has one place, and a bar two.
        "nodes": [[nodes[node], *(span if span.is_bar else span[:2])] for node, span in sheet.nodes.items()],
        "joints": sorted(nodes[node] for node in sheet.joints),
        "lines": [
            [branches[branch], *_short(*(axis for point in line for axis in point))] for branch, line in sheet.lines
        ],
        "leads": [_short(*start, *end) for start, end in sheet.leads],
        "symbols": [[*kind, places] for kind, places in symbols.items()],
        "labels": [
            [_STYLE_NUMBERS[label.words.style], *_short(*label.box[:2], label.words.width), *label.words.lines]
            for label in sheet.labels
        ],
        "values": [
            [nodes[node], *_short(box.left, box.top, box.right - box.left)] for node, box in sheet.value_boxes.items()
        ],
        "arrows": [
            [nodes[label.node], *_short(*label.box)]
            for label in sheet.labels
            if label.node != NONE and label.words.style == "elsewhere"
        ],
    }
