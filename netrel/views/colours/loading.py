"""Branches coloured by their loading in the normal state."""

import numpy as np

from netrel.graph.array_types import Flags
from netrel.graph.arrays import NONE
from netrel.problems import Notice
from netrel.results.loading import Loading
from netrel.results.result import Result
from netrel.views.colours.bands import Bands, blend
from netrel.views.colours.colouring import Colouring, Shade, counted
from netrel.views.language.language import ENGLISH, Language

# Blues within the limit, so that the one red needs no legend. It is the widest too, for grey print.
_WITHIN_LIMIT, _OVERLOADED = ("#a9d3ec", "#4f9bd0", "#123f7a"), "#e00000"
_SHARES_OF_LIMIT = (0.25, 0.5, 0.75)


def by_loading(result: Result, loading: Loading, shown: Flags, language: Language = ENGLISH) -> Colouring:
    """The last band holds the overloaded branches, and no others.

    `bands` are in percent of the rating. Where the limits differ, they are in percent of each branch's limit.
    """
    node_count = result.network.grid.node_count
    limits, shown = np.unique(loading.limit_percent[~np.isnan(loading.percent)]), shown[node_count:]
    limit = float(limits[0]) if len(limits) == 1 else 100.0
    bands = Bands((*(round(share * limit, 6) for share in _SHARES_OF_LIMIT), limit))
    top = len(bands.edges)
    # A branch at exactly its limit is within it, though a value on an edge is otherwise in the band above.
    of_branch = np.minimum(bands.of(loading.percent * limit / loading.limit_percent), top - 1)
    of_branch[loading.overloaded] = top
    low, high = map(language.exact, bands.edges[-2:])
    labels = [
        *bands.labels(language)[:-2],
        language.say("{low} up to {high}", low=low, high=high),
        language.say("OVERLOADED, above {limit}", limit=high),
    ]
    count = np.bincount(of_branch[shown & (of_branch != NONE)], minlength=top + 1)
    shades = [
        Shade(colour, counted(label, count[band], language), weight=2.4 if band == top else 1 + 0.15 * band)
        for band, (colour, label) in enumerate(zip([*blend(_WITHIN_LIMIT, top), _OVERLOADED], labels, strict=True))
    ]
    return Colouring(
        language.say("Loading in the normal state"),
        language.say("Loading, % of its limit (branches)")
        if len(limits) > 1
        else language.say("Loading, % of the rating (branches)"),
        shades,
        np.full(node_count, NONE),
        of_branch,
        notices=(Notice("note", loading.remark),) if loading.remark else (),
        bands=bands,
    )
