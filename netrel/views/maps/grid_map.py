"""The colour-banded map."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from netrel.graph.array_types import Flags
from netrel.problems import InputError, Notice, Problem, some_of
from netrel.results.result import Result
from netrel.spelling import did_you_mean, nearest
from netrel.views.maps import colouring
from netrel.views.maps.bands import BandChoice, has_momentary, index_named
from netrel.views.maps.canvas import Canvas
from netrel.views.maps.changes import changed_components
from netrel.views.maps.labels import shown_text
from netrel.views.maps.layout import Layout, lay_out
from netrel.views.maps.symbols import INK, SOFT
from netrel.views.text import figure, printable

COLOURINGS = ("index", "group", "feeder", "cause")
FIGURE_INCHES = (11.7, 8.3)  # A4
MAP_AREA = (0.02, 0.075, 0.715, 0.825)
_CAPTION_CHARACTERS = 165


def plot_map(
    result: Result,
    index: str = "P",
    *,
    colour_by: str = "index",
    feeder: str | None = None,
    base: Result | None = None,
    bands: BandChoice = None,
    layout: str = "auto",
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
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=FIGURE_INCHES).add_axes(MAP_AREA)
    draw_map(ax, result, index, colour_by, feeder, base, bands, layout)
    return ax


def draw_map(
    ax: Axes,
    result: Result,
    index: str,
    colour_by: str,
    feeder: str | None,
    base: Result | None,
    bands: BandChoice,
    layout: str,
) -> list[Notice]:
    """Gives what there is to say about the picture, which its caption says too."""
    chosen = index_named(index)
    if colour_by not in COLOURINGS or (base and colour_by != "index"):
        remedy = (
            "A difference is shown for an index only."
            if colour_by in COLOURINGS
            else f"Choose from {', '.join(COLOURINGS)}."
        )
        raise InputError([Problem(f"The map cannot be coloured by '{colour_by}'.", remedy, "--colour-by")])
    places = lay_out(result.network, result.workings.topology, layout)
    shown = elements_shown(result, places, feeder)
    if base:
        colours = colouring.by_difference(result, base, chosen, bands, shown)
    elif colour_by == "cause":
        colours = colouring.by_cause(result, bands, chosen, shown)
    elif colour_by == "feeder":
        colours = colouring.by_feeder(result, places.points, shown)
    elif colour_by == "group":
        colours = colouring.by_group(result, shown)
    else:
        colours = colouring.by_index(result, chosen, bands, shown)

    canvas = Canvas(ax, result, places, shown)
    canvas.paint(colours)
    canvas.mark_equipment()
    if base:
        canvas.mark_changes(changed_components(base.network, result.network))
    canvas.finish(colours.legend_title, set() if colour_by == "feeder" else set(colours.captions))

    title = colours.title + (f", feeder {shown_text(feeder)}" if feeder else "")
    notices = [*places.notices, *colours.notices]
    write_around(ax, title, result, base, places, notices)
    return notices


def write_around(
    ax: Axes, title: str, result: Result, base: Result | None, places: Layout, notices: list[Notice]
) -> int:
    """The title and the grid's figures above a map, and the caption below. Gives the caption's number of lines."""
    ax.set_title(title, loc="left", fontsize=15, fontweight="bold", color=INK, pad=22, parse_math=False)
    caption = ["Capacity was checked." if result.summary["capacity_checked"] else "Capacity was not checked."]
    caption += ["A diagram, not to scale."] * places.is_diagram + [
        notice.text for notice in notices if "--" not in notice.text
    ]
    lines = textwrap.wrap(" ".join(caption), _CAPTION_CHARACTERS)
    for text, place, offset, side in (
        (_headline(result, base), (0, 1), 6, "bottom"),
        ("\n".join(map(printable, lines)), (0, 0), -6, "top"),
    ):
        ax.annotate(
            text,
            place,
            (0, offset),
            xycoords="axes fraction",
            textcoords="offset points",
            va=side,
            fontsize=9,
            color=SOFT,
            parse_math=False,
        )
    return len(lines)


def feeder_number(result: Result, feeder: str) -> int:
    names = result.feeders["feeder"].tolist()
    if feeder not in names:
        remedy = f"{did_you_mean(nearest(feeder, names[:2000]))}Choose from {some_of(names)}."
        raise InputError([Problem(f"There is no feeder '{feeder}'.", remedy)])
    return result.workings.feeders.names.index(feeder)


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


def _headline(result: Result, base: Result | None) -> str:
    parts = []
    for name, key, digits, unit in (
        ("F", "saifi", 3, "a year"),
        ("D", "caidi_min", 0, "min"),
        ("P", "saidi_min", 1, "min a year"),
        ("NGE", "nge_kwh_per_year", 0, "kWh a year"),
        *[("M", "maifi", 2, "a year")] * has_momentary([base, result]),
    ):
        values = (figure(one.summary[key], digits) for one in (base, result) if one)
        parts.append(f"{name} {' → '.join(values)} {unit}")
    return "Whole grid:  " + "   ·   ".join(parts)
