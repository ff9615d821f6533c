"""An index along a feeder, from the busbar outward."""

from collections.abc import Mapping
from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from netrel.engine.feeder_shape import feeder_shape
from netrel.graph.array_types import Floats
from netrel.graph.arrays import NONE, any_by
from netrel.planning.comparison import BASE
from netrel.results.result import Result
from netrel.views.colours.bands import Index, has_momentary, index_named
from netrel.views.colours.choices import Subject, feeder_number
from netrel.views.colours.colouring import feeder_name
from netrel.views.colours.heading import title_for
from netrel.views.language.language import ENGLISH, Language, language_named
from netrel.views.maps.labels import Label, place_labels, shown_text
from netrel.views.maps.symbols import INK
from netrel.views.node_names import node_names

_STYLES = (("#555d68", "o"), ("#0072b2", "s"), ("#d55e00", "^"), ("#009e73", "D"), ("#cc79a7", "v"), ("#e69f00", "P"))
_MOST_NAMES = _MOST_SPURS_NAMED = 24
_TITLE: dict[str, Any] = {"fontsize": 15, "fontweight": "bold", "color": INK, "parse_math": False}


class _Walk(NamedTuple):
    """A feeder's nodes, from the busbar outward."""

    parent: dict[int, int]
    distance: dict[int, float]
    is_in_km: bool  # or else in branches, as its lines lack lengths
    names: list[str]
    behind_fuse: set[int]

    @property
    def main_line(self) -> list[int]:
        """Back to the busbar, from the farthest node that is not behind a fuse."""
        unfused = [node for node, up in self.parent.items() if up != NONE and node not in self.behind_fuse]
        nodes = [max(unfused or self.distance, key=self.distance.__getitem__)]
        while self.parent[nodes[-1]] != NONE:
            nodes.append(self.parent[nodes[-1]])
        return nodes

    @property
    def spur_ends(self) -> list[int]:
        """The farthest first."""
        passed = {*self.parent.values(), self.main_line[0]}
        ends = [node for node, up in self.parent.items() if node not in passed and up != NONE]
        return sorted(ends, key=self.distance.__getitem__, reverse=True)


class _Drawn(NamedTuple):
    ax: Axes
    dots: list[Floats]  # for each result, in the order of the walk
    lines: list[Floats]


def plot_profile(
    results: Result | Mapping[str, Result],
    feeder: str,
    index: str = "P",
    *,
    title: str | None = None,
    language: str = "en",
    ax: Axes | None = None,
) -> Axes:
    """Draw an index along a feeder, from the busbar outward.

    Parameters
    ----------
    results : Result or mapping of str to Result
        One result, or several by name. The first gives the nodes.
    feeder : str
        A name from `Result.feeders`.
    index : {"P", "F", "D", "NGE", "M"}, default "P"
        What to draw.
    title : str, optional
        By default there is none.
    language : {"en", "nl"}, default "en"
        Of the words and the numbers.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        With the distance in km if the feeder's lines have lengths, and otherwise in branches.

    Examples
    --------
    >>> import netrel
    >>> result = netrel.analyse(netrel.read("networks/town"))
    >>> netrel.plot_profile(result, "Z", "D").get_xlabel()
    'From the busbar, km'
    """
    named = {"": results} if isinstance(results, Result) else dict(results)
    chosen, spoken, walk = index_named(index), language_named(language), _walk(next(iter(named.values())), feeder)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(10, 4), layout="constrained")[1]
    drawn = _draw(ax, named, walk, chosen, spoken)
    if title:
        ax.set_title(title_for("", Subject(title=title), spoken), loc="left", **_TITLE)
    _name_spurs([drawn], walk, spoken)
    return ax


def draw_profiles(
    figure: Figure,
    results: Mapping[str, Result],
    feeder: str,
    subject: Subject | None = None,
    language: Language = ENGLISH,
) -> None:
    """F, D and P above each other, and M if there is any."""
    figure.set_layout_engine("constrained")
    base = BASE if language.say("base") in results else language.say("base")  # an option may have that name
    named = {base if name == BASE else name: result for name, result in results.items()}
    indices, walk = "FDPM" if has_momentary(results.values()) else "FDP", _walk(next(iter(results.values())), feeder)
    rows = []
    for row, (ax, index) in enumerate(zip(figure.subplots(len(indices), sharex=True), indices, strict=True)):
        rows.append(_draw(ax, named, walk, index_named(index), language))
        ax.label_outer()
        for extra in (*ax.child_axes, ax.get_legend()) if row else ():
            if extra:
                extra.remove()
    what = language.say("Along feeder {name}", name=shown_text(feeder_name(feeder, language)))
    figure.suptitle(title_for(what, subject or Subject(), language), x=0.01, ha="left", **_TITLE)
    _name_spurs(rows, walk, language)


def _draw(ax: Axes, named: Mapping[str, Result], walk: _Walk, index: Index, language: Language) -> _Drawn:
    ids, parent, distance = next(iter(named.values())).network.ids("nodes"), walk.parent, walk.distance
    nodes, main_line, handles = list(distance), set(walk.main_line), []
    lines: list[Floats] = []
    fed = [node for node in nodes if parent[node] != NONE]
    for number, result in enumerate(named.values()):
        colour, marker = _STYLES[number % len(_STYLES)]
        value = result.nodes.set_index("node")[index.column].reindex(ids).to_numpy()
        # As steps: an index does not grow along a cable.
        steps = [
            [(distance[up], value[up]), (distance[up], value[node]), (distance[node], value[node])]
            for up, node in ((parent[node], node) for node in fed)
        ]
        lines += [step for step in map(np.array, steps) if np.isfinite(step).all()]
        width = 3.2 if number == 0 and len(named) > 1 else 1.8
        widths = [width if node in main_line else 0.4 * width for node in fed]
        ax.add_collection(LineCollection(steps, colors=colour, linewidths=widths, alpha=0.8))
        size = (6 if number == 0 else 4) if len(nodes) < 80 else 2
        handles += ax.plot(
            [distance[node] for node in nodes], value[nodes], marker, color=colour, markersize=size, zorder=3
        )
    ax.set(
        xlabel=language.say("From the busbar, km") if walk.is_in_km else language.say("From the busbar, branches"),
        ylim=(0, 1.2 * ax.dataLim.y1 if ax.dataLim.y1 > 0 else 1),
    )
    ax.set_ylabel(f"{index.name}, {language.say(index.unit)}", fontsize=9)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: language.exact(round(value, 9) + 0)))
    ax.grid(color="#e3e6ea")
    ax.spines[["right", "top"]].set_visible(False)
    _name_main_line(ax, walk)
    if len(named) > 1:
        for text in ax.legend(
            handles, list(map(shown_text, named)), frameon=False, loc="upper left", bbox_to_anchor=(1, 1)
        ).get_texts():
            text.set_parse_math(False)
    return _Drawn(ax, [np.asarray(handle.get_xydata()) for handle in handles], lines)


def _walk(result: Result, feeder: str) -> _Walk:
    grid, topology = result.network.grid, result.workings.topology
    own = result.workings.feeders.of_element[: grid.node_count] == feeder_number(result, feeder)
    branches = np.flatnonzero(topology.conducts & (own[grid.branch_from] | own[grid.branch_to]))
    length = result.network.column("branches", "length_km").to_numpy()
    in_km = np.nansum(length[branches]) > 0 and not np.isnan(length[branches][grid.branch_is_line[branches]]).any()
    is_fuse = (result.network.column("switches", "kind") == "fuse").to_numpy()
    has_fuse = any_by(grid.switch_branch, is_fuse, len(length))
    infeeds = set(grid.infeed_nodes.tolist())
    links: dict[int, list[tuple[int, float, bool]]] = {node: [] for node in sorted(infeeds) if own[node]}
    for branch in branches.tolist():
        one, other, step = (
            int(grid.branch_from[branch]),
            int(grid.branch_to[branch]),
            np.nan_to_num(length[branch]) if in_km else 1,
        )
        links.setdefault(one, []).append((other, step, has_fuse[branch]))
        links.setdefault(other, []).append((one, step, has_fuse[branch]))
    depth = topology.section_tree.position[topology.sections.of_node]
    in_substation = feeder_shape(topology).in_substation[: grid.node_count]
    bays = [] if (own & in_substation).any() else [node for node in links if in_substation[node]]
    # The substation part, or a feeder that the user has named, can be in several pieces, each with its own start.
    others = sorted(links, key=lambda node: (node not in infeeds, depth[node], own[node]))
    parent: dict[int, int] = {}
    distance: dict[int, float] = {}
    behind_fuse = set()
    for starts in (bays, *([node] for node in others)):
        # The nearest first, so that in a ring each node is reached the short way.
        queue = [(0.0, NONE, node, False) for node in sorted(starts)]
        while queue:
            far, up, node, is_behind_fuse = heappop(queue)
            if node in parent:
                continue
            parent[node], distance[node] = up, far
            if is_behind_fuse:
                behind_fuse.add(node)
            for other, step, is_fused in links[node]:
                # A fuse at the busbar protects the whole feeder, and makes no spur.
                heappush(queue, (far + step, node, other, is_behind_fuse or (is_fused and up != NONE)))
    return _Walk(parent, distance, bool(in_km), node_names(result.network), behind_fuse)


def _name_spurs(rows: list[_Drawn], walk: _Walk, language: Language) -> None:
    """At their ends, in the first result. Room for a label is known only once the figure is laid out."""
    if not (ends := walk.spur_ends[:_MOST_SPURS_NAMED]):
        return
    figure = rows[0].ax.figure.figure  # the whole one, also from a subfigure
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    row = {node: at for at, node in enumerate(walk.distance)}
    for ax, dots, lines in rows:
        places = dots[0]
        labels = [
            Label(language.say("spur to {name}", name=walk.names[node]), places[row[node]], is_tag=True)
            for node in ends
            if np.isfinite(places[row[node]]).all()
        ]
        place_labels(ax, labels, np.vstack(dots), 3, 7, lines=lines)


def _name_main_line(ax: Axes, walk: _Walk) -> None:
    distance, (farthest, *others) = walk.distance, walk.main_line
    ticks = [farthest]
    for node in others:
        if distance[ticks[-1]] - distance[node] >= max(distance.values()) / _MOST_NAMES:
            ticks.append(node)
    top = ax.secondary_xaxis("top")
    top.set_xticks(
        [distance[node] for node in ticks],
        [shown_text(walk.names[node]) for node in ticks],
        fontsize=8,
        rotation=45,
        ha="left",
        parse_math=False,
    )
