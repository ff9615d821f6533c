"""Which views the page has: a map, a single-line diagram, or both."""

from typing import Any, NamedTuple

import numpy as np

from netrel.graph.array_types import Flags
from netrel.problems import Notice
from netrel.results.result import Result
from netrel.views.language.language import Language
from netrel.views.maps.layout import lay_out, shows_as_diagram
from netrel.views.report.data.diagram_data import diagrams_data
from netrel.views.report.data.map_places import map_places

# Of a larger grid, the diagram would double the time and the size of a page that has a map already.
MOST_NODES_IN_BOTH_VIEWS = 15_000


class Drawn(NamedTuple):
    has_map: bool
    has_diagram: bool
    places: list[dict[str, Any]]  # by study
    shown_nodes: list[Flags]
    notices: list[Notice]


def draw_studies(results: list[Result], language: Language) -> Drawn:
    base, notices = results[0], list[Notice]()
    has_map = not shows_as_diagram(base.network, base.workings.topology, "auto", notices)
    places: list[dict[str, Any]] = [{} for _ in results]
    shown = [np.ones(result.network.grid.node_count, dtype=bool) for result in results]
    if has_map:
        layouts = [lay_out(result.network, result.workings.topology) for result in results]
        places, shown = map_places(results, layouts, language), [~layout.hidden_nodes for layout in layouts]
        notices += [notice for layout in layouts for notice in layout.notices]
    if has_diagram := not has_map or base.network.grid.node_count <= MOST_NODES_IN_BOTH_VIEWS:
        diagrams = diagrams_data([result.network for result in results], language, notices)
        places = [own | diagram for own, diagram in zip(places, diagrams, strict=True)]
    return Drawn(has_map, has_diagram, places, shown, notices)


def left_out(drawn: Drawn, language: Language) -> list[Notice]:
    text = language.say(
        "The page has no single-line diagram, as the grid has over {most} nodes. "
        "'netrel map --layout diagram' draws it.",
        most=language.number(MOST_NODES_IN_BOTH_VIEWS, 0),
    )
    return [] if drawn.has_diagram else [Notice("note", text)]
