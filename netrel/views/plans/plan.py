"""The map of a plan: where the work is, and who gains."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure

from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.problems import Notice, count_of, some_of
from netrel.results.result import Result
from netrel.views.colours.bands import INDICES
from netrel.views.colours.choices import MapChoices
from netrel.views.colours.colouring import Colouring, by_difference
from netrel.views.colours.heading import caption, headline, write_around
from netrel.views.maps.grid_map import FIGURE_INCHES, MAP_AREA, elements_shown
from netrel.views.maps.layout import Layout, lay_out, shows_as_diagram
from netrel.views.node_names import node_names
from netrel.views.pictures import picture
from netrel.views.plans.badges import KINDS
from netrel.views.plans.plan_canvas import PlanCanvas
from netrel.views.plans.plan_diagram import draw_plan_diagram
from netrel.views.plans.step_list import MOST_LISTED, draw_step_list, list_height_pt

# More badges than this would hide the grid, so a longer plan numbers only the steps that it lists.
_MOST_NUMBERED = 60
# A larger grid is cut down to the part that changes, if that leaves out at least half of it.
_MOST_NODES_WHOLE = 1000
_CAPTION_LINE_PT = 11


def write_plan_map(
    path: Path,
    before: Result,
    after: Result,
    steps: pd.DataFrame,
    no_go: shapely.Geometry | None = None,
    inputs: Iterable[Path] = (),
) -> list[Notice]:
    """`after` has the whole plan applied. `steps` has a row for each step, in order, with the columns `step`, `name`,
    `measure`, `station`, `other_station`, `branch`, `station_name`, `feeder` and `investment`. An open point moves from
    `other_station` to `station`. `no_go` is in the grid's coordinates.
    """
    notices: list[Notice] = []
    with picture(path, FIGURE_INCHES, notices, inputs) as sheet:
        notices += draw_plan(sheet, before, after, steps, no_go)
    return notices


def draw_plan(
    sheet: Figure, before: Result, after: Result, steps: pd.DataFrame, no_go: shapely.Geometry | None
) -> list[Notice]:
    """Gives what there is to say about the picture, which its caption says too."""
    steps = _located(steps, after.network)
    title = f"The plan: {count_of(len(steps), 'step')}, and who gains" if len(steps) else "The plan has no steps"
    if shows_as_diagram(after.network, after.workings.topology, "auto", notices := list[Notice]()):
        notices += [Notice("note", "The areas without new cables cannot be shown on a diagram.")] * (no_go is not None)
        return draw_plan_diagram(sheet, before, after, steps, title, notices)
    places = lay_out(after.network, after.workings.topology)
    whole = elements_shown(after, places, None)
    colours = by_difference(after, before, INDICES["P"], None, whole)
    shown = _part_that_changes(after, places, steps, colours, whole)
    if shown is not whole:
        colours = by_difference(after, before, INDICES["P"], None, shown)
    numbered = len(steps) if len(steps) <= _MOST_NUMBERED else MOST_LISTED

    list_pt, (width, map_height) = list_height_pt(len(steps)), FIGURE_INCHES
    height = map_height + list_pt / 72
    sheet.set_size_inches(width, height)
    left, bottom, across, up = MAP_AREA
    map_bottom = 1 - (1 - bottom) * map_height / height
    ax = sheet.add_axes((left, map_bottom, across, up * map_height / height))

    canvas = PlanCanvas(ax, after, places, shown)
    canvas.paint_changes(colours)
    canvas.mark_equipment()
    remarks = []
    if no_go is not None and not canvas.shade_areas(no_go):
        remarks.append("The areas without new cables lie outside the picture.")
    canvas.mark_steps(steps, numbered)
    about = canvas.name_feeders(colours.values)
    canvas.name_stations(steps)
    canvas.finish("Change in P, minutes a year (nodes)")

    if shown is not whole:
        remarks.append("Only the part of the grid that changes noticeably is shown.")
    if numbered < len(steps):
        remarks.append(f"The first {numbered} steps are numbered, and the others have a small symbol.")
    notices = [*places.notices, *(Notice("note", remark) for remark in remarks)]
    lines = caption(after, before, MapChoices(), notices, about)
    write_around(ax, title, headline(after, before), lines)
    caption_pt = 12 + _CAPTION_LINE_PT * len(lines)
    if len(steps):
        area = left, map_bottom - (caption_pt + list_pt) / 72 / height, 1 - 2 * left, list_pt / 72 / height
        draw_step_list(sheet.add_axes(area), steps, after.network.settings.costs)
    return notices


def _located(steps: pd.DataFrame, network: Network) -> pd.DataFrame:
    """With the rows in the network of each step's `node`, `other_node` and, for work on a cable, `cable`."""
    texts = ("name", "measure", "station", "other_station", "branch", "station_name", "feeder")
    steps = steps.reset_index(drop=True).astype({"step": int, "investment": float})
    steps = steps.assign(**{column: steps[column].fillna("").astype(str) for column in texts})
    is_cable = np.array([KINDS[measure].is_cable for measure in steps["measure"]], dtype=bool)

    def rows(table: str, column: str, is_needed: Flags) -> Ints:
        found = pd.Index(network.ids(table)).get_indexer(steps[column])
        if (is_unknown := is_needed & (found == NONE)).any():
            raise ValueError(f"The {table} of the plan's network lack {some_of(steps[column][is_unknown].tolist())}.")
        return np.where(is_needed, found, NONE)

    nodes, names = rows("nodes", "station", np.ones(len(steps), dtype=bool)), node_names(network)
    has_own_name = (steps["station_name"] != "") & (
        steps["station_name"] != network.column("nodes", "name").to_numpy()[nodes]
    )
    return steps.assign(
        node=nodes,
        other_node=rows("nodes", "other_station", (steps["other_station"] != "").to_numpy()),
        cable=rows("branches", "branch", is_cable),
        station_name=steps["station_name"].where(has_own_name, [names[node] for node in nodes]),
    )


def _part_that_changes(after: Result, places: Layout, steps: pd.DataFrame, colours: Colouring, whole: Flags) -> Flags:
    """By element: all within a frame around the work and the nodes that gain or lose, or else `whole` itself."""
    grid, points = after.network.grid, places.points
    if grid.node_count <= _MOST_NODES_WHOLE or steps.empty:
        return whole
    cables, others = (steps[column][steps[column] != NONE] for column in ("cable", "other_node"))
    wanted = colours.changed_nodes & ~places.hidden_nodes
    wanted[np.concatenate([steps["node"], others, grid.branch_from[cables], grid.branch_to[cables]])] = True
    low, high, stretch = points[wanted].min(axis=0), points[wanted].max(axis=0), np.array([1, places.y_stretch])
    # As wide and as high as the picture, with a few stations around it.
    shape = np.array(MAP_AREA[2:]) * FIGURE_INCHES / stretch
    span = np.median(np.hypot(*((points[grid.branch_from] - points[grid.branch_to]) * stretch).T))
    half = shape * ((0.55 * (high - low) + 3 * span / stretch) / shape).max()
    nodes = (np.abs(points - (low + high) / 2) <= half).all(axis=1) & ~places.hidden_nodes
    return whole if nodes.mean() > 0.5 else np.append(nodes, nodes[grid.branch_from] & nodes[grid.branch_to])
