"""A picture of the grid, as a map or as a single-line diagram."""

from collections.abc import Callable, Iterable
from pathlib import Path

from matplotlib.axes import Axes

from netrel.network.network import Network
from netrel.problems import InputError, Notice, Problem
from netrel.results.result import Result
from netrel.views.colours.bands import BandChoice
from netrel.views.colours.choices import MapChoices, Subject
from netrel.views.diagram.drawing.picture import DiagramPicture
from netrel.views.language.language import language_named
from netrel.views.maps.grid_map import FIGURE_INCHES, MAP_AREA, draw_map
from netrel.views.maps.layout import shows_as_diagram
from netrel.views.pictures import picture, write_pages


def plot_map(
    result: Result,
    index: str = "P",
    *,
    colour_by: str = "index",
    feeder: str | None = None,
    base: Result | None = None,
    bands: BandChoice = None,
    layout: str = "auto",
    substation: str | None = None,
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
        Show the difference from this result, and mark the components that differ. A diagram keeps its layout.
    bands : sequence of float or "auto", optional
        The edges of the bands, or "auto" to take them from the data. By default those of the settings.
    layout : {"auto", "map", "diagram", "new-diagram"}, default "auto"
        "auto" gives a single-line diagram if over 5% of the nodes lack coordinates. "diagram" is the network's own,
        if it has one, and "new-diagram" never is. A diagram of over 700 nodes is an overview by feeder.
    substation : str, optional
        Show the diagram of this substation alone, or of the one that feeds a node of this name.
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
    spoken, notices = language_named(language), list[Notice]()
    choices = MapChoices(index, colour_by, feeder, bands, layout, Subject(title=title), spoken, substation)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=FIGURE_INCHES).add_axes(MAP_AREA)
    if _is_diagram(result, choices, notices):
        DiagramPicture(result, base, choices, base.network if base else None, notices).draw_on(ax)
    else:
        draw_map(ax, result, base, choices)
    return ax


def write_grid_picture(
    path: Path,
    result: Result,
    base: Result | None,
    choices: MapChoices,
    read_like: Callable[[], Network] | None,
    inputs: Iterable[Path],
) -> list[Notice]:
    """`read_like` gives the network before any scenario. A diagram keeps its layout."""
    notices: list[Notice] = []
    if not _is_diagram(result, choices, notices):
        with picture(path, FIGURE_INCHES, notices, inputs) as figure:
            notices += draw_map(figure.add_axes(MAP_AREA), result, base, choices)
        return notices
    diagram, is_book = (
        DiagramPicture(result, base, choices, read_like() if read_like else None, notices),
        path.suffix.lower() == ".pdf",
    )
    about_the_file = write_pages(path, diagram.pages(is_book=is_book), inputs)
    return [*diagram.notices, *([] if is_book else diagram.hint), *about_the_file]


def _is_diagram(result: Result, choices: MapChoices, notices: list[Notice]) -> bool:
    if choices.substation is not None and choices.layout == "map":
        raise InputError([Problem("A substation is shown as a diagram.", "Leave out --layout map.", "--substation")])
    wants_a_sheet = choices.substation is not None and choices.layout == "auto"
    return wants_a_sheet or shows_as_diagram(result.network, result.workings.topology, choices.layout, notices)
