"""Sorting inside compiled helpers, which may not make arrays."""

from netrel.graph.array_types import Ints
from netrel.graph.compiled import helper


@helper
def sort_by(items: Ints, key: Ints) -> None:
    """In place, by `key[item]`. A Shell sort, with the gaps of Gonnet and Baeza-Yates."""
    gap = len(items)
    while gap > 1:
        gap = max(gap * 5 // 11, 1)
        for start in range(gap, len(items)):
            item, at = items[start], start
            while at >= gap and key[items[at - gap]] > key[item]:
                items[at], at = items[at - gap], at - gap
            items[at] = item
