"""The steps of a plan on the single-line diagram, for a grid without coordinates."""

import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure
from matplotlib.path import Path

from netrel.graph.arrays import NONE
from netrel.problems import Notice
from netrel.results.result import Result
from netrel.views.colours.bands import INDICES
from netrel.views.colours.choices import MapChoices
from netrel.views.colours.colouring import by_difference, counted
from netrel.views.colours.heading import caption, headline
from netrel.views.diagram.drawing.legend import marker_entry
from netrel.views.diagram.drawing.painting import paint_sheet
from netrel.views.diagram.drawing.paper import Page
from netrel.views.diagram.drawing.pen import Pen
from netrel.views.diagram.drawing.picture import elements_on, sheet_legend
from netrel.views.diagram.sheet import Place, Sheet
from netrel.views.diagram.single_line import SingleLine
from netrel.views.plans.badges import KINDS, draw_badges
from netrel.views.plans.step_list import draw_step_list, list_height_pt

_ROOM_FOR_BADGES = 5


def draw_plan_diagram(
    figure: Figure, before: Result, after: Result, steps: pd.DataFrame, title: str, notices: list[Notice]
) -> list[Notice]:
    """`steps` are as `plan.py` locates them. Of a large grid, only the feeders with work are shown."""
    diagram = SingleLine(after.network, like=SingleLine(before.network))
    parts, names = diagram.parts, list(diagram.nodes_by_sheet)
    if len(names) == 1 or steps.empty:
        sheet = diagram.sheet(names[0])
    else:
        sheet = diagram.sheet_of_feeders(
            set(), [node for node in (*steps["node"], *steps["other_node"]) if node != NONE]
        )
        notices = [*notices, Notice("note", "Only the feeders with work on them are shown.")]
    notices = [*notices, *diagram.notices]
    colours = by_difference(after, before, INDICES["P"], None, elements_on(sheet, parts))

    moves = steps[(steps["measure"] == "open_point") & (steps["other_node"] != NONE)]
    keys = [
        marker_entry(counted(kind.label, count), kind.marker, kind.colour, markersize=11, markeredgecolor="white")
        for measure, kind in KINDS.items()
        if (count := (steps["measure"] == measure).sum())
    ]
    was_open = KINDS["open_point"].colour
    keys += [marker_entry("where it was open", "o", "none", markeredgecolor=was_open, markeredgewidth=1.5)] * (
        len(moves) > 0
    )
    lines = caption(after, before, MapChoices(), notices, ["A diagram, not to scale."])
    page = Page(
        title, headline(after, before), lines, sheet_legend(sheet, parts, colours, keys), list_height_pt(len(steps))
    )
    box = sheet.box.grown(_ROOM_FOR_BADGES)
    pen = Pen(page.axes_on(figure, box, is_printed=False), box)
    paint_sheet(pen, sheet, parts, colours)
    if len(steps):
        old_places: list[Place] = [sheet.nodes[node].centre for node in moves["other_node"]]
        pen.stamp(Path.circle(radius=0.75), old_places, 6, 1.5, "none", was_open)
        _mark_steps(pen, sheet, steps, parts.branch_ids)
        draw_step_list(page.foot_on(figure), steps, after.network.settings.costs)
    return notices


def _mark_steps(pen: Pen, sheet: Sheet, steps: pd.DataFrame, branch_ids: list[str]) -> None:
    for measure, kind in KINDS.items():
        cables = set(steps["cable"][steps["measure"] == measure])
        pen.lines([line for branch, line in sheet.lines if branch in cables], 3.5, 2.5, kind.colour)
    wires = {wire.branch: shapely.LineString(wire.corners) for wire in sheet.wires}
    # On a long bar, the work is at one of the bays.
    bays = {(branch_ids[wire.branch], node): stretch[0] for wire in sheet.wires for node, stretch in wire.ends()}
    places = [
        wires[cable].interpolate(0.5, normalized=True).coords[0]
        if cable in wires
        else bays.get((branch, node), sheet.nodes[node].centre)
        for node, cable, branch in zip(steps["node"], steps["cable"], steps["branch"], strict=True)
    ]
    groups = [rows for _, rows in steps.assign(place=places).groupby("place", sort=False)]
    boxes = np.array([*(label.box for label in sheet.labels), *sheet.value_boxes.values()]).reshape(-1, 2, 2)
    words = np.vstack([boxes[:, 0], boxes[:, 1], boxes.mean(axis=1)])
    drawn = shapely.get_coordinates(shapely.segmentize(list(wires.values()), 1))
    draw_badges(pen.ax, groups, np.array([rows["place"].iloc[0] for rows in groups], dtype=float), drawn, words)
