"""The sheets of the single-line diagram, as the page draws them. Places are in steps, and lists are flat."""

from typing import Any

import numpy as np

from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.problems import Notice
from netrel.views.colours.changes import changed_components
from netrel.views.diagram.layout.geometry import STEP_PT
from netrel.views.diagram.lettering import BASELINE, LINE_HEIGHT, STYLES
from netrel.views.diagram.shapes import SHAPES
from netrel.views.diagram.sheet import BAR_HALF_WIDTH, DOT_RADIUS, JOINT_RADIUS, Sheet
from netrel.views.diagram.single_line import SingleLine
from netrel.views.language.language import Language

_SHAPE_NUMBERS, _STYLE_NUMBERS = ({name: at for at, name in enumerate(names)} for names in (SHAPES, STYLES))


def diagrams_data(networks: list[Network], language: Language, notices: list[Notice]) -> list[dict[str, Any]]:
    """For the base, and then for each option, which keeps the base's layout. A sheet is under `sheet.NAME`."""
    base = SingleLine(networks[0], language)
    base_sheets = {name: _sheet_data(base.sheet(name)) for name in base.nodes_by_sheet}
    found = [_shared(language) | _keyed(base_sheets)]
    notices += base.notices
    for network in networks[1:]:
        option = SingleLine(network, language, like=base)
        touched = sheets_touched(base, option)
        sheets = {
            name: _sheet_data(option.sheet(name)) if name in touched else base_sheets[name]
            for name in option.nodes_by_sheet
        }
        found.append(_keyed(sheets))
        notices += option.notices
    return found


def sheets_touched(base: SingleLine, option: SingleLine) -> set[str]:
    """The others need not be made again. The page goes by rows, so all are touched if rows have shifted."""
    before, after = base.parts, option.parts
    kept = (
        (before.node_ids, after.node_ids),
        (before.branch_ids, after.branch_ids),
        (before.node_names, after.node_names),
    )
    if any(new[: len(old)] != old for old, new in kept):
        return set(option.nodes_by_sheet)
    changed, grid = changed_components(before.network, after.network), after.network.grid
    branches = [*np.flatnonzero(changed.branches).tolist(), *grid.switch_branch[changed.switches].tolist()]
    for old, new in ((before, after), (after, before)):
        names = {head: old.feeder_names[feeder] for head, feeder in old.feeder_of_head.items()}
        branches += [head for head, feeder in new.feeder_of_head.items() if names.get(head) != new.feeder_names[feeder]]
    nodes = [
        node
        for parts in (before, after)
        for branch in branches
        for ends in parts.ends[branch : branch + 1]
        for node in ends
    ]
    for node in np.flatnonzero(changed.nodes).tolist():
        nodes += [node, *(far for far, _ in after.links[node])]
    nodes += [node for node, was in enumerate(before.is_busbar) if was != after.is_busbar[node]]
    return set(map(option.sheet_name_of, nodes))


def _keyed(sheets: dict[str, Any]) -> dict[str, Any]:
    return {"sheets": list(sheets)} | {f"sheet.{name}": sheet for name, sheet in sheets.items()}


def _shared(language: Language) -> dict[str, Any]:
    shapes = [
        {"label": shape.meaning and language.say(shape.meaning), "reach": max(shape.reach), "strokes": shape.strokes}
        for shape in SHAPES.values()
    ]
    styles = [
        {"name": name, "size": style.size_pt / STEP_PT, "isBold": style.is_bold, "colour": style.colour}
        for name, style in STYLES.items()
    ]
    sizes = {"point": 1 / STEP_PT, "dot": DOT_RADIUS, "joint": JOINT_RADIUS, "bar": 2 * BAR_HALF_WIDTH}
    return {"drawing": {"shapes": shapes, "styles": styles, "lineHeight": LINE_HEIGHT, "baseline": BASELINE, **sizes}}


def _short(*values: float) -> list[float]:
    return [int(value) if value == int(value) else round(value, 2) for value in values]


def _sheet_data(sheet: Sheet) -> dict[str, Any]:
    symbols: dict[tuple[int, float], list[float]] = {}
    for symbol in sheet.symbols:
        symbols.setdefault((_SHAPE_NUMBERS[symbol.shape], symbol.degrees), []).extend(_short(*symbol.place))
    return {
        "box": _short(*sheet.box),
        # A dot has one place, and a bar two.
        "nodes": [[node, *(span if span.is_bar else span[:2])] for node, span in sheet.nodes.items()],
        "joints": sorted(sheet.joints),
        "lines": [[branch, *_short(*(axis for point in line for axis in point))] for branch, line in sheet.lines],
        "leads": [_short(*start, *end) for start, end in sheet.leads],
        "symbols": [[*kind, places] for kind, places in symbols.items()],
        "labels": [
            [_STYLE_NUMBERS[label.words.style], *_short(*label.box[:2], label.words.width), *label.words.lines]
            for label in sheet.labels
        ],
        "values": [[node, *_short(box.left, box.top, box.right - box.left)] for node, box in sheet.value_boxes.items()],
        "arrows": [
            [label.node, *_short(*label.box)]
            for label in sheet.labels
            if label.node != NONE and label.words.style == "elsewhere"
        ],
    }
