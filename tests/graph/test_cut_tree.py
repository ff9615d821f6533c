"""The cut tree against a plain search of the graph, interpreted and compiled."""

import random

import networkx as nx
import numpy as np
import pytest

from netrel.graph import compiled
from netrel.graph.cut_tree import SIBLINGS, CutTree


def islands_found(tree, ranges, island, row):
    found = {}
    for start, stop, number in zip(*(c[ranges.row == row] for c in (ranges.start, ranges.stop, island)), strict=True):
        while start < stop:
            end = tree.end[start] if number == SIBLINGS else stop
            found.setdefault((number, start if number == SIBLINGS else 0), set()).update(
                tree.vertex[start:end].tolist()
            )
            start = end
    return sorted(map(sorted, found.values()))


@pytest.mark.parametrize("interpreted_items", [10**12, 0], ids=["interpreted", "compiled"])
def test_islands_are_those_of_a_plain_search(monkeypatch, interpreted_items):
    monkeypatch.setattr(compiled, "INTERPRETED_ITEMS", interpreted_items)
    for seed in range(250):
        rng = random.Random(seed)
        size = rng.randint(1, 30)
        edges = [(v, rng.choice([v - 1, rng.randrange(v), 0])) for v in range(1, size) if rng.random() < 0.95]
        edges += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.choice([0, 2, 6, 20]))]
        root = rng.randrange(size)
        graph = nx.empty_graph(size)
        graph.add_edges_from(edges)
        graph = graph.subgraph(nx.node_connected_component(graph, root))
        tree = CutTree(size, *np.array(edges, dtype=np.int64).reshape(-1, 2).T.copy(), root)
        tree = tree.with_siblings_sorted(np.array([rng.randrange(3) for _ in range(tree.size)]))
        removals = np.array([[rng.randrange(-1, size) for _ in range(2 + seed % 4)] for _ in range(15)])

        ranges, island = tree.cut_off(removals)

        for row, removal in enumerate(removals.tolist()):
            gone = set(removal) & set(graph)
            parts = [part for part in nx.connected_components(graph.subgraph(set(graph) - gone)) if root not in part]
            expected = sorted([*map(sorted, parts), *([vertex] for vertex in gone)])
            assert islands_found(tree, ranges, island, row) == expected, (seed, removal)
