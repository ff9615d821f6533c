"""Numbering distinct keys in a single pass, where NumPy would sort."""

import numpy as np

from netrel.graph.array_types import Ints
from netrel.graph.compiled import kernel


@kernel
def number_in_order(key: Ints, span: int) -> tuple[Ints, int]:
    """Number keys from 0 to `span` in the order in which they first appear. Also gives how many there are."""
    known, number, count = np.full(span, -1), np.empty(len(key), np.int64), 0
    for row in range(len(key)):
        if known[key[row]] < 0:
            known[key[row]], count = count, count + 1
        number[row] = known[key[row]]
    return number, count


@kernel
def number_pairs(first: Ints, second: Ints, span: int) -> tuple[Ints, Ints]:
    """As `arrays.distinct_pairs`, for values below `span`.

    A hash table in which a pair first tries a slot beside those of its larger value, as rows come in near that order.
    """
    near, far = 4 * span, 2 * len(first) + 1
    slots = np.zeros(near + far, np.int32)
    number, pairs, count = np.empty(len(first), np.int64), np.empty((len(first), 2), np.int64), 0
    for row in range(len(first)):
        high, low = max(first[row], second[row]), min(first[row], second[row])
        if low == high:
            low = -1
        slot = 4 * max(high, 0) + (3 if low < 0 else low % 3)
        while slots[slot] and (pairs[slots[slot] - 1, 0] != high or pairs[slots[slot] - 1, 1] != low):
            slot = near + (high * 2654435761 + low * 40503 if slot < near else slot - near + 1) % far
        if not slots[slot]:
            pairs[count, 0], pairs[count, 1] = high, low
            slots[slot] = count = count + 1
        number[row] = slots[slot] - 1
    return number, pairs[:count]
