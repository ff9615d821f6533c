"""Branches coloured by their loading."""

import numpy as np

from netrel.results.loading import normal_loading
from netrel.views.colours.loading import by_loading
from netrel.views.language.language import DUTCH, ENGLISH
from tests.hand_grids import feeder


def coloured(capacity=None, hidden=(), language=ENGLISH, **cells_of_cd):
    """Links without losses, loaded to 160%, exactly 100% and 40%, and one without a rating."""
    grid = feeder("ABCD")
    grid.set("SA", "AB", "BC", "CD", kind="link", r_ohm=0, x_ohm=0)
    for branch, rating_kva in (("SA", 500), ("AB", 600), ("BC", 1000)):
        grid.set(branch, rating_kva=rating_kva)
    grid.set("CD", **cells_of_cd)
    result = grid.analyse(capacity)
    return by_loading(result, normal_loading(result), ~np.isin(np.arange(9), hidden), language)


def test_only_what_is_overloaded_is_in_the_last_band():
    colouring = coloured()
    assert (colouring.of_branch.tolist(), colouring.of_node.tolist()) == ([4, 3, 1, -1], [-1] * 5)
    assert [shade.label for shade in colouring.shades] == [
        "below 25  (0)",
        "25 to below 50  (1)",
        "50 to below 75  (0)",
        "75 up to 100  (1)",
        "OVERLOADED, above 100  (1)",
    ]
    assert colouring.shades[-1].weight > 1.5 * max(shade.weight for shade in colouring.shades[:-1])


def test_the_limit_is_an_edge_and_only_what_is_shown_is_counted():
    colouring = coloured({"max_loading_percent": 70}, hidden=[5], language=DUTCH)
    assert (colouring.bands.edges, colouring.of_branch.tolist()) == ((17.5, 35, 52.5, 70), [4, 4, 2, -1])
    assert colouring.shades[-1].label == "OVERBELAST, boven 70  (1)"


def test_limits_that_differ_are_each_taken_as_100():
    colouring = coloured({"max_loading_percent": 200, "own_limits": True}, rating_kva=1000, max_loading_percent=15)
    assert (colouring.bands.edges[-1], colouring.of_branch.tolist()[::2], colouring.of_branch[3]) == (100, [3, 0], 4)
    assert "of its limit" in colouring.legend_title
