"""Colouring spares itself the table of nodes and the names of all of them, and must agree with both."""

import numpy as np

import netrel
from netrel.views.colours.bands import INDICES
from netrel.views.colours.colouring import by_difference
from netrel.views.node_names import node_name, node_names
from tests.hand_grids import feeder
from tests.random_grids import to_network
from tests.random_options import random_rural_grid


def test_a_difference_is_that_of_the_tables_whatever_the_order_of_rows():
    for seed in range(12_000, 12_004):
        tables, settings = random_rural_grid(seed)
        base = netrel.analyse(to_network(tables, settings))
        tables["nodes"].reverse()
        for branch in tables["branches"]:
            branch["temporary_rate"] = 0.3
        changed = netrel.analyse(to_network(tables, settings))
        for index in INDICES.values():
            expected = changed.nodes[index.column].to_numpy() - base.nodes[index.column].to_numpy()[::-1]
            found = by_difference(changed, base, index, None, np.ones(len(expected), dtype=bool)).values
            np.testing.assert_allclose(found, expected, atol=1e-6)


def test_one_name_is_the_same_as_among_all():
    grid = feeder("ABCDEF")
    for node, name in (("A", "Mill"), ("B", "Mill"), ("C", "S"), ("D", "D"), ("E", "D"), ("F", "A")):
        grid.set(node, name=name)
    network, expected = grid.network(), ["S", "Mill (A)", "Mill (B)", "S (C)", "D", "D (E)", "A"]
    assert [node_name(network, node) for node in range(7)] == expected == node_names(network)
