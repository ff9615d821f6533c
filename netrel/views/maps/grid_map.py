"""The colour-banded map."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from netrel.graph.array_types import Flags
from netrel.problems import Notice
from netrel.results.result import Result
from netrel.views.language.language import language_named
from netrel.views.maps.bands import BandChoice
from netrel.views.maps.canvas import Canvas
from netrel.views.maps.changes import changed_components
from netrel.views.maps.choices import MapChoices, Subject, chosen_colouring, feeder_number
from netrel.views.maps.heading import caption, headline, map_title, write_around
from netrel.views.maps.layout import Layout, lay_out

FIGURE_INCHES = (11.7, 8.3)  # A4
MAP_AREA = (0.02, 0.075, 0.715, 0.825)


def plot_map(
    result: Result,
    index: str = "P",
    *,
    colour_by: str = "index",
    feeder: str | None = None,
    base: Result | None = None,
    bands: BandChoice = None,
    layout: str = "auto",
    title: str | None = None,
    language: str = "en",
    ax: Axes | None = None,
) -> Axes:
    """Draw the grid in colour bands of an index.

    Parameters
    ----------
    result : Result
        What `analyse` gave.
    index : {"P", "F", "D", "NGE", "M"}, default "P"
        What the colours show. M is the number of momentary interruptions.
    colour_by : {"index", "group", "feeder", "cause"}, default "index"
        Protection groups, feeders or the NGE that each component causes, in place of the index.
    feeder : str, optional
        Show this feeder alone.
    base : Result, optional
        Show the difference from this result, and ring the components that differ.
    bands : sequence of float or "auto", optional
        The edges of the bands, or "auto" to take them from the data. By default those of the settings.
    layout : {"auto", "map", "diagram"}, default "auto"
        "auto" gives a diagram if over 5% of the nodes lack coordinates.
    title : str, optional
        By default what the colours show.
    language : {"en", "nl"}, default "en"
        Of the words and the numbers.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        For a map, in the network's own coordinates. The legend is to the right of them.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> ax = netrel.plot_map(netrel.analyse(network), "F", bands="auto")
    >>> ax.get_title(loc="left")
    'Outage frequency, F'
    >>> ax.figure.savefig("map.png")
    """
    choices = MapChoices(index, colour_by, feeder, bands, layout, Subject(title=title), language_named(language))
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=FIGURE_INCHES).add_axes(MAP_AREA)
    draw_map(ax, result, base, choices)
    return ax


def draw_map(ax: Axes, result: Result, base: Result | None, choices: MapChoices) -> list[Notice]:
    """Gives what there is to say about the picture, which its caption says too."""
    language = choices.language
    places = lay_out(result.network, result.workings.topology, choices.layout)
    shown = elements_shown(result, places, choices.feeder)
    colours = chosen_colouring(result, base, choices, shown, places.points)
    if choices.colour_by == "feeder":  # the canvas names the feeders of every map
        colours = replace(colours, captions={})

    canvas = Canvas(ax, result, places, shown, language)
    canvas.paint(colours)
    canvas.mark_equipment()
    if base:
        canvas.mark_changes(changed_components(base.network, result.network))
    remarks = [language.say("A diagram, not to scale.")] * places.is_diagram + canvas.name_feeders(colours.values)
    canvas.finish(colours.legend_title, set(colours.captions))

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
    if layout.is_diagram:  # an open point may lead to the far side of the diagram
        branches = feeding | (branches & own[grid.branch_from] & own[grid.branch_to])
    return np.append(own & nodes, branches)
