"""The colour-banded map."""

import numpy as np
from matplotlib.axes import Axes

from netrel.graph.array_types import Flags
from netrel.problems import Notice
from netrel.results.result import Result
from netrel.views.colours.changes import changed_components
from netrel.views.colours.choices import MapChoices, chosen_colouring, feeder_number
from netrel.views.colours.heading import caption, headline, map_title, write_around
from netrel.views.maps.canvas import Canvas
from netrel.views.maps.layout import Layout, lay_out

FIGURE_INCHES = (11.7, 8.3)  # A4
MAP_AREA = (0.02, 0.075, 0.715, 0.825)


def draw_map(ax: Axes, result: Result, base: Result | None, choices: MapChoices) -> list[Notice]:
    """Gives what there is to say about the picture, which its caption says too."""
    language = choices.language
    places = lay_out(result.network, result.workings.topology)
    shown = elements_shown(result, places, choices.feeder)
    colours = chosen_colouring(result, base, choices, shown)

    canvas = Canvas(ax, result, places, shown, language)
    canvas.paint(colours)
    canvas.mark_equipment()
    if base:
        canvas.mark_changes(changed_components(base.network, result.network))
    remarks = canvas.name_feeders(colours.values)
    canvas.finish(colours.legend_title)

    notices = [*places.notices, *colours.notices]
    lines = caption(result, base, choices, notices, remarks)
    write_around(ax, map_title(colours, choices), headline(result, base, language), lines)
    return notices


def elements_shown(result: Result, layout: Layout, feeder: str | None) -> Flags:
    """A feeder is shown with the branches at its nodes, and the busbar that it starts from."""
    grid, nodes = result.network.grid, ~layout.hidden_nodes
    if feeder is None:
        return np.append(nodes, nodes[grid.branch_from] & nodes[grid.branch_to])
    own = result.workings.feeders.of_element[: grid.node_count] == feeder_number(result, feeder)
    branches = (own[grid.branch_from] | own[grid.branch_to]) & nodes[grid.branch_from] & nodes[grid.branch_to]
    feeding = branches & result.workings.topology.conducts
    own[grid.branch_from[feeding]] = own[grid.branch_to[feeding]] = True
    return np.append(own & nodes, branches)
