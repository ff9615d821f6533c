"""The colours of the page's maps, by the same rules as those of the pictures."""

from typing import Any

import numpy as np

from netrel.graph.array_types import Flags
from netrel.network.network import Network
from netrel.results.result import Result
from netrel.views.colours.bands import INDICES, Bands, bands_for, bands_from, indices_of
from netrel.views.colours.changes import changed_components
from netrel.views.colours.colouring import ONE_BAND, by_difference, by_index
from netrel.views.language.language import Language


def index_data(results: list[Result], shown_nodes: list[Flags], language: Language) -> dict[str, Any]:
    """All studies share their bands, so that a colour means the same in each."""

    def told(bands: Bands) -> dict[str, Any]:
        return {"bounds": bands.lower_bounds, "labels": bands.labels(language), "colours": bands.colours}

    indices = {}
    for index in indices_of(results):
        values = np.concatenate([result.nodes[index.column].to_numpy() for result in results])
        indices[index.name] = {
            "column": index.column,
            "meaning": language.say(index.meaning),
            "title": f"{index.name}, {language.say(index.unit)}",
            "set": told(bands_for(index, values, results[0].network.settings)),
            "data": told(bands_from(values)),
            "isOneColour": [
                ONE_BAND in by_index(result, index, None, shown).notices
                for result, shown in zip(results, shown_nodes, strict=True)
            ],
        }
    return indices


def difference_data(result: Result, base: Result, shown: Flags, language: Language) -> dict[str, Any]:
    """The change in P, or else in the first index that has any."""
    colourings = {}
    for name in ("P", "F", "M", "NGE"):
        colourings[name] = by_difference(result, base, INDICES[name], None, shown, language)
        if colourings[name].changed_nodes.any():
            break
    else:
        name = "P"
    colouring = colourings[name]
    return {
        "title": f"{colouring.title}, {language.say(INDICES[name].unit)}",
        "shades": [
            {"colour": one.colour, "label": one.label, "marker": one.marker, "isChange": one.is_change}
            for one in colouring.shades
        ],
        "ofNode": colouring.of_node.tolist(),
        "ofBranch": colouring.of_branch.tolist(),
        **changes_data(base.network, result.network),
    }


def changes_data(base: Network, option: Network) -> dict[str, list[int]]:
    changed = changed_components(base, option)
    # A switch is too small to ring at every scale, so its station is.
    nodes = np.union1d(np.flatnonzero(changed.nodes), option.grid.switch_node[changed.switches])
    return {"changedNodes": nodes.tolist(), "changedBranches": np.flatnonzero(changed.branches).tolist()}
