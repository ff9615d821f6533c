"""Colours that only tell parts of the grid apart."""

import numpy as np

from netrel.graph.array_types import Ints
from netrel.network.grid import Grid

# Okabe and Ito's colours, which the colour-blind can tell apart.
CATEGORIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6b6b6b")


def colours_apart(grid: Grid, part_of_element: Ints, count: int) -> list[str]:
    """Colours in turn, but never the same for two parts that meet at a branch while there is another left."""
    one, other, own = (
        part_of_element[grid.branch_from],
        part_of_element[grid.branch_to],
        part_of_element[grid.node_count :],
    )
    # A tie that is open at both ends is in neither part.
    pairs = np.column_stack([np.concatenate([one, other, one]), np.concatenate([own, own, other])])
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for first, second in pairs[(pairs >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])].tolist():
        neighbours[first].add(second)
        neighbours[second].add(first)
    colours = [""] * count
    # A busbar chooses before its feeders, which could take every colour.
    for part in sorted(range(count), key=lambda part: -len(neighbours[part])):
        taken = {colours[near] for near in neighbours[part]}
        turn = [CATEGORIES[(part + step) % len(CATEGORIES)] for step in range(len(CATEGORIES))]
        colours[part] = next((colour for colour in turn if colour not in taken), turn[0])
    return colours
